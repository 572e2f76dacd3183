"""How many passages have each character, and each pair of characters. PostgreSQL would fetch every hit to count it.

A batch of an item's passages has a row for each bucket of terms, so a term is counted from one row a batch. A row
lists its terms as a space, the term, a tab and the count. Folded text has neither spaces nor tabs.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from sqlalchemy import Connection, Integer, cast, delete, func, select

from viewer.collection.bulk import insert_rows
from viewer.collection.models import TermCounts

__all__: list[str] = []

# A row of ordinary pages then stays under 2 KB, past which PostgreSQL would compress it.
_BUCKETS = 512
# Every batch has a row in this bucket, which shows that it was counted.
_ALWAYS = 0


def _bucket_of(term: str) -> int:
    return (ord(term[0]) * 31 + sum(map(ord, term[1:]))) % _BUCKETS


def store_batch(connection: Connection, first_key: int, texts: Collection[str]) -> None:
    """`texts` are those of the batch that begins at `first_key`."""
    forget_between(connection, first_key, first_key)
    terms = Counter(itertools.chain.from_iterable({*text, *map(str.__add__, text, text[1:])} for text in texts))
    buckets: dict[int, list[str]] = defaultdict(list, {_ALWAYS: []} if texts else {})
    for term, count in terms.items():
        buckets[_bucket_of(term)].append(f" {term}\t{count}")
    rows = [(bucket, first_key, "".join(counts)) for bucket, counts in buckets.items()]
    insert_rows(connection, "term_counts (bucket, first_key, counts)", rows)


def forget_between(connection: Connection, first_key: int, last_key: int) -> None:
    connection.execute(delete(TermCounts).where(TermCounts.first_key.between(first_key, last_key)))


def counted_batches(connection: Connection, first_key: int, last_key: int) -> set[int]:
    found = select(TermCounts.first_key).where(TermCounts.bucket == _ALWAYS)
    return set(connection.scalars(found.where(TermCounts.first_key.between(first_key, last_key))))


def counts_by_batch(connection: Connection, term: str) -> Iterable[tuple[int, int]]:
    """Gives the first key of each batch that has the term, and how many of its passages do."""
    count = func.split_part(func.split_part(TermCounts.counts, f" {term}\t", 2), " ", 1)
    found = select(TermCounts.first_key, cast(count, Integer)).where(TermCounts.bucket == _bucket_of(term), count != "")
    return connection.execute(found).all()
