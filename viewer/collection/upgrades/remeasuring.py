"""Measures again, from the stored files, the pages that the first release loaded. No disk is needed.

A preference holds the key of the last book that is done, so the work can stop anywhere and go on later.
"""

import contextlib
import logging
import time

from filelock import FileLock, Timeout
from sqlalchemy import delete, select, update

from viewer.collection.models import Book, Page, StoredFile, now
from viewer.collection.preferences import Preference
from viewer.collection.upgrades.home import Home
from viewer.media.isolation import run_isolated
from viewer.messages import Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
_PREFERENCE = "remeasure"
Sizes = dict[str, tuple[int, int]]


def remeasure(library: Home, seconds: float = float("inf")) -> bool:
    """Works for about that long. Returns whether any is left, as it is while a load has the library."""
    deadline = time.monotonic() + seconds
    with library.reading() as session:
        if not session.get(Preference, _PREFERENCE):
            return False
    with contextlib.suppress(Timeout), FileLock(library.home / "load.lock", blocking=False):
        while _remeasure_next_book(library):
            if time.monotonic() > deadline:
                return True
        return False
    return True


def _remeasure_next_book(library: Home) -> bool:
    with library.reading() as session:
        if not (cursor := session.get(Preference, _PREFERENCE)):
            return False
        book = session.scalar(select(Book).where(Book.key > cursor.value["after"]).order_by(Book.key).limit(1))
        # The first release kept each page as a PDF of its own.
        pages = select(Page.scan, Page.width, Page.height).where(
            Page.item_key == (book.key if book else 0), Page.scan.endswith(".pdf")
        )
        before = {scan: (width, height) for scan, width, height in session.execute(pages) if scan}
    if not book:
        with library.writing() as session:
            session.execute(delete(Preference).where(Preference.name == _PREFERENCE))
        return False
    changed = {scan: size for scan in before if (size := _measured(library, book, scan)) and size != before[scan]}
    _write(library, book.key, changed)
    if changed:
        log.info("%r: %s pages have a new size", book.id, len(changed))
    return True


def _measured(library: Home, book: Book, scan: str) -> tuple[int, int] | None:
    from viewer.media.scans import probe

    try:
        found = run_isolated(probe, library.store.path(book.id, scan).read_bytes())
    except (OSError, Problem) as error:
        log.warning("%r: %s could not be measured again, and keeps its size: %s", book.id, scan, error)
        return None
    return found.width, found.height


def _write(library: Home, key: int, changed: Sizes) -> None:
    with library.writing() as session:
        session.merge(Preference(name=_PREFERENCE, value={"after": key}))
        if not changed or not (book := session.get(Book, key)):
            return
        book.changed = now()
        for scan, (width, height) in changed.items():
            session.execute(
                update(Page).where(Page.item_key == key, Page.scan == scan).values(width=width, height=height)
            )
        for file in session.scalars(select(StoredFile).where(StoredFile.item_key == key, StoredFile.role == "scan")):
            if file.stored in changed:
                file.facts = file.facts | dict(zip(("width", "height"), changed[file.stored], strict=True))
        if book.cover in changed:
            book.cover_width, book.cover_height = changed[book.cover]
