"""Draws new items' covers, first pages and maps in the worker's idle time, so that no first reader waits."""

import contextlib
import datetime
import time
from collections.abc import Iterator

from sqlalchemy import BigInteger, cast, select
from sqlalchemy.orm import Session

from viewer.collection.cover_judging import judge_covers
from viewer.collection.library import Library
from viewer.collection.models import PUBLISHED, Item, Page
from viewer.collection.revision import revision
from viewer.media.pictures import cache_key
from viewer.media.sizes import HUGE_PIXELS, PHONE, TILES
from viewer.messages import Problem

__all__: list[str] = []

# The cover and two spreads, which is what the reader fetches as it opens.
_FIRST_PAGES = 5
# New items may take a quarter of the cache, at about this much each.
_BYTES_AN_ITEM, _SHARE_OF_CACHE = 2_000_000, 0.25
# The tiles of their maps may take another quarter.
_PIXELS_A_BYTE = 4
_PIXELS = cast(Page.width, BigInteger) * Page.height
IS_HUGE = _PIXELS > HUGE_PIXELS


class FirstPages:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._revision: int | None = None
        self._newest: datetime.datetime | None = None
        self._waiting: Iterator[tuple[str, str, str]] = iter(())
        self._has_covers_to_judge = True

    def draw_some(self, seconds: float = 2) -> None:
        pictures, deadline = self._library.pictures, time.monotonic() + seconds
        if self._has_covers_to_judge and judge_covers(self._library, seconds):
            return
        self._has_covers_to_judge = False
        for item_id, stored, size in self._waiting:
            if not pictures.cache.path(cache_key(stored, size)).exists():
                with contextlib.suppress(Problem):  # A reader who asks for it is told.
                    pictures.jpeg(self._library.store.path(item_id, stored), stored, size)
            if time.monotonic() > deadline:
                return
        pictures.close()
        self._look_for_new_items()

    def _look_for_new_items(self) -> None:
        most = int(self._library.pictures.cache.most_bytes * _SHARE_OF_CACHE / _BYTES_AN_ITEM)
        found = select(Item.key, Item.id, Item.cover, Item.changed).where(Item.state == PUBLISHED)
        with self._library.reading() as session:
            if revision(session) == self._revision:
                return
            # Times are kept to the second, so those of the last one are looked at again.
            found = found.where(Item.changed >= self._newest) if self._newest else found
            items = session.execute(found.order_by(Item.changed.desc()).limit(most)).all()
            self._revision, self._has_covers_to_judge = revision(session), True
        self._newest = items[0].changed if items else self._newest
        self._waiting = self._pictures_of([(key, item_id, cover) for key, item_id, cover, _ in items])

    def _pictures_of(self, items: list[tuple[int, str, str | None]]) -> Iterator[tuple[str, str, str]]:
        yield from ((item_id, cover, "cover") for _, item_id, cover in items if cover)
        for key, item_id, _ in items:
            with self._library.reading() as session:
                first = select(Page.scan).where(Page.item_key == key, Page.position < _FIRST_PAGES)
                scans = session.scalars(first.order_by(Page.position)).all()
            yield from ((item_id, scan, size) for scan in scans if scan for size in ("screen", PHONE))
        room = self._library.pictures.cache.most_bytes * _SHARE_OF_CACHE * _PIXELS_A_BYTE
        for key, item_id, _ in items:
            with self._library.reading() as session:
                maps = _huge_scans(session, key)
            for scan, pixels in maps:
                if (room := room - pixels) < 0:
                    return
                yield item_id, scan, TILES


def _huge_scans(session: Session, item_key: int) -> list[tuple[str, int]]:
    """Gives each with its number of pixels."""
    found = select(Page.scan, _PIXELS).where(Page.item_key == item_key, IS_HUGE).order_by(Page.position)
    return [(scan, count) for scan, count in session.execute(found) if scan]
