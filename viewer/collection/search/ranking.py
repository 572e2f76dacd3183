"""Orders what is found: the items of a list, and the items that have hits in their text."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, case, select
from sqlalchemy.orm import Session

from viewer.collection.models import Item
from viewer.collection.search.names import matches_names
from viewer.collection.search.wording import Wording

__all__: list[str] = []

ORDERS: dict[str, tuple[Any, ...]] = {
    "title": (Item.sort_title, Item.id),
    "newest": (Item.year.desc().nulls_last(), Item.sort_title, Item.id),
    "oldest": (Item.year.asc().nulls_last(), Item.sort_title, Item.id),
    "added": (Item.added.desc(), Item.id),
}
HIT_ORDERS = ("best", "oldest", "newest")
_KEYS_AT_ONCE = 10_000


class FoundItem(NamedTuple):
    """An item that has hits in its text, with what it is ordered and filtered by."""

    key: int
    hits: int
    kind: str
    year: int | None
    subject: str | None


def names_first(is_found_by_name: ColumnElement[bool]) -> ColumnElement[int]:
    """Puts the items that are found by a name before those that are found by their description."""
    return case((is_found_by_name, 0), else_=1)


def by_hits(counts: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Orders pairs of item key and count: the most hits first, and of equals the one that was loaded first."""
    return dict(sorted(counts, key=lambda pair: (-pair[1], pair[0])))


def found_items(session: Session, totals: Mapping[int, int]) -> list[FoundItem]:
    """In the order of `totals`."""
    keys, described = list(totals), select(Item.key, Item.kind, Item.year, Item.subject)
    batches = (keys[start : start + _KEYS_AT_ONCE] for start in range(0, len(keys), _KEYS_AT_ONCE))
    rows = {row[0]: row[1:] for batch in batches for row in session.execute(described.where(Item.key.in_(batch)))}
    return [FoundItem(key, hits, *rows[key]) for key, hits in totals.items()]


def in_order(session: Session, items: list[FoundItem], order: str, wording: Wording) -> list[FoundItem]:
    """`items` have most hits first, and keep that order among equals. Those without a year come last."""
    if order != "best":
        sign = 1 if order == "oldest" else -1
        return sorted(items, key=lambda item: (item.year is None, sign * (item.year or 0)))
    has_title = matches_names(session, " ".join(wording.words(wording.all_of)), ["title"])
    titled = set(session.scalars(select(Item.key).where(has_title)) if items[1:] else ())
    return sorted(items, key=lambda item: item.key not in titled)
