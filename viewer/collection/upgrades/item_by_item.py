"""Goes through the books that an earlier release loaded. No disk is needed.

A migration sets a preference to the key of the last book that is done, so the work can stop anywhere and go on later.
"""

import contextlib
import time
from collections.abc import Callable

from filelock import FileLock, Timeout
from sqlalchemy import delete, select

from viewer.collection.models import Book
from viewer.collection.preferences import Preference
from viewer.collection.upgrades.home import Home

__all__: list[str] = []


def upgrade_books(library: Home, preference: str, upgrade: Callable[[Book], None], seconds: float) -> bool:
    """Works for about that long. Returns whether any is left, as it is while a load has the library."""
    deadline = time.monotonic() + seconds
    with library.reading() as session:
        if not session.get(Preference, preference):
            return False
    with contextlib.suppress(Timeout), FileLock(library.home / "load.lock", blocking=False):
        while _upgrade_next(library, preference, upgrade):
            if time.monotonic() > deadline:
                return True
        return False
    return True


def _upgrade_next(library: Home, preference: str, upgrade: Callable[[Book], None]) -> bool:
    with library.reading() as session:
        if not (cursor := session.get(Preference, preference)):
            return False
        book = session.scalar(select(Book).where(Book.key > cursor.value["after"]).order_by(Book.key).limit(1))
    if book:
        upgrade(book)
    with library.writing() as session:
        if book:
            session.merge(Preference(name=preference, value={"after": book.key}))
        else:
            session.execute(delete(Preference).where(Preference.name == preference))
    return bool(book)
