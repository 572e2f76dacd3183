"""Search by name: any fragment of a title, author or publisher, in characters, pinyin or initials."""

import re
from collections.abc import Iterable, Sequence

from sqlalchemy import ColumnElement, Connection, and_, column, delete, false, insert, or_, select, table
from sqlalchemy.orm import Session

from viewer.collection.models import PUBLISHED, Item, NameKey
from viewer.collection.search.index import is_sqlite
from viewer.collection.search.tokens import phrase, text_tokens
from viewer.formats import pinyin
from viewer.formats.folding import fold, letters_only

MOST_QUERY_CHARACTERS = 1000
MOST_WORDS = 12
_MOST_PINYIN_LETTERS = 80
_SORTED_CHARACTERS = 40
_INDEX = table("name_index", column("rowid"), column("name_index"))


def sort_key(title: str, volume: int | None = None) -> str:
    """Pinyin order, with the volumes of a work in their own order."""
    syllables = [word.zfill(6) if word.isdecimal() else word for word in pinyin.readings(title[:_SORTED_CHARACTERS])[0]]
    return " ".join([*syllables, f"{volume or 0:05}"])


def index_names(session: Session, item: Item, names: Iterable[tuple[str, str | None]]) -> None:
    """Replaces the item's names with these pairs of field and name."""
    session.execute(delete(NameKey).where(NameKey.item_key == item.key))
    rows = [{"item_key": item.key, "field": field, **_forms(name)} for field, name in dict.fromkeys(names) if name]
    if rows:
        session.connection().execute(insert(NameKey), rows)
        add_tokens(session.connection(), item.key)


def add_tokens(connection: Connection, item_key: int) -> None:
    """SQLite narrows a search through FTS5 first. A trigger takes the tokens of deleted names out."""
    forms = select(NameKey.key, NameKey.folded, NameKey.syllables, NameKey.initials).where(NameKey.item_key == item_key)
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


def _ways_to_have(word: str) -> list[tuple[ColumnElement[bool], str]]:
    """Each way in which a name can have the word: as a test of its row, and as a query of the FTS5 index."""
    ways = [(NameKey.folded.contains(word, autoescape=True), f"folded: {phrase(word)}")]
    if (letters := pinyin.typed_letters(word)) and len(letters) <= _MOST_PINYIN_LETTERS:
        for spelled in map(" ".join, pinyin.divisions(letters)):
            ways.append((NameKey.syllables.contains(f" {spelled}"), f'syllables: "{spelled}"*'))
        ways.append((NameKey.initials.contains(letters), f'initials: "{letters}"*'))
    # Typing often stops half way, as in 古wen or yongzhou2009.
    if 1 < len(parts := re.findall("[a-z]+|[^a-z]+", word)) <= 3 and word.isalnum():
        tests, queries = zip(*map(_either, parts), strict=True)
        ways.append((and_(*tests), f"({' AND '.join(queries)})"))
    return ways


def _either(word: str) -> tuple[ColumnElement[bool], str]:
    tests, queries = zip(*_ways_to_have(word), strict=True)
    return or_(*tests), f"({' OR '.join(queries)})"


def _has_word(session: Session, word: str) -> ColumnElement[bool]:
    test, query = _either(word)
    if not is_sqlite(session.connection()):
        return test
    return and_(NameKey.key.in_(select(_INDEX.c.rowid).where(_INDEX.c.name_index.op("MATCH")(query))), test)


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


def suggest(session: Session, query: str, kinds: Sequence[str], fields: Sequence[str], most: int = 8) -> list[NameKey]:
    """Distinct names that have every word of the query, titles and short ones first."""
    words = query_words(query)
    found = names_with(session, words, (Item.kind + "").in_(kinds), _in_fields(fields), most=most * 25)
    ranked = sorted(found, key=lambda key: (not key.folded.startswith(words[0]), key.field != "title", len(key.name)))
    return list({(key.field, key.name): key for key in ranked}.values())[:most]
