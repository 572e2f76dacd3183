"""What a text search asks of a passage, and where a passage has it. The index must agree with this plain scan."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from viewer.formats.folding import Span, fold, original_spans

__all__: list[str] = []

# In a form, it stands for any one character. Folded text has no spaces.
ANY_CHARACTER = " "
# Folded forms, of which one must occur.
Term = tuple[str, ...]


class Seam(NamedTuple):
    """The folded text on both sides of the end of a page or cue."""

    ending: str
    sequel: str

    def split_of(self, form: str) -> int:
        """Gives how many of the form's characters stand before the end, or 0 if it does not run across."""
        start = (self.ending + self.sequel).find(form, max(0, len(self.ending) - len(form) + 1))
        return len(self.ending) - start if 0 <= start < len(self.ending) else 0


NO_SEAM = Seam("", "")


def pattern_of(forms: Iterable[str]) -> str:
    """Gives a regular expression that Python and PostgreSQL read alike."""
    escaped = (re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", form) for form in sorted(forms, key=len, reverse=True))
    return "|".join(form.replace(ANY_CHARACTER, ".") for form in escaped)


@dataclass(frozen=True)
class TextQuery:
    terms: tuple[Term, ...]
    without: tuple[str, ...] = ()
    # Whether a passage also has a word that begins in it and ends in the next.
    crosses_ends: bool = False

    @classmethod
    def of_words(cls, words: Iterable[str]) -> "TextQuery":
        return cls(tuple((word,) for word in words))

    @property
    def exact_forms(self) -> list[str]:
        return [form for term in self.terms for form in term if ANY_CHARACTER not in form]

    @property
    def sole_word(self) -> str | None:
        """Its word, if it asks for one word and nothing else."""
        return self.terms[0][0] if not self.without and [len(term) for term in self.terms] == [1] else None

    def words_in(self, folded: str, seam: Seam = NO_SEAM) -> list[str]:
        """Gives what the passage has of each term, as it is written there. Empty if it does not match."""
        if any(word in folded for word in self.without):
            return []
        found = [_written(term, folded) or [form for form in term if seam.split_of(form)] for term in self.terms]
        # One of each term first, since a snippet shows only the first few.
        return list(dict.fromkeys([*(words[0] for words in found), *itertools.chain(*found)])) if all(found) else []

    def count_in(self, folded: str) -> int:
        """Counts as `spans_in` does: matches that touch are one."""
        words = self.words_in(folded)
        return len(re.findall(f"(?:{pattern_of(words)})+", folded)) if words else 0

    def spans_in(self, text: str, seam: Seam = NO_SEAM, seam_before: Seam = NO_SEAM) -> list[Span]:
        """Gives the places to mark in a passage's original text, with its parts of words that run in or out of it."""
        folded = fold(text)
        words = self.words_in(folded, seam)
        spans = [match.span() for word in words for match in re.finditer(re.escape(word), folded)]
        for form in self.exact_forms:
            if words and (length := seam.split_of(form)) and (start := folded.rfind(form[:length])) >= 0:
                spans.append((start, start + length))
            if length := seam_before.split_of(form):
                rest = form[length : length + len(folded)]
                if rest and (start := folded.find(rest)) >= 0:
                    spans.append((start, start + len(rest)))
        return original_spans(text, spans) if spans else []


def _written(term: Term, folded: str) -> list[str]:
    exact = [form for form in term if form in folded]
    loose = [form for form in term if ANY_CHARACTER in form]
    return exact or (list(dict.fromkeys(re.findall(pattern_of(loose), folded))) if loose else [])
