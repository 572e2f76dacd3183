"""What typed pinyin may mean, for the kiosk's keyboard: the collection's own words first, then any others."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from sqlalchemy.orm import Session

from viewer.collection.models import NameKey
from viewer.collection.rights import Standing
from viewer.collection.search.names import names_with
from viewer.collection.search.text import TextSearch
from viewer.formats import pinyin
from viewer.formats.folding import fold

_MOST_WORDS, _MOST_NAMES, _MOST_CHARACTERS = 8, 4, 150
_MOST_PAIRS, _MOST_SYLLABLES = 1600, 20


class Candidate(NamedTuple):
    text: str
    # How many of the typed letters it stands for.
    letters: int


def candidates(session: Session, typed: str, inside: bool | Standing) -> list[Candidate]:
    letters = pinyin.typed_letters(typed)
    if not letters:
        return []
    divisions = pinyin.divisions(letters)
    names = list(dict.fromkeys(key.name for key in names_with(session, [letters], NameKey.syllables != "", most=60)))
    words = Counter(word for name in names for word in _words_in(name, divisions, letters))
    whole = [word for word, _ in words.most_common(_MOST_WORDS)]
    if divisions and 1 < len(divisions[0]) <= _MOST_SYLLABLES:
        whole += _words_in_text(session, divisions[0], inside)
    whole += [word for division in divisions[:2] for word in pinyin.words_read(division)]
    whole += filter(None, (pinyin.phrase_read(each) for each in divisions[:2] if len(each) <= _MOST_SYLLABLES))
    whole += [name for name in sorted(names, key=len) if len(name) <= 12][:_MOST_NAMES]
    found = [Candidate(text, len(typed)) for text in dict.fromkeys(whole)]
    for division in divisions[:2] if typed.lower() == letters and "'" not in letters else ():
        found += [Candidate(word, len("".join(division[:count]))) for word, count in pinyin.leading_words(division)]
    for syllable in dict.fromkeys(division[0] for division in divisions or pinyin.leading_divisions(letters)):
        found += [Candidate(character, len(syllable)) for character in pinyin.characters_read(syllable)]
    return _distinct(found)


def _distinct(found: list[Candidate]) -> list[Candidate]:
    first: dict[str, Candidate] = {}
    for candidate in found:
        first.setdefault(candidate.text, candidate)
    return list(first.values())[:_MOST_CHARACTERS]


def _words_in(name: str, divisions: tuple[tuple[str, ...], ...], letters: str) -> set[str]:
    """The runs of characters within a name that are read as the letters, in full or by initials."""
    found = set()
    for run in re.findall(r"[^\W\x00-\u2e7f]+", name):
        for reading in pinyin.readings(run):
            for start in range(len(reading) if len(reading) == len(run) else 0):
                for division in divisions:
                    part = reading[start : start + len(division)]
                    if (
                        len(part) == len(division)
                        and tuple(part[:-1]) == division[:-1]
                        and part[-1].startswith(division[-1])
                    ):
                        found.add(fold(run[start : start + len(division)]))
                if "".join(syllable[0] for syllable in reading[start : start + len(letters)]) == letters:
                    found.add(fold(run[start : start + len(letters)]))
    return found


def _words_in_text(session: Session, syllables: tuple[str, ...], inside: bool | Standing) -> list[str]:
    """Names of villages and lines of poems are in no dictionary, but they are in the pages that one may read."""
    choices = ["".join(pinyin.characters_read(syllable, whole=True)) for syllable in syllables]
    if not all(choices):
        return []
    # The keyboard has no punctuation, so a phrase takes the page's own.
    pattern = re.compile(("\\W?" if len(choices) > 3 else "").join(f"[{characters}]" for characters in choices))
    search, counts = TextSearch(session, [], inside), Counter[str]()
    # By the pair with the fewest spellings, and by the next in case punctuation divides that one.
    for firsts, seconds in sorted(itertools.pairwise(choices), key=lambda pair: len(pair[0]) * len(pair[1]))[:2]:
        while len(firsts) * len(seconds) > _MOST_PAIRS:
            firsts, seconds = (firsts[:-1], seconds) if len(firsts) >= len(seconds) else (firsts, seconds[:-1])
        counts.update(word for text in search.texts_with_any(firsts, seconds) for word in pattern.findall(text))
        if counts:
            break
    return [word for word, _ in counts.most_common(_MOST_WORDS // 2)]
