"""Finds the pages and cues that have all of some words. `passages.py` takes any other query."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.models import Passage
from viewer.collection.rights import Standing
from viewer.collection.search.hits import Hit
from viewer.collection.search.matching import keys_with_any_pair
from viewer.collection.search.passages import PassageSearch
from viewer.collection.search.query import TextQuery
from viewer.collection.search.scope import Scope
from viewer.collection.search.snippets import Span, snippet
from viewer.formats.folding import fold

__all__ = ["Hit", "Span", "TextSearch", "snippet", "text_words"]


def text_words(query: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(fold, query.split()))))


@dataclass(frozen=True)
class TextSearch:
    session: Session
    words: Sequence[str]
    inside: bool | Standing
    kind: str | None = None
    decade: int | None = None
    item_key: int | None = None

    @property
    def _search(self) -> PassageSearch:
        scope = Scope(self.inside, self.kind, self.decade, item_key=self.item_key)
        return PassageSearch(self.session, TextQuery.of_words(self.words), scope)

    def total(self) -> int:
        return self._search.total()

    def totals_by_item(self) -> dict[int, int]:
        """Those with most hits first."""
        return dict(self._search.totals_by_item())

    def keys(self, most: int, skip: int = 0) -> list[int]:
        return self._search.keys(most, skip)

    def page_names(self) -> list[str]:
        """Every matching page of one book, without reading any text."""
        return self._search.page_names()

    def texts_with_any(self, firsts: str, seconds: str, most: int = 200) -> Sequence[str]:
        """Some passages in which one of `firsts` stands before one of `seconds`."""
        pairs = [first + second for first in firsts for second in seconds]
        keys = keys_with_any_pair(self.session.connection(), pairs, self._search.scope).limit(most)
        return self.session.scalars(select(Passage.folded).where(Passage.key.in_(keys))).all()

    def hits(self, keys: Sequence[int]) -> list[Hit]:
        return self._search.hits(keys)
