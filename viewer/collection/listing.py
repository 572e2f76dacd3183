"""Lists of items: searched, filtered, sorted and paged."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from viewer.collection.kinds import KINDS
from viewer.collection.models import PUBLISHED, Item, NameKey
from viewer.collection.revision import cached_by_revision
from viewer.collection.search.fields import ANY, DESCRIBED_FIELDS
from viewer.collection.search.filters import LINKS, of_subject_and_period
from viewer.collection.search.names import matches_names
from viewer.collection.search.ranking import ORDERS, names_first
from viewer.collection.works import later_volumes
from viewer.formats.eras import era_of

__all__ = [
    "FIELDS",
    "MOST_PER_PAGE",
    "NAME_FILTERS",
    "ORDERS",
    "Listing",
    "Selection",
    "count_items",
    "facet",
    "find_item",
    "list_items",
]  # fmt: skip

MOST_PER_PAGE = 100
# The names by which each kind can be searched.
FIELDS = {name: kind.browsing.search_fields for name, kind in KINDS.items()}
# The filters whose values are an item's names, of which it may have several.
NAME_FILTERS = ("teacher", "type", "device", "interaction")
_NAME_FIELDS = {name: name for name in NAME_FILTERS} | {name: field for name, (_, field) in LINKS.items()}
_FACETS: dict[str, Any] = {
    "subject": Item.subject,
    "decade": Item.year,
    "era": Item.year,
    "publisher": Item.publisher,
    **dict.fromkeys(_NAME_FIELDS, NameKey.name),
}
_MOST_FACET_VALUES = 200


@dataclass(frozen=True)
class Selection:
    kind: str
    query: str = ""
    field: str | None = None
    subject: str | None = None
    decade: int | None = None
    publisher: str | None = None
    teacher: str | None = None
    type: str | None = None
    device: str | None = None
    interaction: str | None = None
    order: str = "title"
    # The filters that a description links to. `subject` is a class, so a subject heading is a `topic`.
    topic: str | None = None
    contributor: str | None = None
    series: str | None = None
    region: str | None = None
    period: str | None = None
    place: str | None = None
    audience: str | None = None
    # Whether a work of several volumes stands once.
    by_work: bool = False
    # A dynasty, or a decade from 1912 on.
    era: str | None = None

    def searched_fields(self) -> tuple[str, ...]:
        if self.field == ANY:
            return tuple(dict.fromkeys((*FIELDS[self.kind], *DESCRIBED_FIELDS)))
        if self.field == "contents":
            return "contents", "section"
        return (self.field,) if self.field else FIELDS[self.kind]

    def conditions(self, session: Session) -> list[ColumnElement[bool]]:
        if self.query.strip():
            # Joined to "", so that SQLite starts from the matches and does not walk every title in order.
            fields = self.searched_fields()
            found = [Item.kind + "" == self.kind, Item.state == PUBLISHED, matches_names(session, self.query, fields)]
        else:
            found = [Item.kind == self.kind, Item.state == PUBLISHED]
        found += of_subject_and_period(self.subject, self.decade, self.era)
        if self.publisher:
            found.append(Item.publisher == self.publisher)
        for name, field in _NAME_FIELDS.items():
            if value := getattr(self, name):
                having = select(NameKey.item_key).where(NameKey.field == field, NameKey.name == value)
                found.append(Item.key.in_(having.correlate(None)))
        if self.by_work and self.kind == "book":
            # A volume that is found by one of its own chapters stands for itself.
            common = [field for field in self.searched_fields() if field != "contents"]
            is_common = [matches_names(session, self.query, common)] if self.query.strip() else []
            # Without the first two, SQLite starts from the few volumes and not from every book.
            found.append(Item.key.not_in(later_volumes(Item.state + "" == PUBLISHED, *found[2:], *is_common)))
        return found

    def ordering(self, session: Session) -> tuple[Any, ...]:
        if self.field == ANY and self.order == "title" and self.query.strip():
            return names_first(matches_names(session, self.query, FIELDS[self.kind])), *ORDERS[self.order]
        return ORDERS[self.order]


class Listing(NamedTuple):
    total: int
    items: Sequence[Item]


def count_items(session: Session, selection: Selection) -> int:
    def count() -> int:
        return session.scalar(select(func.count()).select_from(Item).where(*selection.conditions(session))) or 0

    return cached_by_revision(session, replace(selection, order="title"), count)


def list_items(session: Session, selection: Selection, page: int = 1, per_page: int = 24) -> Listing:
    def choose() -> Sequence[int]:
        chosen = select(Item.key).where(*selection.conditions(session)).order_by(*selection.ordering(session))
        return session.scalars(chosen.limit(per_page).offset((page - 1) * per_page)).all()

    total = count_items(session, selection)
    keys = cached_by_revision(session, (selection, page, per_page), choose) if total else []
    items = {item.key: item for item in session.scalars(select(Item).where(Item.key.in_(keys)))} if keys else {}
    return Listing(total, [items[key] for key in keys])


def facet(session: Session, selection: Selection, name: str) -> list[tuple[Any, int]]:
    """The values of one filter, with how many items each would leave, given the other filters."""
    cleared: dict[str, Any] = {name: None}
    others = replace(selection, order="title", **cleared)

    def count() -> list[tuple[Any, int]]:
        column = _FACETS[name].label("value")
        counted = select(column, func.count()).where(*others.conditions(session), column.is_not(None))
        if name in _NAME_FIELDS:
            counted = counted.select_from(Item).join(NameKey).where(NameKey.field == _NAME_FIELDS[name])
        if name in ("decade", "era"):
            # By year first, which is the order of the index.
            periods: Counter[int | str | None] = Counter()
            for year, total in session.execute(counted.group_by("value").order_by("value")):
                periods[era_of(year) if name == "era" else year // 10 * 10] += total
            return [(period, total) for period, total in periods.items() if period is not None]
        order = (column,) if name == "subject" else (func.count().desc(), column)
        rows = session.execute(counted.group_by("value").order_by(*order).limit(_MOST_FACET_VALUES))
        return [(value, total) for value, total in rows]

    return cached_by_revision(session, (name, others), count)


def find_item(session: Session, item_id: str) -> Item | None:
    """In any state."""
    return session.scalar(select(Item).where(Item.id == item_id))
