"""Orders what is found: the items of a list, and the items that have hits in their text."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement, case

from viewer.collection.models import Item

__all__: list[str] = []

ORDERS: dict[str, tuple[Any, ...]] = {
    "title": (Item.sort_title, Item.id),
    "newest": (Item.year.desc().nulls_last(), Item.sort_title, Item.id),
    "oldest": (Item.year.asc().nulls_last(), Item.sort_title, Item.id),
    "added": (Item.added.desc(), Item.id),
}


def names_first(is_found_by_name: ColumnElement[bool]) -> ColumnElement[int]:
    """Puts the items that are found by a name before those that are found by their description."""
    return case((is_found_by_name, 0), else_=1)


def by_hits(counts: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Orders pairs of item key and count: the most hits first, and of equals the one that was loaded first."""
    return dict(sorted(counts, key=lambda pair: (-pair[1], pair[0])))
