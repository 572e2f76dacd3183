"""A load as a librarian sees it: what happened and what needs attention."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from viewer.cli.console import Console
from viewer.cli.progress import progress_bar
from viewer.cli.remarks import accept_all, tell_remarks
from viewer.collection.loading import Outcome, Report, load
from viewer.collection.loading.report import EXTENTS, STATUSES
from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.findings import SEVERITIES, Finding
from viewer.formats.partial_access import terms_of
from viewer.messages import Message

__all__ = ["load_and_summarise", "tell_findings"]

_COLOURS = {
    "added": "green",
    "updated": "green",
    "waiting": "yellow",
    "failed": "red",
    "error": "red",
    "warning": "yellow",
}
_MOST_ALIKE = 10


def load_and_summarise(
    console: Console, paths: Sequence[Path], *, replace: bool = False, accept_remarks: bool = False
) -> bool:
    with console.library() as library, progress_bar(console) as bar:
        report = load(library, paths, replace=replace, progress=bar)
        if accept_remarks:
            accept_all(library, report)
    summarise_report(console, report)
    return report.succeeded


def summarise_report(console: Console, report: Report, *, is_own: bool = False) -> None:
    outcomes = sorted(report.outcomes.values(), key=lambda outcome: "" if is_own else outcome.id)
    for outcome in outcomes:
        if outcome.status != "unchanged":
            console.tell(_line(outcome), colour=_COLOURS[outcome.status])
        if outcome.reason:
            console.tell(outcome.reason, indent=2)
        if outcome.is_withdrawn:
            console.tell(
                Message(
                    "{name}: {cause}",
                    name=outcome.title,
                    cause=Message("It is withdrawn, and stays hidden from readers until it is restored."),
                ),
                indent=2,
            )
    tell_restricted(console, [(outcome.id, outcome.title, outcome.restriction) for outcome in outcomes])
    if any(outcome.restriction for outcome in outcomes) and not console.settings.library_networks:
        console.tell(
            Message(
                "Nobody can open these until the desk's settings or SHUYING_LIBRARY_NETWORKS name the library's "
                "networks."
            ),
            indent=1,
        )
    tell_remarks(console, report)
    if report.findings:
        console.tell()
        console.tell(Message("Needs attention:"), bold=True)
        tell_findings(console, report.findings, titles={done.id: done.title for done in outcomes if is_own})
    counts = Counter(outcome.status for outcome in outcomes)
    console.tell()
    totals = Message(
        "{total:item|items}: {added} new, {updated} updated, {unchanged} unchanged, {waiting} waiting for another "
        "disk, {failed} not loaded."
    )
    if is_own:
        totals = Message(
            "{total:item|items}: {added} new, {updated} updated, {unchanged} unchanged, {failed} not added."
        )
    console.tell(Message(totals.template, total=len(outcomes), **{s: counts[s] for s in STATUSES}), bold=True)
    console.tell(Message("The library is in {home}.", home=str(console.settings.home)))


def tell_restricted(console: Console, items: Iterable[tuple[str, str, Message | str | None]]) -> None:
    """Lists the id, title and reason of each item that has a reason."""
    groups: dict[str, list[Message]] = defaultdict(list)
    for item_id, title, reason in items:
        if reason:
            is_partial = isinstance(reason, Message) and any(terms_of(reason))
            groups["in part" if is_partial else "closed"].append(
                Message("{id} {title}: {reason}", id=item_id, title=title, reason=reason)
            )
    for name, heading in (("closed", Message("For use in the library only:")), ("in part", Message("Open in part:"))):
        if groups[name]:
            console.tell()
            console.tell(heading, bold=True)
        for line in groups[name]:
            console.tell(line, indent=1)


def _line(outcome: Outcome) -> Message:
    extent = Message(EXTENTS[outcome.kind].template, count=outcome.extent) if outcome.extent else ""
    return Message(
        "[{status}] {id} {title}  {extent}",
        status=STATUSES[outcome.status],
        id=outcome.id,
        title=outcome.title,
        extent=extent,
    )


def tell_findings(
    console: Console,
    findings: Iterable[Finding],
    *,
    with_clauses: bool = False,
    titles: Mapping[str, str] | None = None,
) -> None:
    """An item that has one of `titles` is named by it, since the id of one's own item says nothing."""
    seen: Counter[tuple[str | None, str]] = Counter()
    for finding in findings:
        seen[finding.item, finding.rule] += 1
        if with_clauses or seen[finding.item, finding.rule] <= _MOST_ALIKE:
            name = (titles or {}).get(finding.item or "") or finding.item
            place = " ".join(filter(None, (name, finding.file.as_posix() if finding.file else None)))
            console.tell(
                Message("[{severity}] {place}", severity=SEVERITIES[finding.severity], place=place),
                indent=1,
                colour=_COLOURS.get(finding.severity),
            )
            console.tell(finding.message, indent=3)
            if with_clauses:
                broken = RULES[finding.rule]
                console.tell(
                    Message(
                        "{advice} ({rule}, clause {clause})",
                        advice=broken.advice,
                        rule=finding.rule,
                        clause=broken.clause,
                    ),
                    indent=3,
                )
    for (item, rule), count in seen.items():
        if count > _MOST_ALIKE and not with_clauses:
            console.tell(
                Message(
                    "{item}: {count:,} more of the kind {rule}, which are in the log.",
                    item=item or "",
                    count=count - _MOST_ALIKE,
                    rule=rule,
                ),
                indent=1,
            )
