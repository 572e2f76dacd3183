"""Offers a quotation again as separate words, since a reader cannot know how an edition is punctuated."""

import re
from dataclasses import replace

from viewer.collection.search.passages import PassageSearch
from viewer.collection.search.query import TextQuery

__all__: list[str] = []

_SHORTEST_PART, _MOST_PARTS, _MOST_CHARACTERS = 2, 6, 60


def looser_words(search: PassageSearch, typed: list[str]) -> list[str]:
    """Gives words that find more than the search for the folded `typed` words does, or none."""
    if not 2 * _SHORTEST_PART <= len("".join(typed)) <= _MOST_CHARACTERS:
        return []
    words = [part for word in typed for part in re.findall(r"\w+", word)]
    if not search.total() and not (words != typed and _for_words(search, words).total()):
        words = [part for word in words for part in _parts_that_occur(search, word)]
    if words == typed or not 1 < len(words) <= _MOST_PARTS:
        return []
    return words if _for_words(search, words).total() > search.total() else []


def _for_words(search: PassageSearch, words: list[str]) -> PassageSearch:
    return replace(search, query=TextQuery.of_words(words))


def _parts_that_occur(search: PassageSearch, word: str) -> list[str]:
    """Cuts off the longest beginning that some page has, again and again. Gives the word whole if that fails."""
    parts: list[str] = []
    rest = word
    while rest and len(parts) < _MOST_PARTS and not word.isascii():
        known, absent = _SHORTEST_PART - 1, len(rest) + 1
        while absent - known > 1:
            middle = (known + absent) // 2
            known, absent = (middle, absent) if _for_words(search, [rest[:middle]]).keys(1) else (known, middle)
        if known < _SHORTEST_PART:
            break
        parts.append(rest[:known])
        rest = rest[known:]
    return [word] if rest else parts
