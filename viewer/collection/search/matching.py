"""A query as SQL: for the passages that match by their own text, exactly as a scan would find them."""

from typing import Any

from sqlalchemy import BigInteger, ColumnElement, Connection, Select, Text, and_, column, func, or_, select, table

from viewer.collection.models import Passage
from viewer.collection.search.index import is_sqlite
from viewer.collection.search.pairs import EXACT_LENGTH, has_any_pair, has_pairs_of
from viewer.collection.search.query import ANY_CHARACTER, Term, TextQuery, pattern_of
from viewer.collection.search.scope import Scope
from viewer.collection.search.tokens import phrase

__all__: list[str] = []

_INDEX = table("text_index", column("rowid", BigInteger), column("tokens", Text))
# From this length on, half of a word is rare enough to ask the index for.
_LONG_WORD = 6


def matching_keys(
    connection: Connection, query: TextQuery, scope: Scope, *, scans: bool = False
) -> tuple[Select[Any], Any]:
    """Gives a statement for their keys, and the key's column. With `scans`, PostgreSQL does not ask its index."""
    key: Any
    if is_sqlite(connection):
        key = _INDEX.c.rowid
        found = select(key).where(_INDEX.c.tokens.op("MATCH")(fts_query(query)))
        if loose := [_has_term(term) for term in query.terms if is_loose(term)]:
            found = found.where(select(Passage.key).where(Passage.key == key, *loose).exists())
    else:
        key = Passage.key
        by_index = not scans and scope.item_key is None
        terms = map(_has_term_by_index if by_index else _has_term, query.terms)
        found = select(key).where(*terms, *(func.strpos(Passage.folded, word) == 0 for word in query.without))
    return found.where(*scope.conditions(key)), key


def keys_with_any_pair(connection: Connection, pairs: list[str], scope: Scope) -> Select[Any]:
    if is_sqlite(connection):
        return matching_keys(connection, TextQuery((tuple(pairs),)), scope)[0]
    return select(Passage.key).where(has_any_pair(Passage.folded, pairs), *scope.conditions(Passage.key))


def is_loose(term: Term) -> bool:
    return any(ANY_CHARACTER in form for form in term)


def fts_query(query: TextQuery) -> str:
    """For SQLite. It is exact, but for loose terms, of which it also finds the pieces apart."""
    terms = (" OR ".join(f"({' '.join(map(phrase, pieces))})" for pieces in _pieces(term)) for term in query.terms)
    wanted = " AND ".join(f"({term})" for term in terms)
    return f"({wanted}) NOT ({' OR '.join(map(phrase, query.without))})" if query.without else wanted


def _pieces(term: Term) -> list[tuple[str, ...]]:
    """A passage that has the term has all the pieces of one of these."""
    found: list[tuple[str, ...]] = []
    for form in term:
        middle = len(form) // 2
        if ANY_CHARACTER in form and len(form) >= _LONG_WORD:
            found.append((form[middle:] if ANY_CHARACTER in form[:middle] else form[:middle],))
        else:
            found.append(tuple(filter(None, form.split(ANY_CHARACTER))))
    return list(dict.fromkeys(found))


def _has_term(term: Term) -> ColumnElement[bool]:
    if is_loose(term):
        return Passage.folded.regexp_match(pattern_of(term))
    return or_(*(func.strpos(Passage.folded, form) > 0 for form in term))


def _has_term_by_index(term: Term) -> ColumnElement[bool]:
    """For PostgreSQL, whose own phrase search misses some matches."""
    by_pairs = or_(*(has_pairs_of(Passage.folded, *pieces) for pieces in _pieces(term)))
    return by_pairs if max(map(len, term)) <= EXACT_LENGTH else and_(by_pairs, _has_term(term))
