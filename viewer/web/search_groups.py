"""A search's hits as they are shown: by item, each with its place and the address that opens it."""

import itertools
from typing import NamedTuple

from sqlalchemy import select

from viewer.collection.models import Item
from viewer.collection.search.text import Hit
from viewer.collection.search.wording import Wording
from viewer.formats.folding import fold
from viewer.web.context import database
from viewer.web.kinds import Shown, pages_of_kind

__all__: list[str] = []


class Group(NamedTuple):
    item: Item
    total: int
    hits: list[Shown]


def groups_of(hits: list[Hit], totals: dict[int, int], wording: Wording) -> tuple[list[Group], set[str]]:
    """An item's hits must stand together. Also gives the addresses of those in which a character differs."""
    items = {
        item.key: item for item in database().scalars(select(Item).where(Item.key.in_({hit.item_key for hit in hits})))
    }
    groups, differing = [], set()
    for key, own in itertools.groupby(hits, lambda hit: hit.item_key):
        shown = []
        for (words, differs), alike in itertools.groupby(own, lambda hit: _words_to_mark(hit, wording)):
            placed = pages_of_kind(items[key].kind).shown_hits(items[key], list(alike), words)
            shown += placed
            differing |= {each.url for each in placed if differs}
        groups.append(Group(items[key], totals[key], shown))
    return groups, differing


def _words_to_mark(hit: Hit, wording: Wording) -> tuple[str, bool]:
    """Gives the words for the box of the reader or player, which must all occur; and whether one is not as typed."""
    text = fold(hit.snippet)
    differs = wording.is_near and not all(
        any(form in text or form in hit.folded for form in term) for term in wording.query.terms
    )
    if not (differs or wording.any_of):
        return wording.all_of, False
    return " ".join(dict.fromkeys(hit.snippet[start:end] for start, end in hit.spans)), differs
