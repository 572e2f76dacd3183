"""What a load did."""

from dataclasses import dataclass, field
from typing import Literal

from viewer.collection.kinds import KINDS
from viewer.deliveries.findings import Finding
from viewer.deliveries.rights import Remark
from viewer.messages import Message

Status = Literal["added", "updated", "unchanged", "waiting", "failed"]
STATUSES: dict[Status, Message] = {
    "added": Message("new"),
    "updated": Message("updated"),
    "unchanged": Message("unchanged"),
    "waiting": Message("waiting"),
    "failed": Message("not loaded"),
}
EXTENTS = {name: kind.browsing.extent for name, kind in KINDS.items()}


@dataclass
class Outcome:
    id: str
    kind: str
    status: Status
    title: str = ""
    # How many pages or sections it now has.
    extent: int = 0
    # Why it failed, or what it waits for.
    reason: Message | None = None
    # Why it is for use in the library only.
    restriction: Message | None = None
    # True if it failed only because its pages are not on this disk: another may bring them.
    lacks_content: bool = False
    # What was said of it and not understood, and waits for a person to look.
    remarks: list[Remark] = field(default_factory=list)
    # True if staff have withdrawn it, so that no reader sees it whatever its rights.
    is_withdrawn: bool = False

    def fail_for_lack(self, reason: Message) -> None:
        self.status, self.lacks_content, self.reason = "failed", True, reason


@dataclass
class Report:
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    # True if a part of the disk could not be read, so that items may have been missed.
    incomplete: bool = False

    @property
    def succeeded(self) -> bool:
        return not self.incomplete and all(outcome.status != "failed" for outcome in self.outcomes.values())

    def record(self, outcome: Outcome) -> None:
        """An item may be on several disks of one load. The summary tells what they did together."""
        earlier = self.outcomes.get(outcome.id)
        if earlier and earlier.status == "failed" and not earlier.lacks_content:
            return
        if earlier and earlier.status in ("added", "updated") and outcome.status in ("updated", "unchanged"):
            outcome.status = earlier.status
        self.outcomes[outcome.id] = outcome
