"""Search by name: any fragment of a title, author or publisher, in characters, pinyin or initials."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, and_, column, delete, false, func, insert, or_, select, table
from sqlalchemy.orm import Session

from viewer.collection.models import PUBLISHED, ContentsEntry, Item, NameKey
from viewer.collection.search.fields import DERIVED_FIELDS, WITHOUT_PINYIN, described_names
from viewer.collection.search.filters import LONGEST_NAME
from viewer.collection.search.index import is_sqlite
from viewer.collection.search.pairs import has_pairs_of
from viewer.collection.search.tokens import phrase, text_tokens
from viewer.formats import pinyin
from viewer.formats.folding import fold, letters_only

__all__ = [
    "MOST_QUERY_CHARACTERS", "MOST_WORDS", "add_tokens", "index_names", "matches_names", "names_with", "query_words",
    "sort_key", "suggest",
]  # fmt: skip

MOST_QUERY_CHARACTERS = 1000
MOST_WORDS = 12
_MOST_PINYIN_LETTERS = 80
_SORTED_CHARACTERS, _MOST_REASONS = 40, 200
_INDEX = table("name_index", column("rowid"), column("name_index"))


def sort_key(title: str, volume: int | None = None) -> str:
    """Pinyin order, with the volumes of a work in their own order."""
    syllables = [word.zfill(6) if word.isdecimal() else word for word in pinyin.readings(title[:_SORTED_CHARACTERS])[0]]
    return " ".join([*syllables, f"{volume or 0:05}"])


def index_names(session: Session, item: Item, names: Iterable[tuple[str, str | None]]) -> None:
    """Replaces the item's names with these pairs of field and name, and those of its description and contents."""
    session.execute(delete(NameKey).where(NameKey.item_key == item.key))
    session.flush()
    _insert(session.connection(), item.key, [(field, name) for field, name in names if field not in DERIVED_FIELDS])
    add_described(session.connection(), item.key)


def refold_names(session: Session, item: Item) -> None:
    """Indexes again the names that the item has."""
    names = select(NameKey.field, NameKey.name).where(NameKey.item_key == item.key).order_by(NameKey.key)
    index_names(session, item, [(field, name) for field, name in session.execute(names)])


def add_described(connection: Connection, item_key: int) -> None:
    items = Item.__table__.c
    found = connection.execute(select(items.description, items.presentation).where(items.key == item_key)).one()
    chapters = connection.scalars(
        select(ContentsEntry.title).where(ContentsEntry.item_key == item_key).order_by(ContentsEntry.position)
    ).all()
    under_sections = [
        title for listed in (found.presentation or {}).get("chapters", {}).values() for _, title in listed
    ]
    known = {
        (field, name)
        for field, name in connection.execute(select(NameKey.field, NameKey.name).where(NameKey.item_key == item_key))
    }
    names = described_names(found.description, [*chapters, *under_sections])
    _insert(connection, item_key, [pair for pair in names if pair not in known])


def _insert(connection: Connection, item_key: int, names: Iterable[tuple[str, str | None]]) -> None:
    rows = [
        {"item_key": item_key, "field": field, **(_plain_forms(name) if field in WITHOUT_PINYIN else _forms(name))}
        for field, name in dict.fromkeys(names)
        if name
    ]
    if rows:
        last = connection.scalar(select(func.max(NameKey.key)).where(NameKey.item_key == item_key))
        connection.execute(insert(NameKey), rows)
        _add_tokens(connection, NameKey.item_key == item_key, NameKey.key > (last or 0))


def add_tokens(connection: Connection, item_key: int) -> None:
    """SQLite narrows a search through FTS5 first. A trigger takes the tokens of deleted names out."""
    _add_tokens(connection, NameKey.item_key == item_key)


def _add_tokens(connection: Connection, *conditions: ColumnElement[bool]) -> None:
    forms = select(NameKey.key, NameKey.folded, NameKey.syllables, NameKey.initials).where(*conditions)
    rows = [
        (
            key,
            " ".join(map(text_tokens, folded.split())),
            syllables,
            " ".join({line[n:] for line in initials.split() for n in range(len(line))}),
        )
        for key, folded, syllables, initials in (connection.execute(forms) if is_sqlite(connection) else ())
    ]
    if rows:
        connection.exec_driver_sql(
            "INSERT INTO name_index (rowid, folded, syllables, initials) VALUES (?, ?, ?, ?)", rows
        )


def _plain_forms(name: str) -> dict[str, str]:
    return {"name": name[:LONGEST_NAME], "folded": fold(name), "syllables": "", "initials": ""}


