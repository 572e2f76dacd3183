"""One run of the loader over a disk."""

import contextlib
import logging
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from viewer.collection.library import Library, failure_cause
from viewer.collection.loading.books import BookLoad
from viewer.collection.loading.courses import CourseLoad
from viewer.collection.loading.immersive import ImmersiveLoad
from viewer.collection.loading.report import Outcome, Report
from viewer.collection.models import Item, StoredFile
from viewer.deliveries.books.reading import BookDelivery
from viewer.deliveries.courses.reading import CourseDelivery
from viewer.deliveries.disk import Delivery, find_deliveries
from viewer.deliveries.findings import Finding
from viewer.deliveries.immersive.reading import ImmersiveDelivery
from viewer.deliveries.progress import Progress
from viewer.messages import Message, Problem

log = logging.getLogger(__name__)
_LOADERS: dict[type, Any] = {BookDelivery: BookLoad, CourseDelivery: CourseLoad, ImmersiveDelivery: ImmersiveLoad}
# After one of these, nobody can say that every item of the disk was loaded.
_HIDES_ITEMS = (
    "folder-unreadable",
    "zip-unreadable",
    "database-unreadable",
    "marc-alone",
    "resources-unreadable",
    "resource-repeated",
)


def load(library: Library, paths: Sequence[Path], *, replace: bool = False, progress: Progress | None = None) -> Report:
    """Loads every delivery under `paths`. `replace` lets an item shrink. Raises `Problem` if there is none."""
    progress = progress or Progress()
    report = Report()
    with sole_loader(library, progress) as scratch:
        disk = find_deliveries(paths, scratch)
        report.findings += disk.findings
        progress.started(disk.work)
        for delivery in disk.deliveries():
            report.findings += delivery.findings
            for item_id in _items_of(library, delivery, report):
                progress.working_on(item_id)
                report.record(_load_item(library, delivery, item_id, replace, progress, report))
        report.findings = disk.with_short_names(report.findings)
    for outcome in report.outcomes.values():
        log.info("%r %s %r", outcome.id, outcome.status, str(outcome.reason or ""))
    for finding in report.findings:
        log.info("%s %s %r %r", finding.severity, finding.rule, str(finding.file or finding.item), str(finding.message))
    report.incomplete = any(finding.rule in _HIDES_ITEMS for finding in report.findings)
    return report


@contextlib.contextmanager
def sole_loader(library: Library, progress: Progress) -> Iterator[Path]:
    """Waits for any other load, tidies up after one that was killed, and gives a scratch folder."""
    lock, scratch = FileLock(library.home / "load.lock"), library.home / "unpacked"
    try:
        lock.acquire(blocking=False)
    except Timeout:
        progress.waiting_for_another_load()
        lock.acquire()
    try:
        shutil.rmtree(scratch, ignore_errors=True)
        sweep(library)
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        lock.release()


def sweep(library: Library) -> None:
    """Deletes files that a load wrote but did not publish, and those that it replaced."""
    for item_id in library.store.unswept():
        with library.reading() as session:
            listed = set(session.scalars(select(StoredFile.stored).join(Item).where(Item.id == item_id)))
        library.store.sweep(item_id, {name for name in listed if name})


def _load_item(
    library: Library, delivery: Delivery, item_id: str, replace: bool, progress: Progress, report: Report
) -> Outcome:
    loader = _LOADERS[type(delivery)](library, item_id, replace, progress)
    try:
        outcome: Outcome = loader.run(delivery)
        return outcome
    except Problem as problem:
        reason = problem.message
    except (OSError, SQLAlchemyError) as error:
        reason = Message(
            "Loading stopped at {file}: {cause}. Nothing of this item was changed; put that right and load again.",
            file=Path(getattr(error, "filename", None) or library.home).name,
            cause=failure_cause(error),
        )
    except Exception as error:  # One item's surprise must not cost the others.
        log.exception("loading %s failed", item_id)
        reason = Message("Shuying met a fault of its own ({cause}). The details are in its log.", cause=repr(error))
    finally:
        report.findings += loader.findings
        with contextlib.suppress(SQLAlchemyError):
            sweep(library)
    return Outcome(item_id, loader.kind, "failed", loader.title, reason=reason)


def _items_of(library: Library, delivery: Delivery, report: Report) -> Sequence[str]:
    if not isinstance(delivery, BookDelivery) or not delivery.corrects:
        return delivery.ids
    with library.reading() as session:
        batch = select(Item.id).where(
            Item.kind == "book", Item.extent > 0, Item.id.startswith(delivery.corrects, autoescape=True)
        )
        ids = session.scalars(batch.order_by(Item.id)).all()
    if not ids:
        message = Message(
            "This CNMARC file came alone, and the library has no book of its batch. Load it with its books."
        )
        report.findings.append(Finding("error", "marc-alone", message, file=delivery.records.files[0]))
    return ids
