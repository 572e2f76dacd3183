"""Search by name: any fragment of a title, author or publisher, in characters, pinyin or initials."""

import re
from collections.abc import Iterable, Sequence

from sqlalchemy import ColumnElement, and_, delete, false, insert, or_, select
from sqlalchemy.orm import Session

from viewer.collection.models import PUBLISHED, Item, NameKey
from viewer.formats import pinyin
from viewer.formats.folding import fold, letters_only

MOST_QUERY_CHARACTERS = 200
MOST_WORDS = 12
_MOST_PINYIN_LETTERS = 80
_SORTED_CHARACTERS = 40


def sort_key(title: str, volume: int | None = None) -> str:
    """Pinyin order, with the volumes of a work in their own order."""
    syllables = [word.zfill(6) if word.isdecimal() else word for word in pinyin.readings(title[:_SORTED_CHARACTERS])[0]]
    return " ".join([*syllables, f"{volume or 0:05}"])


def index_names(session: Session, item: Item, names: Iterable[tuple[str, str | None]]) -> None:
    """Replaces the item's names with these pairs of field and name."""
    session.execute(delete(NameKey).where(NameKey.item_key == item.key))
    rows = [{"item_key": item.key, "field": field, **_forms(name)} for field, name in dict.fromkeys(names) if name]
    if rows:
        session.execute(insert(NameKey), rows)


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


def _has_word(word: str) -> ColumnElement[bool]:
    ways = [NameKey.folded.contains(word, autoescape=True)]
    if (letters := pinyin.typed_letters(word)) and len(letters) <= _MOST_PINYIN_LETTERS:
        ways += [NameKey.syllables.contains(" " + " ".join(division)) for division in pinyin.divisions(letters)]
        ways.append(NameKey.initials.contains(letters))
    # Typing often stops half way, as in 古wen or yongzhou2009.
    if 1 < len(parts := re.findall("[a-z]+|[^a-z]+", word)) <= 3 and word.isalnum():
        ways.append(and_(*map(_has_word, parts)))
    return or_(*ways)


def matches_names(query: str, fields: Sequence[str]) -> ColumnElement[bool]:
    """Items that have every word of the query, each in any of `fields`."""
    words = query_words(query)
    keys = select(NameKey.item_key).where(NameKey.field.in_(fields))
    return and_(*(Item.key.in_(keys.where(_has_word(word))) for word in words)) if words else false()


def suggest(session: Session, query: str, kinds: Sequence[str], fields: Sequence[str], most: int = 8) -> list[NameKey]:
    """Distinct names that have every word of the query, titles and short ones first."""
    words = query_words(query)
    if not words:
        return []
    found = session.scalars(
        select(NameKey)
        .join(Item)
        .where(Item.state == PUBLISHED, Item.kind.in_(kinds), NameKey.field.in_(fields), *map(_has_word, words))
        .limit(most * 25)
    )
    ranked = sorted(found, key=lambda key: (not key.folded.startswith(words[0]), key.field != "title", len(key.name)))
    return list({(key.field, key.name): key for key in ranked}.values())[:most]
