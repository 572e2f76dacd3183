"""Turns what a reader typed into a query: with other forms of years and numbers, or with one character left open."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from viewer.collection.search.query import ANY_CHARACTER, Term, TextQuery
from viewer.formats.folding import fold, fold_script
from viewer.formats.year_forms import SharedName, other_forms
from viewer.messages import Message

__all__: list[str] = []

# How many forms a query may gain. A year has about 6, and a word that may differ has one for each character.
MAX_ADDED_FORMS = 120
SHORTEST_NEAR_WORD = 4
_QUOTES = "\"'“”‘’「」『』＂＇〝〞"


def unquoted(text: str) -> str:
    """Takes quotation marks and title marks from around each word, unless they are all of it."""
    return " ".join(re.sub("^《([^《》]+)》$", r"\1", word.strip(_QUOTES)) for word in text.split()).strip() or text


class Expansion(NamedTuple):
    word: str
    # As they are shown, the typed one first.
    forms: list[str]
    shared_names: list[SharedName]


@dataclass(frozen=True)
class Wording:
    """The three boxes of the search form, as typed, and how they are to be taken."""

    all_of: str = ""
    any_of: str = ""
    without: str = ""
    # Without quotation marks, and across the end of a page or cue.
    is_lenient: bool = False
    takes_other_forms: bool = False
    is_near: bool = False
    # While the index is being folded again, some of it is still as an earlier release folded it.
    index_is_outdated: bool = False

    def words(self, typed: str) -> list[str]:
        return [word for word in dict.fromkeys((unquoted(typed) if self.is_lenient else typed).split()) if fold(word)]

    @cached_property
    def _expansions(self) -> dict[str, Expansion]:
        words = self.words(f"{self.all_of} {self.any_of} {self.without}") if self.takes_other_forms else []
        return {word: Expansion(word, *other_forms(word, MAX_ADDED_FORMS + 2)) for word in words}

    @cached_property
    def is_too_wide(self) -> bool:
        added = sum(len(expansion.forms) - 1 for expansion in self._expansions.values())
        near = sum(len(fold(word)) for word in self.words(f"{self.all_of} {self.any_of}") if self._may_differ(word))
        return added + near > MAX_ADDED_FORMS

    @property
    def notice(self) -> Message | None:
        if not self.is_too_wide:
            return None
        return Message(
            "These words have more than {most} other forms, so they were searched as typed.", most=MAX_ADDED_FORMS
        )

    @property
    def expansions(self) -> list[Expansion]:
        """Those of the words that are looked for, and have other forms or several meanings."""
        wanted = [] if self.is_too_wide else self.words(f"{self.all_of} {self.any_of}")
        found = (self._expansions.get(word) for word in wanted)
        return [each for each in found if each and (each.forms[1:] or each.shared_names)]

    @cached_property
    def query(self) -> TextQuery:
        terms = [self._term(word) for word in self.words(self.all_of)]
        if any_of := [form for word in self.words(self.any_of) for form in self._term(word)]:
            terms.append(tuple(dict.fromkeys(any_of)))
        without = (form for word in self.words(self.without) for form in self._forms(word))
        return TextQuery(tuple(dict.fromkeys(terms)), tuple(dict.fromkeys(without)), self.is_lenient)

    def _may_differ(self, word: str) -> bool:
        return self.is_near and len(fold(word)) >= SHORTEST_NEAR_WORD

    def _forms(self, word: str) -> list[str]:
        forms = self._expansions[word].forms if word in self._expansions and not self.is_too_wide else [word]
        if self.is_lenient:
            forms = [*forms, re.sub('[“”「」『』"]', "", word)]
        earlier = map(fold_script, forms) if self.index_is_outdated else ()
        return list(dict.fromkeys(filter(None, (*map(fold, forms), *earlier))))

    def _term(self, word: str) -> Term:
        folded = fold(word)
        places = range(len(folded)) if self._may_differ(word) and not self.is_too_wide else ()
        return *self._forms(word), *(folded[:place] + ANY_CHARACTER + folded[place + 1 :] for place in places)
