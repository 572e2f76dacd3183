"""Other searches that a page of results offers, each of which finds something that the visitor may read."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from viewer.collection.other_names import other_names_in
from viewer.collection.search.loosening import looser_words
from viewer.collection.search.passages import PassageSearch
from viewer.collection.search.wording import Wording
from viewer.formats.folding import fold
from viewer.formats.spellings import other_spellings
from viewer.formats.year_forms import SharedName, with_state
from viewer.messages import Message

__all__: list[str] = []

# A search that finds fewer passages has found little.
_FEW_HITS = 5
# Each takes a count of its own.
_MAX_TRIED, _MAX_FORMS_COUNTED = 12, 40


class Offer(NamedTuple):
    label: Message | str
    wording: Wording
    total: int


class Offers:
    def __init__(self, search: PassageSearch, wording: Wording) -> None:
        self._search, self._wording = search, wording

    def forms(self) -> list[Offer]:
        """Gives the forms that were searched for, each as a search of its own. Some find nothing."""
        exact = replace(self._wording, takes_other_forms=False, is_near=False)
        forms = ((each.word, form) for each in self._wording.expansions if each.forms[1:] for form in each.forms)
        return [
            self._offer(form, self._reworded(exact, word, form))
            for word, form in itertools.islice(forms, _MAX_FORMS_COUNTED)
        ]

    def reigns(self) -> list[tuple[SharedName, list[Offer]]]:
        """Gives each year whose reign shares its name, with a search for each of its meanings."""
        found = []
        for word, _, shared_names in self._wording.expansions:
            for shared in shared_names:
                written = word if len(word) == len(fold(word)) else fold(word)
                before, after = (written[: shared.span[0]], written[shared.span[1] :]) if shared.span else ("", "")
                offers = [
                    self._offer(
                        Message("{name} ({year})", name=with_state(meant), year=meant.year),
                        self._reworded(self._wording, word, before + with_state(meant) + after),
                    )
                    for meant in shared.meanings
                ]
                found.append((shared, offers))
        return found

    def other_names(self) -> list[Offer]:
        words = self._wanted_words()
        pairs = [(word, other) for word in words for other in other_names_in(self._search.session, word)]
        offers = self._instead(pairs)
        if offers and len(words) == 1:
            every_name = " ".join([*words, *(str(offer.label) for offer in offers)])
            offers.append(self._offer(Message("Any of these"), replace(self._wording, all_of="", any_of=every_name)))
        return offers

    def other_spellings(self) -> list[Offer]:
        return self._instead((word, other) for word in self._wanted_words() for other in other_spellings(word))

    def wider(self) -> list[Offer]:
        """Gives those that find more than this search: the looser, the less that it has found."""
        total = self._search.total()
        tried = itertools.islice(self._wider_wordings(total), _MAX_TRIED)
        offers = (self._offer(label, wording) for label, wording in tried if wording.query != self._wording.query)
        return [offer for offer in offers if offer.total > total]

    def _wider_wordings(self, total: int) -> Iterator[tuple[Message, Wording]]:
        wording, words = self._wording, self._wording.words(self._wording.all_of)
        if not wording.takes_other_forms:
            yield Message("Include other forms of years and numbers"), replace(wording, takes_other_forms=True)
        if total < _FEW_HITS:
            yield Message("Include pages on which one character differs"), replace(wording, is_near=True)
        if looser := " ".join(looser_words(self._search, list(map(fold, words)))):
            label = Message("The text may be punctuated differently. Search for “{words}”", words=looser)
            yield label, replace(wording, all_of=looser)
        if not total and wording.without:
            yield Message("Do not leave out “{words}”", words=wording.without), replace(wording, without="")
        if not total and len(wording.query.terms) > 1:
            for word in words:
                yield Message("Only “{words}”", words=word), replace(wording, all_of=word, any_of="")

    def _wanted_words(self) -> list[str]:
        return self._wording.words(f"{self._wording.all_of} {self._wording.any_of}")

    def _instead(self, pairs: Iterable[tuple[str, str]]) -> list[Offer]:
        typed = set(map(fold, self._wanted_words()))
        new = ((word, other) for word, other in pairs if fold(other) not in typed)
        offers = (
            self._offer(other, self._reworded(self._wording, word, other))
            for word, other in itertools.islice(new, _MAX_TRIED)
        )
        return [offer for offer in offers if offer.total]

    @staticmethod
    def _reworded(wording: Wording, word: str, other: str) -> Wording:
        """In place of one of several alternatives, `other` stands alone, so that the count is its own."""
        if word not in (words := wording.words(wording.all_of)):
            return replace(wording, any_of=other)
        return replace(wording, all_of=" ".join(other if each == word else each for each in words))

    def _offer(self, label: Message | str, wording: Wording) -> Offer:
        return Offer(label, wording, replace(self._search, query=wording.query).total())
