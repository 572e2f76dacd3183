"""Keeps the text index in step with an item, in the item's own transaction.

`passages` holds the folded text of each page and cue. On SQLite an FTS5 table indexes it; on PostgreSQL a GIN
index of its pairs of characters does, which the database keeps up by itself.
"""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from sqlalchemy import Connection, delete, func, select, text

from viewer.collection.bulk import insert_rows
from viewer.collection.models import CueRow, ItemTotal, Page, PageText, Passage, Section
from viewer.collection.search import term_counts
from viewer.collection.search.seams import store_seams
from viewer.collection.search.tokens import text_tokens
from viewer.formats.folding import fold
from viewer.formats.subtitles import Cue

__all__ = [
    "PLACE_BITS", "Row", "add_to_totals", "add_tokens", "characters_in", "create_table", "index_text", "is_sqlite",
    "key_range", "stored_passages", "switch_to",
]  # fmt: skip

# A passage's key is its item's key, then its place in the item. The index alone can so count by item, and
# gives hits in reading order.
PLACE_BITS = 24
# Passages that are indexed together, so that memory does not grow with the book.
_BATCH = 256
# On SQLite, how many characters have their counts stored for each item.
_COMMONEST = 200
Row = tuple[int, int, str]


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def key_range(item_key: int) -> tuple[int, int]:
    return item_key << PLACE_BITS, ((item_key + 1) << PLACE_BITS) - 1


def create_table(connection: Connection, name: str = "text_index") -> None:
    connection.exec_driver_sql(
        f"CREATE VIRTUAL TABLE {name} USING fts5(tokens, content='', columnsize=0, tokenize='ascii')"
    )
    hold_more_in_memory(connection, name)


def hold_more_in_memory(connection: Connection, name: str = "text_index") -> None:
    """With FTS5's own 1 MB, a book is written in many pieces, and merging them is a third of its indexing."""
    connection.exec_driver_sql(f"INSERT INTO {name} ({name}, rank) VALUES ('hashsize', {32 * 1024**2})")


def stored_passages(connection: Connection, item_key: int) -> list[Row]:
    return _passages_between(connection, *key_range(item_key))


def _passages_between(connection: Connection, first: int, last: int) -> list[Row]:
    stored = select(Passage.key, Passage.source_key, Passage.folded).where(Passage.key.between(first, last))
    return [(key, source, folded) for key, source, folded in connection.execute(stored.order_by(Passage.key))]


def _texts(connection: Connection, item_key: int) -> Iterator[tuple[int, int | None, str]]:
    """Gives the key of each page or cue, a cue's section, and the text."""
    pages = select(Page.key, PageText.text).join(PageText).where(Page.item_key == item_key).order_by(Page.position)
    last = connection.scalar(select(func.max(Page.position)).where(Page.item_key == item_key))
    for start in range(0, 0 if last is None else last + 1, _BATCH):
        batch = connection.execute(pages.where(Page.position.between(start, start + _BATCH - 1))).all()
        yield from ((key, None, words) for key, words in batch)
    cues = select(CueRow.key, Section.number, CueRow.markup).join(Section).where(Section.item_key == item_key)
    for key, section, markup in connection.execute(cues.order_by(Section.number, CueRow.key)).all():
        yield key, section, Cue(0, 0, markup).text


def index_text(connection: Connection, item_key: int) -> None:
    """Makes the index say what the item's pages and cues now say. For a deleted item, that is nothing."""
    keys = key_range(item_key)
    characters, changed = index_passages(connection, item_key)
    connection.execute(delete(ItemTotal).where(ItemTotal.item_key == item_key))
    if is_sqlite(connection):
        rows = [(term, item_key, count) for term, count in characters.most_common(_COMMONEST)]
        insert_rows(connection, "item_totals (term, item_key, passages)", rows)
    else:
        counted = term_counts.counted_batches(connection, *keys)
        for start in (start for start, has_changed in changed.items() if has_changed or start not in counted):
            batch = _passages_between(connection, start, start + _BATCH - 1)
            term_counts.store_batch(connection, start, [folded for _, _, folded in batch])
    texts = enumerate(_texts(connection, item_key), keys[0])
    store_seams(connection, keys, ((key, section, words) for key, (_, section, words) in texts))


def index_passages(connection: Connection, item_key: int) -> tuple[Counter[str], dict[int, bool]]:
    """Gives how many of the item's passages have each character and, by its first key, whether each batch changed."""
    first, last = key_range(item_key)
    texts = enumerate(_texts(connection, item_key), first)
    change: Counter[str] = Counter()
    characters: Counter[str] = Counter()
    changed = {}
    for start in range(first, last, _BATCH):
        old = _passages_between(connection, start, start + _BATCH - 1)
        new = [(key, source, fold(words)) for key, (source, _, words) in itertools.islice(texts, _BATCH)]
        characters.update(in_new := characters_in(new))
        changed[start] = old != new
        if old != new:
            _replace_passages(connection, old, new)
            change.update(in_new)
            change.subtract(characters_in(old))
        if max(len(old), len(new)) < _BATCH:
            break
    add_to_totals(connection, change)
    return characters, changed


def _replace_passages(connection: Connection, old: list[Row], new: list[Row]) -> None:
    if old:
        connection.execute(delete(Passage).where(Passage.key.between(old[0][0], old[-1][0])))
    insert_rows(connection, "passages (key, source_key, folded)", new)
    if is_sqlite(connection):
        before, after = ({(key, folded) for key, _, folded in rows} for rows in (old, new))
        if gone := [(key, text_tokens(folded)) for key, folded in sorted(before - after)]:
            connection.exec_driver_sql(
                "INSERT INTO text_index (text_index, rowid, tokens) VALUES ('delete', ?, ?)", gone
            )
        add_tokens(connection, sorted(after - before))


def characters_in(passages: Iterable[Row]) -> Counter[str]:
    return Counter(itertools.chain.from_iterable(set(folded) for _, _, folded in passages))


def add_to_totals(connection: Connection, change: Counter[str]) -> None:
    rows = sorted((character, count) for character, count in change.items() if count)
    adding = 'ON CONFLICT ("character") DO UPDATE SET passages = character_totals.passages + excluded.passages'
    insert_rows(connection, "character_totals", rows, adding)


def add_tokens(connection: Connection, passages: Sequence[tuple[int, str]], table: str = "text_index") -> None:
    insert_rows(connection, f"{table} (rowid, tokens)", [(key, text_tokens(folded)) for key, folded in passages])


def switch_to(connection: Connection, table: str) -> None:
    connection.execute(text("DROP TABLE IF EXISTS text_index"))
    connection.execute(text(f"ALTER TABLE {table} RENAME TO text_index"))
