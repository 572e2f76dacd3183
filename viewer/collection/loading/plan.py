"""An item's plan: one disk's reading of it, laid over what the library has."""

import functools
import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy.orm import Session

from viewer.collection.kinds import KINDS
from viewer.collection.loading.holding import Holding, Kept
from viewer.collection.loading.report import Outcome, Status
from viewer.collection.models import PUBLISHED, WAITING, WITHDRAWN
from viewer.deliveries.findings import Finding
from viewer.deliveries.rights import Remark
from viewer.messages import Message

__all__: list[str] = []

_CONTENT_ROLES, _MASTERS = ("document", "scan", "video", "media"), ("tiff", "master")
LIMIT_KEPT = Message("This disk only limits its use. The limit is kept for when the disk that has it is loaded.")


@dataclass(frozen=True)
class ItemPlan:
    """The preview shows it, the check reports on it, and `applying.apply_plan` makes it so."""

    id: str
    kind: str
    earlier: Holding
    # The item's columns as delivered: its description, rights, cover and extent, and those of its own kind.
    columns: dict[str, Any]
    # Every file that it will have, by role and name.
    files: dict[tuple[str, str], Kept]
    # Writes its pages or sections, in the transaction that publishes it.
    write_parts: Callable[[Session, Any], None]
    findings: list[Finding]
    # Why it will be for use in the library only, after staff's corrections.
    restriction: Message | None
    # True if a stored copy had been lost or changed, and is made again.
    mends: bool = False
    # Why it has nothing to show, and whether this disk should have brought that.
    reason: Message | None = None
    lacks_content: bool = False
    # The remarks that wait for a person to look at them.
    remarks: Sequence[Remark] = ()
    # True if staff's ruling that it is public goes.
    revokes_opening: bool = False

    @functools.cached_property
    def fingerprint(self) -> str:
        contents = [self.columns, sorted((key, file.stored, file.facts) for key, file in self.files.items())]
        return hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()

    @property
    def changes_item(self) -> bool:
        return not self.earlier.item or self.earlier.item.fingerprint != self.fingerprint or self.revokes_opening

    @property
    def status(self) -> Status:
        if self.lacks_content:
            return "failed"
        if not self.earlier.item or self.earlier.item.state == WAITING:
            return "added" if self.columns["extent"] else "waiting"
        return "updated" if self.changes_item or self.mends else "unchanged"

    @property
    def kept(self) -> list[Kept]:
        return [file for file in self.files.values() if self._was_held(file)]

    @property
    def added(self) -> list[Kept]:
        """Gives the files that are new, or take the place of another."""
        return [file for file in self.files.values() if not self._was_held(file)]

    @property
    def dropped(self) -> list[Kept]:
        return [file for key, file in self.earlier.files.items() if key not in self.files]

    @property
    def replaces_content(self) -> bool:
        """Says whether pages or videos are lost. A master that gives way to its service file is no loss."""
        if not (self.earlier.item and self.earlier.item.extent):
            return False
        staying = {file.source_sha256 for file in self.files.values()}
        return any(
            file.role in _CONTENT_ROLES and file.stored and file.source_sha256 not in staying and not file.damage
            for key, file in self.earlier.files.items()
            if file.facts.get("from") not in _MASTERS or file.facts["from"] == self.files.get(key, file).facts["from"]
        )

    def _was_held(self, file: Kept) -> bool:
        before = self.earlier.files.get((file.role, file.name))
        return before is not None and before.source_sha256 == file.source_sha256

    @property
    def title(self) -> str:
        """Gives the title that readers will see: staff's, if they have corrected it."""
        corrected = (self.earlier.item.corrections if self.earlier.item else None) or {}
        return str((corrected.get("title") or corrected.get("dc.title") or [self.columns["title"]])[0])

    @property
    def is_withdrawn(self) -> bool:
        return bool(self.earlier.item and self.earlier.item.state == WITHDRAWN)

    def outcome(self) -> Outcome:
        told = self.reason, self.restriction, self.lacks_content, list(self.remarks), self.is_withdrawn
        return Outcome(self.id, self.kind, self.status, self.title, self.columns["extent"], *told)

    def holding(self) -> Holding:
        """Gives what the library would have afterwards, for planning the next delivery of the same item."""
        item = KINDS[self.kind].model(id=self.id, fingerprint=self.fingerprint, **self.columns)
        item.state = PUBLISHED if item.extent else WAITING
        item.corrections = self.earlier.item.corrections if self.earlier.item else None
        return Holding(item, self.files)
