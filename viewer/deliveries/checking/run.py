"""Runs the acceptance check over a disk."""

from dataclasses import replace

from viewer.deliveries.checking.checks import CHECKS
from viewer.deliveries.checking.inspection import SAMPLE_SIZE, Inspection
from viewer.deliveries.checking.result import Check
from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.disk import Disk
from viewer.deliveries.findings import SEVERITIES, Finding
from viewer.deliveries.progress import Progress
from viewer.deliveries.sources import SOURCES
from viewer.media.cache import Cache

__all__ = ["SAMPLE_SIZE", "Check", "check", "finding_in_words"]


def finding_in_words(finding: Finding, language: str) -> dict[str, str | None]:
    rule = RULES[finding.rule]
    return {
        "severity": finding.severity,
        "rule": finding.rule,
        "item": finding.item,
        "file": finding.file.as_posix() if finding.file else None,
        "message": finding.message.say(language),
        "clause": rule.clause,
        "advice": rule.advice.say(language),
    }


def check(disk: Disk, progress: Progress | None = None, cache: Cache | None = None) -> Check:
    """With a `cache`, a load or a preview that uses it does not open the sound pages again."""
    inspection = Inspection(disk, progress or Progress(), cache)
    inspection.progress.started(disk.work)
    inspection.noted(None, lambda notes: notes.take(disk.findings))
    for source in SOURCES:
        CHECKS[source](inspection, inspection.deliveries_of(source))
    result = inspection.result
    result._exhibits += sorted(inspection.sampled, key=lambda exhibit: (exhibit.item, exhibit.place.label))
    return replace(result, findings=disk.with_short_names(worst_first(result.findings)), sample=sorted(result.sample))


def worst_first(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda found: (list(SEVERITIES).index(found.severity), found.item or ""))
