"""One run of the loader over a disk."""

import contextlib
import dataclasses
import logging
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError

from viewer.collection.library import Library, failure_cause
from viewer.collection.load_lock import sole_loader, sweep, sweep_item
from viewer.collection.loading.applying import apply_plan
from viewer.collection.loading.item import ItemLoad
from viewer.collection.loading.loaders import loader_of
from viewer.collection.loading.plan import ItemPlan
from viewer.collection.loading.report import Outcome, Report
from viewer.deliveries.disk import find_deliveries
from viewer.deliveries.findings import Finding
from viewer.deliveries.progress import Progress
from viewer.deliveries.sources.base import Reading
from viewer.messages import Message, Problem

__all__ = ["load", "log", "sole_loader", "sweep"]

log = logging.getLogger(__name__)
# After one of these, nobody can say that every item of the disk was loaded.
_HIDES_ITEMS = (
    "folder-unreadable",
    "zip-unreadable",
    "database-unreadable",
    "marc-alone",
    "resources-unreadable",
    "resource-repeated",
)


def load(
    library: Library,
    paths: Sequence[Path],
    *,
    replace: bool = False,
    progress: Progress | None = None,
    only: Collection[str] | None = None,
) -> Report:
    """Loads every delivery under `paths`, or `only` the items with those ids. Raises `Problem` if there is none.

    `replace` lets an item shrink.
    """
    progress = progress or Progress()
    report = Report()
    with sole_loader(library, progress) as scratch:
        disk = find_deliveries(paths, scratch)
        report.findings += disk.findings
        progress.started(disk.work)
        for delivery in disk.deliveries():
            report.findings += delivery.findings
            loader = loader_of(delivery.kind)
            ids = loader.items_of(library, delivery, report.findings)
            chosen = (item_id for item_id in dict.fromkeys(ids) if only is None or item_id in only)
            _load_in_order(library, (loader(library, each, replace, progress) for each in chosen), delivery, report)
        report.findings = disk.with_short_names(report.findings)
    return finish_report(report)


def finish_report(report: Report) -> Report:
    """Logs it, and says whether items may have been missed."""
    report.findings = _with_each_remark_once(report.findings)
    for outcome in report.outcomes.values():
        log.info("%r %s %r", outcome.id, outcome.status, str(outcome.reason or ""))
    for finding in report.findings:
        log.info("%s %s %r %r", finding.severity, finding.rule, str(finding.file or finding.item), str(finding.message))
        for name in finding.cases if finding.rule == "passed-over" else ():
            log.info("passed over %r", name)
    report.incomplete = any(finding.rule in _HIDES_ITEMS for finding in report.findings)
    return report


def _with_each_remark_once(findings: list[Finding]) -> list[Finding]:
    """A note may concern every item of a disk."""
    alike: dict[str, list[Finding]] = defaultdict(list)
    for found in findings:
        if found.rule == "remark-outweighed":
            alike[str(found.message)].append(found)
    merged = [
        dataclasses.replace(same[0], item=None, cases=tuple(str(found.item) for found in same)) if same[1:] else same[0]
        for same in alike.values()
    ]
    return [*(found for found in findings if found.rule != "remark-outweighed"), *merged]


def _load_in_order(library: Library, loaders: Iterable[ItemLoad], delivery: Reading, report: Report) -> None:
    """Plans each item while another thread publishes the one before it."""
    publishing: Future[None] | None = None

    def publish(loader: ItemLoad, planned: ItemPlan | Outcome) -> None:
        report.record(_publish(library, loader, planned, report))

    with ThreadPoolExecutor(1) as publisher:
        for loader in loaders:
            loader.progress.working_on(loader.id)
            planned = _plan(library, loader, delivery)
            if publishing:
                publishing.result()
            publishing = publisher.submit(publish, loader, planned)
        if publishing:
            publishing.result()


def load_item(library: Library, loader: ItemLoad, delivery: Reading, report: Report) -> Outcome:
    return _publish(library, loader, _plan(library, loader, delivery), report)


def _plan(library: Library, loader: ItemLoad, delivery: Reading) -> ItemPlan | Outcome:
    try:
        loader.recall()
        return loader.plan(delivery)
    except Exception as error:  # One item's surprise must not cost the others.
        return _failed(library, loader, error)


def _publish(library: Library, loader: ItemLoad, planned: ItemPlan | Outcome, report: Report) -> Outcome:
    try:
        return planned if isinstance(planned, Outcome) else apply_plan(library, planned, loader.shelf)
    except Exception as error:
        return _failed(library, loader, error)
    finally:
        report.findings += loader.findings
        # Only its own files: those of the next item are being staged.
        with contextlib.suppress(SQLAlchemyError):
            if loader.id in library.store.unswept():
                sweep_item(library, loader.id)


def _failed(library: Library, loader: ItemLoad, error: Exception) -> Outcome:
    return Outcome(loader.id, loader.kind, "failed", loader.title, reason=failure_reason(error, library.home))


def failure_reason(error: Exception, home: Path) -> Message:
    """Says why an item could not be planned or applied."""
    if isinstance(error, Problem):
        return error.message
    if isinstance(error, OSError | SQLAlchemyError | MemoryError):
        return Message(
            "Loading stopped at {file}: {cause}. Nothing of this item was changed; put that right and load again.",
            file=Path(getattr(error, "filename", None) or home).name,
            cause=failure_cause(error),
        )
    log.error("an item failed", exc_info=error)
    return Message("Shuying met a fault of its own ({cause}). The details are in its log.", cause=repr(error))
