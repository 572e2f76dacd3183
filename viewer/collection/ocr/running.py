"""Recognises the pages that need it. Each is stored as it is done, so the work can stop anywhere and go on later."""

import logging
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from filelock import FileLock, Timeout
from sqlalchemy import Select, delete, func, select
from sqlalchemy.orm import Session

from viewer.collection.library import Library
from viewer.collection.models import Book, Page, PageLayout, PageText
from viewer.collection.ocr.wanted import take_wanted
from viewer.collection.page_texts import TextSource, is_thin, settle_texts
from viewer.collection.page_texts.standing import uncorrected_text
from viewer.collection.revision import lock_for_write
from viewer.collection.search.index import index_text
from viewer.deliveries.findings import cause_of
from viewer.deliveries.progress import Progress
from viewer.formats import page_lines
from viewer.formats.page_lines import Line
from viewer.formats.placing import place_text
from viewer.media import recognition
from viewer.media.isolation import run_isolated
from viewer.media.page_references import split_reference
from viewer.media.scans import read_layer
from viewer.messages import Message, Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
# A text layer that places less of the text than this is not trusted for the page.
_LEAST_PLACED = 0.7
_PUBLISH_SECONDS = 120
_SCANS_FOR_STAMPS = 4


class Task(NamedTuple):
    item_key: int
    item_id: str
    page: str
    scan: str


@dataclass
class Tally:
    recognised: int = 0
    # Pages whose PDF says where its characters are.
    layered: int = 0
    # Pages that became searchable.
    given_text: int = 0
    failures: list[tuple[Task, Message]] = field(default_factory=list)


def _waiting(*conditions: Any) -> Select[int, str, str, str | None]:
    is_done = (
        select(PageLayout.scan)
        .where(PageLayout.item_key == Page.item_key, PageLayout.scan == Page.scan, ~PageLayout.is_outdated)
        .exists()
    )
    return (
        select(Book.key, Book.id, Page.name, Page.scan).join(Page).where(Page.scan.is_not(None), ~is_done, *conditions)
    )


def count_waiting(session: Session, ids: Sequence[str] = ()) -> int:
    found = _waiting(*([Book.id.in_(ids)] if ids else []))
    return session.scalar(found.with_only_columns(func.count(Page.key))) or 0


def waiting_tasks(library: Library, ids: Sequence[str] = ()) -> Iterator[Task]:
    """Books with least text first, since those cannot be searched yet. No transaction stays open between books."""
    with library.reading() as session:
        books = select(Book.key).join(Page).outerjoin(PageText).where(*([Book.id.in_(ids)] if ids else []))
        keys = session.scalars(books.group_by(Book.key).order_by(func.count(PageText.page_key) > 0, Book.key)).all()
    for key in keys:
        with library.reading() as session:
            rows = session.execute(_waiting(Book.key == key).order_by(Page.position)).all()
        yield from {row.scan: Task._make(row) for row in rows}.values()


def _other_scans(session: Session, task: Task) -> list[str]:
    """Gives a few of the book's other one-page PDFs, to tell a stamp by."""
    scans = select(Page.scan).where(Page.item_key == task.item_key, Page.scan != task.scan, Page.scan.endswith(".pdf"))
    return [scan for scan in session.scalars(scans.distinct().order_by(Page.scan).limit(_SCANS_FOR_STAMPS)) if scan]


