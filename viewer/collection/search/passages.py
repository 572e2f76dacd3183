"""Finds pages and cues: exactly those that a scan of their folded text would."""

import heapq
import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from viewer.collection.models import CharacterTotal, Item, Page, Passage, PassageSeam
from viewer.collection.revision import Answer, Memo, cached_by_revision, revision
from viewer.collection.rights import closed_items
from viewer.collection.search.counting import counts_by_item, quick_total
from viewer.collection.search.hits import Hit, read_hits
from viewer.collection.search.index import PLACE_BITS, is_sqlite, key_range
from viewer.collection.search.matching import fts_query, is_loose, matching_keys
from viewer.collection.search.query import Seam, TextQuery
from viewer.collection.search.ranking import by_hits, found_items, in_order
from viewer.collection.search.scope import Scope
from viewer.collection.search.wording import Wording

__all__: list[str] = []

# Reading a passage's text, against fetching a hit that the index has found.
_SCAN_COST = 10
_KEYS_AT_ONCE = 5000
ALL = 1 << PLACE_BITS


@dataclass(frozen=True)
class PassageSearch:
    session: Session
    query: TextQuery
    scope: Scope

    def __post_init__(self) -> None:
        inside = self.scope.inside
        trials = closed_items(inside).where(Item.trial_pages > 0).limit(1)
        is_any = not inside and cached_by_revision(
            self.session, ("trials", inside), lambda: self.session.scalar(trials)
        )
        object.__setattr__(self, "scope", replace(self.scope, with_trials=bool(is_any)))

    def total(self) -> int:
        return self._kept("total", self._count) if self.query.terms else 0

    def totals_by_item(self) -> dict[int, int]:
        """Those with most hits first. Other requests share the answer, so it must not be changed."""
        return self._kept("by item", self._count_by_item) if self.query.terms else {}

    def keys(self, most: int, skip: int = 0) -> list[int]:
        """In the order of the items' loading, and then of reading."""
        if not self.query.terms:
            return []
        if not (crossing := self._crossing_keys()):
            return self._own_keys(most, skip)
        return list(itertools.islice(heapq.merge(self._own_keys(skip + most, 0), crossing), skip, skip + most))

    def keys_in(self, item_key: int, most: int, skip: int = 0) -> list[int]:
        """For an item that `totals_by_item` gave, which has checked its rights."""
        first, last = self.scope.chapter or key_range(item_key)
        is_plain = not self.scope.with_trials and not any(map(is_loose, self.query.terms))
        if is_sqlite(connection := self.session.connection()) and is_plain:
            found = "SELECT rowid FROM text_index WHERE tokens MATCH ? AND rowid BETWEEN ? AND ? ORDER BY rowid LIMIT ?"
            own = connection.exec_driver_sql(found, (fts_query(self.query), first, last, skip + most)).scalars().all()
        else:
            scope = Scope(self.scope.inside, item_key=item_key, chapter=self.scope.chapter)
            own = replace(self, scope=scope)._own_keys(skip + most, 0)
        return sorted([*own, *(key for key in self._crossing_keys() if first <= key <= last)])[skip : skip + most]

    def hits(self, keys: Sequence[int]) -> list[Hit]:
        return read_hits(self.session, self.query, keys)

    def page_names(self) -> list[str]:
        """Every matching page of one book, without reading any text."""
        return [name for (name,) in self._matching_pages(Page.name)]

    def hits_by_page(self) -> list[tuple[str, int]]:
        """Every matching page of one book, with how many places it has."""
        rows = self._matching_pages(Page.name, Passage.folded)
        return [(name, self.query.count_in(folded) or 1) for name, folded in rows]

    def _matching_pages(self, *columns: Any) -> Iterator[Any]:
        keys = self.keys(ALL)
        pages = select(*columns).join_from(Page, Passage, Passage.source_key == Page.key).order_by(Passage.key)
        for start in range(0, len(keys), _KEYS_AT_ONCE):
            yield from self.session.execute(pages.where(Passage.key.in_(keys[start : start + _KEYS_AT_ONCE])))

    def _kept(self, name: str, work: Callable[[], Answer]) -> Answer:
        """Common words are the dearest to count and the most often asked, and each page of results needs the counts."""
        memo: Memo | None = self.session.info.get("totals")
        return memo.get((revision(self.session), name, self.query, self.scope), work) if memo else work()

    def _count(self) -> int:
        own = quick_total(self.session, self.query, self.scope)
        return sum(self.totals_by_item().values()) if own is None else own + len(self._crossing_keys())

    def _count_by_item(self) -> dict[int, int]:
        counts = Counter(dict(counts_by_item(self.session, self.query, self.scope)))
        counts.update(key >> PLACE_BITS for key in self._crossing_keys())
        return by_hits(counts.items())

    def _crossing_keys(self) -> list[int]:
        """Gives, in order, the passages that match only by a word that runs on into the next."""
        return self._kept("crossing", self._find_crossing_keys) if self.query.crosses_ends else []

    def _find_crossing_keys(self) -> list[int]:
        forms, connection = self.query.exact_forms, self.session.connection()
        pairs = sorted({form[start : start + 2] for form in forms for start in range(len(form) - 1)})
        found = select(PassageSeam.key, PassageSeam.ending, PassageSeam.sequel).where(PassageSeam.pair.in_(pairs))
        seams = {
            key: Seam(ending, sequel)
            for key, ending, sequel in (connection.execute(found) if pairs else ())
            if any(map((ending + sequel).__contains__, forms))
        }
        keys, crossing = sorted(seams), []
        within_rights = self.scope.conditions(Passage.key)
        for start in range(0, len(keys), _KEYS_AT_ONCE):
            chosen = Passage.key.in_(keys[start : start + _KEYS_AT_ONCE])
            texts = select(Passage.key, Passage.folded).where(chosen, *within_rights)
            crossing += [
                key
                for key, folded in connection.execute(texts)
                if self.query.words_in(folded, seams[key]) and not self.query.words_in(folded)
            ]
        return sorted(key for key in crossing if self._is_sequel_open(key, seams[key]))

    def _is_sequel_open(self, key: int, seam: Seam) -> bool:
        """What follows a trial page may be closed."""
        if not self.scope.with_trials or key >> PLACE_BITS not in self._items_on_trial():
            return True
        following = select(Passage.folded).where(
            Passage.key == key + 1, *replace(self.scope, chapter=None).conditions(Passage.key)
        )
        return seam.sequel in (self.session.scalar(following) or "")

    def _items_on_trial(self) -> set[int]:
        found = closed_items(self.scope.inside).where(Item.trial_pages > 0)
        return self._kept("on trial", lambda: set(self.session.scalars(found)))

    def _own_keys(self, most: int, skip: int) -> list[int]:
        connection, is_common = self.session.connection(), False
        has_unordered_index = self.scope.item_key is None and not is_sqlite(connection)
        if has_unordered_index and not self.scope.is_narrowed:
            # It would fetch every hit. Where they are many, a scan soon has enough.
            passages = cached_by_revision(self.session, "passages", self._count_passages)
            is_common = (most + skip) * passages * _SCAN_COST < self.total() ** 2
        found, key = matching_keys(connection, self.query, self.scope, scans=is_common)
        # With + 0, the planner cannot walk the keys in order and work out each passage's pairs.
        order = key + 0 if has_unordered_index and not is_common else key
        return list(self.session.scalars(found.order_by(order).limit(most).offset(skip)))

    def _count_passages(self) -> int:
        """Roughly: nearly every passage has the commonest character."""
        return self.session.scalar(select(func.max(CharacterTotal.passages))) or 0


def ordered_keys(search: PassageSearch, wording: Wording, order: str, most: int, skip: int = 0) -> list[int]:
    """As `keys`, with the items in one of `HIT_ORDERS`."""
    keys: list[int] = []
    for item in in_order(search.session, found_items(search.session, search.totals_by_item()), order, wording):
        if skip < item.hits and len(keys) < most:
            keys += search.keys_in(item.key, most - len(keys), skip)
        skip = max(0, skip - item.hits)
    return keys
