"""The filters beside a search's results, each option with the hits that it would leave."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sqlalchemy import select

from viewer.collection.models import Item
from viewer.collection.search.chapters import chapters_of
from viewer.collection.search.passages import ALL, PassageSearch
from viewer.collection.search.ranking import FoundItem
from viewer.collection.search.scope import Scope
from viewer.formats.eras import ERAS, era_of
from viewer.formats.numerals import whole_number
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.context import database
from viewer.web.filters import Filter, Option, counted_filter
from viewer.web.language import say
from viewer.web.titles import title_of

__all__: list[str] = []

_MAX_ITEMS, _MAX_CHAPTERS = 30, 300
_VALUES: dict[str, Callable[[FoundItem], Any]] = {
    "kind": lambda item: item.kind,
    "subject": lambda item: item.subject,
    "era": lambda item: era_of(item.year),
}


def passing(found: list[FoundItem], scope: Scope, *, but_for: str = "") -> list[FoundItem]:
    """Gives those that the scope's filters leave."""
    for name, value_of in _VALUES.items():
        if name != but_for and (chosen := getattr(scope, name)):
            found = [item for item in found if value_of(item) == chosen]
    if (decade := scope.decade) is not None:
        found = [item for item in found if item.year is not None and decade <= item.year < decade + 10]
    return found


def item_filters(found: list[FoundItem], scope: Scope) -> list[Filter]:
    """`found` is what the search finds with no filter."""
    filters = []
    for name, order in (("subject", str), ("era", list(ERAS).index)):
        counts: Counter[Any] = Counter()
        for item in passing(found, scope, but_for=name):
            counts[_VALUES[name](item)] += item.hits
        if len(counts) > 1 or getattr(scope, name):
            known = {value: counts[value] for value in sorted(filter(None, counts), key=order)}
            filters.append(counted_filter(name, getattr(scope, name), known))
    if scope.decade is not None:
        total = sum(item.hits for item in passing(found, scope))
        filters.append(counted_filter("decade", scope.decade, {scope.decade: total}))
    return filters


def book_filter(found: list[FoundItem]) -> Filter:
    """Offers those with most hits. Any other is reached from its own results."""
    hits = {item.key: item.hits for item in found[:_MAX_ITEMS]} if found[1:] else {}
    items = {item.key: item for item in database().scalars(select(Item).where(Item.key.in_(hits)))} if hits else {}
    options = [Option(items[key].id, title_of(items[key]), total) for key, total in hits.items()]
    return Filter("in", Message("Within"), None, options)


def chapter_filter(search: PassageSearch, item: Item) -> Filter:
    chosen = whole_number(arguments.text("chapter"))
    keys = replace(search, scope=replace(search.scope, chapter=None)).keys(ALL)
    options = []
    for number, (title, depth, (first, last)) in chapters_of(database(), item).items():
        if (total := bisect_right(keys, last) - bisect_left(keys, first)) or number == chosen:
            label = "\u3000" * depth + (title or say("Section {number}", number=number))
            options.append((depth, Option(number, label, total)))
    # In a long list, the deepest levels give way.
    deepest = sorted(depth for depth, _ in options)[_MAX_CHAPTERS] - 1 if options[_MAX_CHAPTERS:] else ALL
    shown = [option for depth, option in options if depth <= max(deepest, 0) or option.value == chosen]
    return Filter("chapter", Message("Chapter"), chosen, shown)
