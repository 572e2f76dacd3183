"""Keeps corrections and suggestions with their scans when a book is loaded again."""

import contextlib
from collections.abc import Collection, Iterator

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from viewer.collection.models import Page, PageText
from viewer.collection.page_texts.models import TextCorrection, TextSuggestion
from viewer.collection.page_texts.standing import TextSource

__all__: list[str] = []

# Each page's scan by its name, in order.
_Scans = dict[str, str | None]


def corrections_losing_their_scan(session: Session, item_key: int, scans: Collection[str | None]) -> int:
    corrected = (
        select(Page.scan).join(PageText).where(Page.item_key == item_key, PageText.source == TextSource.CORRECTED)
    )
    return sum(scan not in scans for scan in session.scalars(corrected))


@contextlib.contextmanager
def following_scans(session: Session, item_key: int) -> Iterator[None]:
    """Around the writing of its pages. Where they are named by their order, one that is put in renames the rest."""
    said = [
        (table, page, scan)
        for table in (TextCorrection, TextSuggestion)
        for page, scan in session.execute(select(table.page, table.scan).where(table.item_key == item_key).distinct())
    ]
    before = _scans(session, item_key) if said else {}
    yield
    renamed = _renamed(before, _scans(session, item_key)) if said else {}
    rows = [
        (table, key, renamed[page])
        for table, page, scan in said
        if renamed.get(page, page) != page
        for key in session.scalars(select(table.key).filter_by(item_key=item_key, page=page, scan=scan))
    ]
    for table, key, name in rows:
        session.execute(update(table).where(table.key == key).values(page=name))


def _scans(session: Session, item_key: int) -> _Scans:
    return dict(
        session.execute(select(Page.name, Page.scan).filter_by(item_key=item_key).order_by(Page.position)).all()
    )


def _renamed(before: _Scans, after: _Scans) -> dict[str, str]:
    """A page that was scanned again is taken to lie as far from the nearest unchanged page as it did."""
    names, places = list(after), {scan: place for place, scan in enumerate(after.values()) if scan}
    by_name = {name: place for place, name in enumerate(names)}
    kept = {
        place: by_name[name] if after.get(name) == scan else places[scan]
        for place, (name, scan) in enumerate(before.items())
        if scan in places
    }
    renamed, earlier = {}, list(before)
    for place, name in enumerate(earlier):
        near = place if place in kept else min(kept, key=lambda other: (abs(other - place), -other), default=None)
        if near is not None and 0 <= (moved := kept[near] + place - near) < len(names):
            renamed[name] = name if names[kept[near]] == earlier[near] else names[moved]
    return renamed
