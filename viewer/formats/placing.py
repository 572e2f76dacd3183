"""Lays a page's text on the lines that were found on its scan, which may differ in order and in some characters."""

import itertools
import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from viewer.formats.folding import fold, letters_only
from viewer.formats.page_lines import Box, Line, enclosing

__all__: list[str] = []

# With less than this in common, the text is not that of the page.
_LEAST_AGREEMENT = 0.3
# A longer run of characters that differ is other words, and not misread ones.
_MAX_MISREAD, _MAX_MISSED = 8, 3
# The densest newspaper has fewer. Aligning takes time with the square of the length.
MAX_CHARACTERS = 30_000


class Place(NamedTuple):
    box: Box
    line: int


class PackedPlaces(Sequence[Place | None]):
    """A page's places in a sixth of the memory of a list of them, so that many pages can be remembered."""

    _RECORD = struct.Struct("<4di")
    _NONE = _RECORD.pack(0, 0, 0, 0, -1)

    def __init__(self, places: Sequence[Place | None]) -> None:
        self._data = b"".join(self._RECORD.pack(*place.box, place.line) if place else self._NONE for place in places)

    def __len__(self) -> int:
        return len(self._data) // self._RECORD.size

    def __getitem__(self, index: Any) -> Any:
        if isinstance(chosen := range(len(self))[index], range):
            return [self[each] for each in chosen]
        left, top, right, bottom, line = self._RECORD.unpack_from(self._data, chosen * self._RECORD.size)
        return Place((left, top, right, bottom), line) if line >= 0 else None


def place_text(text: str, lines: Sequence[Line]) -> list[Place | None] | None:
    """Gives a place for each character of `text` that has one. None if the two have too little in common."""
    if max(len(text), sum(len(line.text) for line in lines)) > MAX_CHARACTERS:
        return None
    offsets = [offset for offset, character in enumerate(text) if fold(character)]
    wanted, keys = _keys(text), [_keys(line.text, of_boxes=True) for line in lines]
    order = _best_order(wanted, keys)
    found = [Place(box, number) for number in order for box in lines[number].boxes]
    placed: list[Place | None] = [None] * len(wanted)
    agreeing = 0
    for tag, start, end, other, _ in Levenshtein.opcodes(wanted, "".join(keys[number] for number in order)).as_list():
        if tag == "equal" or (tag == "replace" and end - start <= _MAX_MISREAD):
            placed[start:end] = found[other : other + end - start]
            agreeing += end - start if tag == "equal" else 0
    if not agreeing or agreeing < len(wanted) * _LEAST_AGREEMENT:
        return None
    _fill_gaps(placed)
    places: list[Place | None] = [None] * len(text)
    for offset, place in zip(offsets, placed, strict=True):
        places[offset] = place
    return places


def _keys(text: str, *, of_boxes: bool = False) -> str:
    """Gives one folded character for each that has a place."""
    if of_boxes:
        return "".join(fold(character)[:1] or "\0" for character in text if not character.isspace())
    return "".join(fold(character)[:1] for character in text)


def _best_order(wanted: str, keys: Sequence[str]) -> list[int]:
    """Sorts the lines by where each fits the text. Where lines repeat, as in a genealogy, their own order is better."""
    given = list(range(len(keys)))
    if "".join(keys) == wanted:
        return given
    starts, start = [], 0.0
    for key in keys:
        fit = fuzz.partial_ratio_alignment(key, wanted, score_cutoff=55) if len(key) > 1 else None
        # One that fits nowhere, or anywhere, follows the line before it.
        start = fit.dest_start if fit and wanted.count(key) < 2 else start + 0.001
        starts.append(start)
    fitted = sorted(given, key=starts.__getitem__)
    return min(given, fitted, key=lambda order: Levenshtein.distance(wanted, "".join(keys[n] for n in order)))


def _fill_gaps(placed: list[Place | None]) -> None:
    """A few characters that were not seen lie between their neighbours, if those are on one line."""
    known = [(index, place) for index, place in enumerate(placed) if place]
    for (first, before), (last, after) in itertools.pairwise(known):
        if 1 < last - first <= _MAX_MISSED + 1 and before.line == after.line:
            for index in range(first + 1, last):
                share = (index - first) / (last - first)
                left, top, right, bottom = (a + (b - a) * share for a, b in zip(before.box, after.box, strict=True))
                placed[index] = Place((left, top, right, bottom), before.line)


def boxes_of(places: Sequence[Place | None], start: int, end: int) -> list[Box]:
    """Gives one box for each line that a run of the text covers."""
    runs = itertools.groupby(filter(None, places[start:end]), key=lambda place: place.line)
    return [_rounded(enclosing(place.box for place in run)) for _, run in runs]


def _rounded(box: Box) -> Box:
    return round(box[0], 4), round(box[1], 4), round(box[2], 4), round(box[3], 4)


def disagreement(text: str, lines: Sequence[Line]) -> tuple[int, int]:
    """Gives how many letters would have to change to make the text what the lines say, and of how many."""
    wanted = letters_only(fold(text))[:MAX_CHARACTERS]
    keys = [letters_only(fold(line.text)) for line in lines]
    seen = "".join(keys[number] for number in _best_order(wanted, keys))
    return Levenshtein.distance(wanted, seen), max(len(wanted), len(seen))
