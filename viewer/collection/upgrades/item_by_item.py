"""Goes through the items that an earlier release loaded. No disk is needed.

A migration sets a preference to the key of the last item that is done, so the work can stop anywhere and go on later.
"""

import contextlib
import time
from collections.abc import Callable
from typing import TypeVar

from filelock import FileLock, Timeout
from sqlalchemy import delete, select

from viewer.collection.models import Item
from viewer.collection.preferences import Preference
from viewer.collection.upgrades.home import Home

__all__: list[str] = []


ItemKind = TypeVar("ItemKind", bound=Item)


def upgrade_items(
    library: Home, kind: type[ItemKind], preference: str, upgrade: Callable[[ItemKind], None], seconds: float
) -> bool:
    """Works for about that long. Returns whether any is left, as it is while a load has the library."""
    deadline = time.monotonic() + seconds
    with library.reading() as session:
        if not session.get(Preference, preference):
            return False
    with contextlib.suppress(Timeout), FileLock(library.home / "load.lock", blocking=False):
        while _upgrade_next(library, kind, preference, upgrade):
            if time.monotonic() > deadline:
                return True
        return False
    return True


def _upgrade_next(library: Home, kind: type[ItemKind], preference: str, upgrade: Callable[[ItemKind], None]) -> bool:
    with library.reading() as session:
        if not (cursor := session.get(Preference, preference)):
            return False
        item = session.scalar(select(kind).where(kind.key > cursor.value["after"]).order_by(kind.key).limit(1))
    if item:
        upgrade(item)
    with library.writing() as session:
        if item:
            session.merge(Preference(name=preference, value={"after": item.key}))
        else:
            session.execute(delete(Preference).where(Preference.name == preference))
    return bool(item)