class Recognition:
    def __init__(self, library: Library) -> None:
        if not recognition.is_installed():
            raise Problem(recognition.NOT_INSTALLED)
        self._library, self._recognisers = library, recognition.Recognisers()
        self.tally = Tally()
        self.published_at = time.monotonic()

    def close(self) -> None:
        self._recognisers.close()

    def run(self, ids: Sequence[str], progress: Progress, processes: int) -> None:
        """Does the books with those ids, or all. Pages that failed before are tried again."""
        with self._library.writing() as session:
            of_books = select(Book.key).where(*([Book.id.in_(ids)] if ids else []))
            session.execute(delete(PageLayout).where(PageLayout.has_failed, PageLayout.item_key.in_(of_books)))
            progress.started(count_waiting(session, ids))
        tasks = waiting_tasks(self._library, ids)
        running: set[Future[None]] = set()
        threads = ThreadPoolExecutor(processes)
        try:
            while True:
                while len(running) < processes and (task := self.wanted_task() or next(tasks, None)):
                    progress.working_on(task.item_id)
                    running.add(threads.submit(self.do, task))
                if not running:
                    break
                done, running = wait(running, 1, FIRST_COMPLETED)
                for future in done:
                    future.result()
                progress.advanced(len(done))
                self.publish(is_urgent=False)
        finally:
            # On a busy machine, a stop that waited for the pages under way might wait for hours.
            while wait(running, 0.1).not_done:
                self._recognisers.interrupt()
            threads.shutdown()
            self.publish(is_urgent=True)
        with FileLock(self._library.home / "load.lock"):
            self._publish()

    def wanted_task(self) -> Task | None:
        while wanted := take_wanted(self._library.home):
            with self._library.reading() as session:
                if row := session.execute(_waiting(Book.key == wanted[0], Page.name == wanted[1])).first():
                    return Task._make(row)
        return None

    def do(self, task: Task) -> None:
        """Raises for a fault of the machine's, which the next page would meet too."""
        with self._library.reading() as session:
            if not session.execute(_waiting(Book.key == task.item_key, Page.scan == task.scan)).first():
                return
            own = select(PageText).join(Page).where(Page.item_key == task.item_key, Page.name == task.page)
            held = uncorrected_text(session.scalar(own))
            others = _other_scans(session, task)
        is_layer = False
        text = held.words if held and held.source is not TextSource.MACHINE else ""
        try:
            (lines, is_layer), has_failed = self._lines(task, text, others), False
        except recognition.Unavailable:
            raise
        except (Problem, FileNotFoundError) as error:
            log.warning("%r %s was not recognised: %s", task.item_id, task.page, cause_of(error))
            self.tally.failures.append((task, cause_of(error)))
            lines, has_failed = [], True
        with self._library.writing() as session:
            lock_for_write(session)
            if session.execute(_waiting(Book.key == task.item_key, Page.scan == task.scan)).first():
                packed = {"text": page_lines.text_of(lines), "boxes": page_lines.pack(lines)}
                if has_failed and (earlier := session.get(PageLayout, (task.item_key, task.scan))):
                    earlier.is_outdated = False  # Its text stays.
                    return
                states = {
                    "has_failed": has_failed,
                    "is_new": bool(lines) or bool(held and not text),
                    "is_outdated": False,
                }
                session.merge(PageLayout(item_key=task.item_key, scan=task.scan, is_layer=is_layer, **states, **packed))

    def _lines(self, task: Task, text: str, others: Sequence[str]) -> tuple[list[Line], bool]:
        """Gives what is worth storing, and whether it is the layer's: nothing, if that already places the text."""
        store, index = self._library.store, split_reference(task.scan)[1]
        file = store.path(task.item_id, task.scan)
        # The layers of a whole PDF were judged when it was loaded.
        if text or index is None:
            alike = [] if text else [store.path(task.item_id, scan) for scan in others]
            layer, has_picture = run_isolated(read_layer, file, index or 0, alike)
            is_own = layer and not (has_picture and is_thin(text if index is not None else page_lines.text_of(layer)))
            if is_own and sum(map(bool, place_text(text, layer) or ())) >= len("".join(text.split())) * _LEAST_PLACED:
                self.tally.layered += 1
                return [] if text else layer, True
        lines = self._recognisers.recognise(file, index or 0)
        self.tally.recognised += 1
        return lines, False

    def publish(self, *, is_urgent: bool) -> None:
        """Makes new text searchable now and then, unless a load or a rebuilding of the index has the library."""
        if is_urgent or time.monotonic() - self.published_at > _PUBLISH_SECONDS:
            self.published_at = time.monotonic()
            try:
                with FileLock(self._library.home / "load.lock", blocking=False):
                    self._publish()
            except Timeout:
                return

    def _publish(self) -> None:
        with self._library.reading() as session:
            keys = session.scalars(select(PageLayout.item_key).where(PageLayout.is_new).distinct()).all()
        for key in keys:
            with self._library.writing() as session:
                lock_for_write(session)
                if given := settle_texts(session, key):
                    index_text(session.connection(), key)
            self.tally.given_text += given