def _forms(name: str) -> dict[str, str]:
    """Alternatives stand on lines of their own, so that no match runs from one into the next."""
    readings = pinyin.readings(name)
    initials = ["".join(s if s.isdecimal() else s[0] for s in reading) for reading in readings]
    initials.append("".join(s[:2] if s[1:2] == "h" else s[0] for s in readings[0]))
    return {
        "name": name,
        "folded": "\n".join(dict.fromkeys([fold(name), letters_only(fold(name))])),
        "syllables": "\n".join(" " + " ".join(reading) for reading in readings),
        "initials": "\n".join(dict.fromkeys(initials)),
    }


def query_words(query: str) -> list[str]:
    """The distinct words of a query, folded. Title marks around a word are not part of it."""
    words = (fold(word) for word in query[:MOST_QUERY_CHARACTERS].split())
    return list(dict.fromkeys(filter(None, (re.sub(r"^《(.+)》$", r"\1", word) for word in words))))[:MOST_WORDS]


class _Way(NamedTuple):
    """A way in which a name can have a word."""

    # An exact test of its row.
    test: ColumnElement[bool]
    # What narrows the names first: a query of SQLite's FTS5, and a condition on PostgreSQL's pairs.
    query: str
    pairs: ColumnElement[bool]


def _containing(form: Any, text: str, query: str) -> _Way:
    return _Way(form.contains(text, autoescape=True), f"{form.key}: {query}", has_pairs_of(form, text))


def _ways_to_have(word: str) -> list[_Way]:
    ways = [_containing(NameKey.folded, word, phrase(word))]
    if (number := re.sub("^isbn:?|[-‐–—]", "", word)) != word and re.fullmatch("[0-9]{6,13}x?", number):
        bare = _containing(NameKey.folded, number, phrase(number))
        ways.append(bare._replace(test=and_(NameKey.field + "" == "isbn", bare.test)))
    if (letters := pinyin.typed_letters(word)) and len(letters) <= _MOST_PINYIN_LETTERS:
        for spelled in map(" ".join, pinyin.divisions(letters)):
            ways.append(_containing(NameKey.syllables, f" {spelled}", f'"{spelled}"*'))
        ways.append(_containing(NameKey.initials, letters, f'"{letters}"*'))
    # Typing often stops half way, as in 古wen or yongzhou2009.
    if 1 < len(parts := re.findall("[a-z]+|[^a-z]+", word)) <= 3 and word.isalnum():
        tests, queries, pairs = zip(*map(_either, parts), strict=True)
        ways.append(_Way(and_(NameKey.syllables != "", *tests), f"({' AND '.join(queries)})", and_(*pairs)))
    return ways


def _either(word: str) -> _Way:
    tests, queries, pairs = zip(*_ways_to_have(word), strict=True)
    return _Way(or_(*tests), f"({' OR '.join(queries)})", or_(*pairs))


def _has_word(session: Session, word: str) -> ColumnElement[bool]:
    way = _either(word)
    if not is_sqlite(session.connection()):
        return and_(way.pairs, way.test)
    return and_(NameKey.key.in_(select(_INDEX.c.rowid).where(_INDEX.c.name_index.op("MATCH")(way.query))), way.test)


def _in_fields(fields: Sequence[str]) -> ColumnElement[bool]:
    # Joined to "", so that SQLite starts from the few matches and not from every name of the field.
    return (NameKey.field + "").in_(fields)


def matches_names(session: Session, query: str, fields: Sequence[str]) -> ColumnElement[bool]:
    """Items that have every word of the query, each in any of `fields`."""
    words = query_words(query)
    keys = select(NameKey.item_key).where(_in_fields(fields)).correlate(None)
    return and_(*(Item.key.in_(keys.where(_has_word(session, word))) for word in words)) if words else false()


def names_with(
    session: Session, words: Sequence[str], *conditions: ColumnElement[bool], most: int
) -> Sequence[NameKey]:
    """Names of published items that have every one of the words."""
    found = (
        select(NameKey)
        .join(Item)
        .where(Item.state + "" == PUBLISHED, *conditions, *(_has_word(session, word) for word in words))
    )
    return session.scalars(found.limit(most)).all() if words else []


def names_with_any(session: Session, words: Sequence[str], item_key: int, fields: Sequence[str]) -> Sequence[NameKey]:
    """Gives some of one item's names that have one of the words. They are few, so the index is not asked."""
    has_one = or_(false(), *(_either(word).test for word in words))
    found = select(NameKey).where(NameKey.item_key == item_key, _in_fields(fields), has_one)
    return session.scalars(found.order_by(NameKey.key).limit(_MOST_REASONS)).all() if words else []


def suggest(session: Session, query: str, kinds: Sequence[str], fields: Sequence[str], most: int = 8) -> list[NameKey]:
    """Distinct names that have every word of the query, titles and short ones first."""
    words = query_words(query)
    found = names_with(session, words, (Item.kind + "").in_(kinds), _in_fields(fields), most=most * 25)
    ranked = sorted(found, key=lambda key: (not key.folded.startswith(words[0]), key.field != "title", len(key.name)))
    return list({(key.field, key.name): key for key in ranked}.values())[:most]
