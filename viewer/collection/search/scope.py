"""Where a text search looks: within the visitor's rights, and narrowed by the filters."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, column, or_, select
from sqlalchemy.orm import aliased

from viewer.collection.models import Item, Page, Passage
from viewer.collection.rights import Standing, closed_items, is_trial_page
from viewer.collection.search.filters import of_subject_and_period
from viewer.collection.search.index import PLACE_BITS, key_range

__all__: list[str] = []


def item_key_of(passage_key: Any) -> Any:
    return passage_key.op(">>")(column(str(PLACE_BITS), is_literal=True))


def _is_on_a_trial_page(passage_key: Any) -> ColumnElement[bool]:
    item, page, passage = aliased(Item, flat=True), aliased(Page), aliased(Passage)
    is_of_it = passage.key == passage_key, item.key == item_key_of(passage.key), page.key == passage.source_key
    return select(passage.key).where(*is_of_it, is_trial_page(item, page)).exists()


@dataclass(frozen=True)
class Scope:
    inside: bool | Standing
    kind: str | None = None
    decade: int | None = None
    era: str | None = None
    subject: str | None = None
    item_key: int | None = None
    # The first and last passage of a chapter of that item.
    chapter: tuple[int, int] | None = None
    # Whether some closed item has trial pages. `PassageSearch` sets it, since looking for them has a cost.
    with_trials: bool = False

    @property
    def is_narrowed(self) -> bool:
        return self != Scope(self.inside, with_trials=self.with_trials)

    def item_filters(self) -> list[ColumnElement[bool]]:
        wanted = [Item.kind == self.kind] if self.kind else []
        return wanted + of_subject_and_period(self.subject, self.decade, self.era)

    def conditions(self, passage_key: Any) -> list[ColumnElement[bool]]:
        is_open = item_key_of(passage_key).not_in(closed_items(self.inside))
        found = [or_(is_open, _is_on_a_trial_page(passage_key)) if self.with_trials else is_open]
        if self.item_key is not None:
            found.append(passage_key.between(*(self.chapter or key_range(self.item_key))))
        if wanted := self.item_filters():
            found.append(item_key_of(passage_key).in_(select(Item.key).where(*wanted)))
        return found
