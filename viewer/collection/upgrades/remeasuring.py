"""Measures again, from the stored files, the pages that the first release loaded."""

import functools
import logging

from sqlalchemy import select, update

from viewer.collection.models import Book, Page, StoredFile, now
from viewer.collection.upgrades.home import Home
from viewer.collection.upgrades.item_by_item import upgrade_items
from viewer.media.isolation import run_isolated
from viewer.messages import Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
_PREFERENCE = "remeasure"
Sizes = dict[str, tuple[int, int]]


def remeasure(library: Home, seconds: float = float("inf")) -> bool:
    """Works for about that long. Returns whether any is left, as it is while a load has the library."""
    return upgrade_items(library, Book, _PREFERENCE, functools.partial(_remeasure_book, library), seconds)


def _remeasure_book(library: Home, book: Book) -> None:
    with library.reading() as session:
        # The first release kept each page as a PDF of its own.
        pages = select(Page.scan, Page.width, Page.height).where(Page.item_key == book.key, Page.scan.endswith(".pdf"))
        before = {scan: (width, height) for scan, width, height in session.execute(pages) if scan}
    changed = {scan: size for scan in before if (size := _measured(library, book, scan)) and size != before[scan]}
    if changed:
        _write(library, book.key, changed)
        log.info("%r: %s pages have a new size", book.id, len(changed))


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
        if not (book := session.get(Book, key)):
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
