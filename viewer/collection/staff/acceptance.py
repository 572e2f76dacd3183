"""The acceptance check, together with the plan that it reports on."""

from dataclasses import replace

from viewer.collection.library import Library
from viewer.collection.ocr.accuracy import accuracy_findings
from viewer.collection.staff.preview import Json, preview
from viewer.deliveries.checking.result import Check
from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.checking.run import check, worst_first
from viewer.deliveries.disk import Disk
from viewer.deliveries.findings import Finding
from viewer.deliveries.progress import Progress
from viewer.media.cache import Cache
from viewer.messages import Message

__all__: list[str] = []


def check_with_plan(
    library: Library | None, disk: Disk, progress: Progress, cache: Cache | None = None
) -> tuple[Check, list[Json]]:
    """No error that loading would meet is missing from the check, and each doubt about rights is in it."""
    cache = library.pictures.cache if library else cache
    checked, rows = check(disk, progress, cache), preview(library, disk, progress, cache)
    findings, reported = list(checked.findings), {(found.item, found.rule) for found in checked.findings}
    for row in rows:
        for found in map(Finding.from_json, row["findings"]):
            if found.severity == "error" and found.rule in RULES and (found.item, found.rule) not in reported:
                findings.append(found)
        if row["in_doubt"] and row["restriction"]:
            reason = Message.from_json(row["restriction"])
            message = Message("It would be kept in the library only, because {reason}.", reason=reason)
            findings.append(Finding("note", "rights-doubt", message, row["id"]))
    findings += accuracy_findings(disk, progress)
    return replace(checked, findings=worst_first(findings)), rows
