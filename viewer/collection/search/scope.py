"""Where a text search looks: within the visitor's rights, and narrowed by the filters."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, column, select

from viewer.collection.models import Item
from viewer.collection.rights import closed_items
from viewer.collection.search.index import PLACE_BITS, key_range
from viewer.formats.eras import ERAS

__all__: list[str] = []


def item_key_of(passage_key: Any) -> Any:
    return passage_key.op(">>")(column(str(PLACE_BITS), is_literal=True))


@dataclass(frozen=True)
class Scope:
    inside: bool
    kind: str | None = None
    decade: int | None = None
    era: str | None = None
    subject: str | None = None
    item_key: int | None = None
    # The first and last passage of a chapter of that item.
    chapter: tuple[int, int] | None = None

    @property
    def is_narrowed(self) -> bool:
        return self != Scope(self.inside)

    def item_filters(self) -> list[ColumnElement[bool]]:
        wanted = [Item.kind == self.kind] if self.kind else []
        if self.decade is not None:
            wanted.append(Item.year.between(self.decade, self.decade + 9))
        if self.era:
            wanted.append(Item.year.between(ERAS[self.era].first, ERAS[self.era].last))
        if self.subject:
            wanted.append(Item.subject == self.subject)
        return wanted

    def conditions(self, passage_key: Any) -> list[ColumnElement[bool]]:
        found = [item_key_of(passage_key).not_in(closed_items(self.inside))]
        if self.item_key is not None:
            found.append(passage_key.between(*(self.chapter or key_range(self.item_key))))
        if wanted := self.item_filters():
            found.append(item_key_of(passage_key).in_(select(Item.key).where(*wanted)))
        return found
