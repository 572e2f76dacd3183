"""Counts the passages that match by their own text, from stored counts where there are any."""

import json
from collections.abc import Sequence
from typing import Any

from sqlalchemy import ARRAY, BigInteger, cast, func, select
from sqlalchemy.orm import Session

from viewer.collection.models import CharacterTotal, Item, ItemTotal, Page, Passage
from viewer.collection.revision import cached_by_revision
from viewer.collection.rights import closed_items, is_trial_page
from viewer.collection.search.index import PLACE_BITS, is_sqlite
from viewer.collection.search.matching import fts_query, is_loose, matching_keys
from viewer.collection.search.pairs import EXACT_LENGTH
from viewer.collection.search.query import TextQuery
from viewer.collection.search.scope import Scope, item_key_of
from viewer.collection.search.term_counts import counted_batches, counts_by_batch

__all__: list[str] = []

_COUNT = "SELECT count(*) FROM text_index WHERE tokens MATCH ?"
_FEW_CLOSED, _MAX_UNSTORED = 300, 0.3
Counts = list[tuple[int, int]]


def quick_total(session: Session, query: TextQuery, scope: Scope) -> int | None:
    """Gives the total where that is quicker than adding up `counts_by_item`, and else None."""
    one_character = len(query.sole_word or "") == 1
    if not ((one_character and not scope.is_narrowed) or is_sqlite(session.connection())):
        return None
    if any(map(is_loose, query.terms)):
        return None
    if one_character and (stored := stored_counts(session, query, scope)) is not None:
        return sum(count for _, count in stored)
    if not (scope.is_narrowed or scope.with_trials):
        closed = session.scalars(closed_items(scope.inside).limit(_FEW_CLOSED + 1)).all()
        if len(closed) <= _FEW_CLOSED:
            # Much faster than testing each hit's item.
            return _total_of_all(session, query) - sum(count for _, count in _counts_in(session, query, closed))
    found, _ = matching_keys(session.connection(), query, scope)
    return session.scalar(found.with_only_columns(func.count(), maintain_column_froms=True)) or 0


def counts_by_item(session: Session, query: TextQuery, scope: Scope) -> Counts:
    if (counts := stored_counts(session, query, scope)) is not None:
        return counts
    found, key = matching_keys(session.connection(), query, scope)
    counted = found.with_only_columns(item_key_of(key), func.count()).group_by(item_key_of(key))
    return [(item_key, count) for item_key, count in session.execute(counted)]


def stored_counts(session: Session, query: TextQuery, scope: Scope) -> Counts | None:
    """For a word of one or two characters. Items that have no stored count of it are counted one by one."""
    if not (word := query.sole_word) or len(word) > EXACT_LENGTH or scope.item_key is not None:
        return None
    if not (stored := _stored_by_item(session, word)):
        return None
    items = cached_by_revision(session, ("items with text", scope), lambda: _items_with_text(session, scope))
    others = [key for key in items if key not in stored]
    if len(others) > len(items) * _MAX_UNSTORED:
        return None
    counts = [*((key, stored[key]) for key in items if key in stored), *_counts_in(session, query, others)]
    counts += _counts_on_trial_pages(session, word, scope) if scope.with_trials else []
    return [(key, count) for key, count in counts if count]


def _stored_by_item(session: Session, word: str) -> dict[int, int]:
    connection = session.connection()
    if is_sqlite(connection):
        return dict(
            connection.execute(select(ItemTotal.item_key, ItemTotal.passages).where(ItemTotal.term == word)).all()
        )
    batches = cached_by_revision(session, "counted batches", lambda: counted_batches(connection, 0, 2**63 - 1))
    stored = {first_key >> PLACE_BITS: 0 for first_key in batches}
    for first_key, count in counts_by_batch(connection, word):
        stored[first_key >> PLACE_BITS] = stored.get(first_key >> PLACE_BITS, 0) + count
    return stored


def _counts_on_trial_pages(session: Session, word: str, scope: Scope) -> Counts:
    find = func.instr if is_sqlite(session.connection()) else func.strpos
    first = _keys_of(Item.key)[0]
    # A page has one passage at most, and they are in the pages' order.
    is_early = Passage.key.between(first, first + Item.trial_pages - 1), Page.key == Passage.source_key
    counted = select(func.count()).where(*is_early, is_trial_page(), find(Passage.folded, word) > 0).correlate(Item)
    closed = Item.key.in_(closed_items(scope.inside).correlate(None))
    found = select(Item.key, counted.scalar_subquery()).where(Item.trial_pages > 0, closed, *scope.item_filters())
    return [(key, count) for key, count in session.execute(found)]


def _total_of_all(session: Session, query: TextQuery) -> int:
    if len(query.sole_word or "") == 1:
        return session.scalar(select(CharacterTotal.passages).where(CharacterTotal.character == query.sole_word)) or 0
    return int(session.connection().exec_driver_sql(_COUNT, (fts_query(query),)).scalar_one())


def _counts_in(session: Session, query: TextQuery, item_keys: Sequence[int]) -> Counts:
    """On PostgreSQL, only for a query of one word."""
    if not item_keys:
        return []
    if is_sqlite(session.connection()):
        in_item = f"rowid BETWEEN value << {PLACE_BITS} AND ((value + 1) << {PLACE_BITS}) - 1"
        each = f"SELECT value, ({_COUNT} AND {in_item}) FROM json_each(?)"
        rows = session.connection().exec_driver_sql(each, (fts_query(query), json.dumps(item_keys)))
    else:
        has_word = func.strpos(Passage.folded, query.sole_word) > 0
        counted = select(func.count()).where(Passage.key.between(*_keys_of(Item.key)), has_word)
        chosen = Item.key == func.any(cast(list(item_keys), ARRAY(BigInteger)))
        rows = session.connection().execute(select(Item.key, counted.scalar_subquery()).where(chosen))
    return [(key, count) for key, count in rows]


def _items_with_text(session: Session, scope: Scope) -> Sequence[int]:
    has_text = select(Passage.key).where(Passage.key.between(*_keys_of(Item.key))).exists()
    is_open = Item.key.not_in(closed_items(scope.inside).correlate(None))
    return session.scalars(select(Item.key).where(is_open, *scope.item_filters(), has_text)).all()


def _keys_of(item_key: Any) -> tuple[Any, Any]:
    first = cast(item_key, BigInteger) * (1 << PLACE_BITS)
    return first, first + ((1 << PLACE_BITS) - 1)
