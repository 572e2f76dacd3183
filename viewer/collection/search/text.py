"""Finds pages and cues: exactly those that a scan of their folded text would."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sqlalchemy import (
    ARRAY,
    BigInteger,
    Select,
    Text,
    bindparam,
    cast,
    column,
    func,
    null,
    select,
    table,
    union_all,
)
from sqlalchemy.orm import Session

from viewer.collection.models import (
    Book,
    CharacterTotal,
    Course,
    CueRow,
    Item,
    ItemTotal,
    Page,
    PageText,
    Passage,
    Section,
)
from viewer.collection.revision import Answer, Memo, cached_by_revision, revision
from viewer.collection.rights import closed_items
from viewer.collection.search.index import PLACE_BITS, is_sqlite, key_range
from viewer.collection.search.pairs import EXACT_LENGTH, has_any_pair, has_pairs_of
from viewer.collection.search.ranking import by_hits
from viewer.collection.search.snippets import Span, snippet
from viewer.collection.search.tokens import phrase
from viewer.formats.folding import fold
from viewer.formats.subtitles import Cue

_INDEX = table("text_index", column("rowid", BigInteger), column("tokens", Text))
_COUNT = "SELECT count(*) FROM text_index WHERE tokens MATCH ?"
_FEW_CLOSED, _MOST_UNSTORED = 300, 0.3
# Reading a passage's text, against fetching a hit that the index has found.
_SCAN_COST = 10

__all__ = ["Hit", "Span", "TextSearch", "snippet", "text_words"]


def text_words(query: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(fold, query.split()))))


def _keys_of(item_key: Any) -> tuple[Any, Any]:
    first = cast(item_key, BigInteger) * (1 << PLACE_BITS)
    return first, first + ((1 << PLACE_BITS) - 1)


class Hit(NamedTuple):
    item_key: int
    item_id: str
    # A page's name, or else a section's number and a time in seconds.
    page: str | None
    section: int | None
    start: float | None
    # In the original characters, with the words' places in it.
    snippet: str
    spans: list[Span]
    # The whole passage, and where in it the first match begins.
    folded: str
    offset: int


@dataclass(frozen=True)
class TextSearch:
    session: Session
    words: Sequence[str]
    inside: bool
    kind: str | None = None
    decade: int | None = None
    item_key: int | None = None

    def _matches(self, any_pair: Sequence[str] = (), *, scans: bool = False) -> tuple[Select[Any], Any, Any]:
        """A query for the keys of matching passages, with the key's column and its item's."""
        key: Any
        if is_sqlite(self.session.connection()):
            key = _INDEX.c.rowid
            found = select(key).where(
                _INDEX.c.tokens.op("MATCH")(" OR ".join(map(phrase, any_pair)) or self._phrases())
            )
        else:
            key = Passage.key
            found = select(key).where(*self._conditions_on_passages(any_pair, scans=scans))
        owner = key.op(">>")(column(str(PLACE_BITS), is_literal=True))
        found = found.where(owner.not_in(closed_items(self.inside)))
        if self.item_key is not None:
            found = found.where(key.between(*key_range(self.item_key)))
        wanted = self._filters()
        return found.where(owner.in_(select(Item.key).where(*wanted))) if wanted else found, key, owner

    def _conditions_on_passages(self, any_pair: Sequence[str], *, scans: bool) -> list[Any]:
        """For PostgreSQL, whose own phrase search misses some matches."""
        if any_pair:
            return [has_any_pair(Passage.folded, any_pair)]
        if scans or self.item_key is not None:
            return [func.strpos(Passage.folded, word) > 0 for word in self.words]
        longer = (func.strpos(Passage.folded, word) > 0 for word in self.words if len(word) > EXACT_LENGTH)
        return [has_pairs_of(Passage.folded, *self.words), *longer]

    def total(self) -> int:
        return self._kept("total", self._count) if self.words else 0

    def _kept(self, name: str, count: Callable[[], Answer]) -> Answer:
        """Common words are the dearest to count and the most often asked, and each page of results needs the counts."""
        memo: Memo | None = self.session.info.get("totals")
        asked = (tuple(self.words), self.inside, self.kind, self.decade, self.item_key)
        return memo.get((revision(self.session), name, asked), count) if memo else count()

    def _count(self) -> int:
        one_character = len("".join(self.words)) == 1
        unfiltered = (self.kind, self.decade, self.item_key) == (None, None, None)
        if not ((one_character and unfiltered) or is_sqlite(self.session.connection())):
            return sum(self._totals_by_item().values())
        if one_character and (stored := self._stored_counts()) is not None:
            return sum(count for _, count in stored)
        if unfiltered:
            closed = self.session.scalars(closed_items(self.inside).limit(_FEW_CLOSED + 1)).all()
            if len(closed) <= _FEW_CLOSED:
                # Much faster than testing each hit's item.
                return self._total_of_all() - (sum(count for _, count in self._counts_in(closed)))
        found, _, _ = self._matches()
        return self.session.scalar(found.with_only_columns(func.count(), maintain_column_froms=True)) or 0

    def _total_of_all(self) -> int:
        if len(joined := "".join(self.words)) == 1:
            return self.session.scalar(select(CharacterTotal.passages).where(CharacterTotal.character == joined)) or 0
        return int(self.session.connection().exec_driver_sql(_COUNT, (self._phrases(),)).scalar_one())

    def _counts_in(self, item_keys: Sequence[int]) -> list[tuple[int, int]]:
        if not item_keys:
            return []
        if is_sqlite(self.session.connection()):
            in_item = f"rowid BETWEEN value << {PLACE_BITS} AND ((value + 1) << {PLACE_BITS}) - 1"
            each = f"SELECT value, ({_COUNT} AND {in_item}) FROM json_each(?)"
            rows = self.session.connection().exec_driver_sql(each, (self._phrases(), json.dumps(item_keys)))
        else:
            has_words = (func.strpos(Passage.folded, word) > 0 for word in self.words)
            counted = select(func.count()).where(Passage.key.between(*_keys_of(Item.key)), *has_words)
            chosen = Item.key == func.any(cast(list(item_keys), ARRAY(BigInteger)))
            rows = self.session.connection().execute(select(Item.key, counted.scalar_subquery()).where(chosen))
        return [(key, count) for key, count in rows]

    def _phrases(self) -> str:
        return " ".join(map(phrase, self.words))

    def totals_by_item(self) -> dict[int, int]:
        """Those with most hits first."""
        return dict(self._totals_by_item()) if self.words else {}

    def _has_hits(self) -> bool:
        return bool(self.words and self._totals_by_item())

    def _totals_by_item(self) -> dict[int, int]:
        return self._kept("by item", self._count_by_item)

    def _count_by_item(self) -> dict[int, int]:
        if (counts := self._stored_counts()) is None:
            found, _, owner = self._matches()
            counted = found.with_only_columns(owner, func.count()).group_by(owner)
            counts = [(key, count) for key, count in self.session.execute(counted)]
        return by_hits(counts)

    def _stored_counts(self) -> list[tuple[int, int]] | None:
        """For a term that is among the commonest of most items. The other items are counted one by one."""
        if len(self.words) != 1 or len(self.words[0]) > EXACT_LENGTH or self.item_key is not None:
            return None
        of_term = select(ItemTotal.item_key, ItemTotal.passages).where(ItemTotal.term == self.words[0])
        stored = dict(self.session.connection().execute(of_term).all())
        if not stored:
            return None
        items = cached_by_revision(
            self.session, ("items with text", self.inside, self.kind, self.decade), self._items_with_text
        )
        others = [key for key in items if key not in stored]
        if len(others) > len(items) * _MOST_UNSTORED:
            return None
        counts = [*((key, stored[key]) for key in items if key in stored), *self._counts_in(others)]
        return [(key, count) for key, count in counts if count]

    def _items_with_text(self) -> Sequence[int]:
        has_text = select(Passage.key).where(Passage.key.between(*_keys_of(Item.key))).exists()
        searched = select(Item.key).where(Item.key.not_in(closed_items(self.inside).correlate(None)), *self._filters())
        return self.session.scalars(searched.where(has_text)).all()

    def _filters(self) -> list[Any]:
        wanted = [Item.kind == self.kind] if self.kind else []
        return wanted + ([Item.year.between(self.decade, self.decade + 9)] if self.decade is not None else [])

    def keys(self, most: int, skip: int = 0) -> list[int]:
        if not self.words:
            return []
        if self.item_key is None and not is_sqlite(self.session.connection()):
            return self._keys_in_postgresql(most, skip)
        found, key, _ = self._matches()
        return list(self.session.scalars(found.order_by(key).limit(most).offset(skip)))

    def _first_keys_in(self, item_keys: Sequence[int], most: int) -> list[int]:
        """For items that `totals_by_item` gave, which has checked their rights."""
        if not is_sqlite(connection := self.session.connection()):
            return [key for item_key in item_keys for key in replace(self, kind=None, item_key=item_key).keys(most)]
        first = "SELECT rowid FROM text_index WHERE tokens MATCH ? AND rowid BETWEEN ? AND ? ORDER BY rowid LIMIT ?"
        found = (connection.exec_driver_sql(first, (self._phrases(), *key_range(key), most)) for key in item_keys)
        return [key for rows in found for key in rows.scalars()]

    def _keys_in_postgresql(self, most: int, skip: int) -> list[int]:
        """Its index gives hits in no order, so it would fetch them all. Where they are many, a scan soon has enough."""
        is_unfiltered = (self.kind, self.decade) == (None, None)
        passages = cached_by_revision(self.session, "passages", self._count_passages)
        hits = self.total() if is_unfiltered else 0
        is_common = (most + skip) * passages * _SCAN_COST < hits * hits
        found, key, _ = self._matches(scans=is_common)
        # With + 0, the planner cannot walk the keys in order and work out each passage's pairs.
        return list(self.session.scalars(found.order_by(key if is_common else key + 0).limit(most).offset(skip)))

    def _count_passages(self) -> int:
        """Roughly: nearly every passage has the commonest character."""
        return self.session.scalar(select(func.max(CharacterTotal.passages))) or 0

    def page_names(self) -> list[str]:
        """Every matching page of one book, without reading any text."""
        if not self.words:
            return []
        pages = select(Page.name).join(Passage, Passage.source_key == Page.key).order_by(Page.position)
        return list(self.session.scalars(pages.where(Passage.key.in_(self._matches()[0].correlate(None)))))

    def texts_with_any(self, firsts: str, seconds: str, most: int = 200) -> Sequence[str]:
        """Some passages in which one of `firsts` stands before one of `seconds`."""
        keys = self._matches([first + second for first in firsts for second in seconds])[0].limit(most)
        return self.session.scalars(select(Passage.folded).where(Passage.key.in_(keys))).all()

    def hits(self, keys: Sequence[int]) -> list[Hit]:
        rows = {row[0]: row[1:] for row in self.session.execute(_SOURCES, {"keys": keys})} if keys else {}
        hits = []
        for key in keys:
            item_id, page, section, start_ms, words, folded = rows[key]
            original = words if page else Cue(0, 0, words).text
            start = None if page else start_ms / 1000
            hits.append(
                Hit(
                    key >> PLACE_BITS,
                    item_id,
                    page,
                    section,
                    start,
                    *snippet(original, folded, self.words),
                    folded,
                    min(map(folded.find, self.words)),
                )
            )
        return hits


def _sources() -> Any:
    chosen = Passage.key.in_(bindparam("keys", expanding=True))
    owner = Item.key == Passage.key.op(">>")(column(str(PLACE_BITS), is_literal=True))
    pages = select(
        Passage.key, Book.id, Page.name, null().cast(BigInteger), null().cast(BigInteger), PageText.text, Passage.folded
    ).select_from(Passage)
    pages = pages.join(Book, owner).join(Page, Page.key == Passage.source_key).join(PageText)
    cues = select(
        Passage.key, Course.id, null().cast(Text), Section.number, CueRow.start_ms, CueRow.markup, Passage.folded
    ).select_from(Passage)
    cues = (
        cues.join(Course, owner)
        .join(CueRow, CueRow.key == Passage.source_key)
        .join(Section, Section.key == CueRow.section_key)
    )
    return union_all(pages.where(chosen), cues.where(chosen))


_SOURCES = _sources()
