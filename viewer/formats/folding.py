"""The one folding of text that indexing, queries and highlighting share."""

import array
import functools
import itertools
import re
import unicodedata
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

__all__ = ["find_spans", "fold", "letters_only"]

VARIANTS_FILE = Path(__file__).with_name("variants.txt")
# Stored ids rest on `fold_script`, so these never change. Other forms go in `scripts/variant_labels.txt`.
_PAIRS = (
    "𠮷吉 髙高 﨑崎 邨村 銕铁 畧略 舘馆 凖准 囘回 廻回 迴回 昇升 陞升 氷冰 淸清 靑青 眞真 愼慎 敎教 "
    "強强 戸户 吳吴 呉吴 黃黄 説说 爲为 卽即 旣既 卻却 歴历 厯历 隂阴 隣邻 鷄鸡 峩峨 嶽岳 "
    "効效 収收 呌叫 喫吃 墻墙 徳德 恵惠 曽曾 毎每 渉涉 煕熙 甯宁 祕秘 稲稻 舎舍 衞卫 頼赖 鄕乡"
)
_VARIANTS = {pair[0]: pair[1] for pair in _PAIRS.split()}
Span = tuple[int, int]


@functools.cache
def _simplifier() -> Any:
    import opencc

    return opencc.OpenCC("t2s")


@functools.cache
def _standard_characters() -> dict[int, str]:
    lines = (line for line in VARIANTS_FILE.read_text("utf-8").splitlines() if not line.startswith("#"))
    return {ord(variant): line[0] for line in lines for variant in line[2:]}


@functools.cache
def folding_version() -> str:
    """Changes whenever `fold` may, so that an index can tell whether this folding built it."""
    import opencc

    return f"{zlib.crc32(repr(_standard_characters()).encode()):08x}-{opencc.__version__}"


class _Table(dict[int, str]):
    """Folds one character at a time, so a fragment folds the same alone as inside its sentence."""

    def __init__(self, fold_character: Callable[[str], str]) -> None:
        self._fold_character = fold_character

    def __missing__(self, code: int) -> str:
        self[code] = folded = self._fold_character(chr(code))
        return folded


def _fold_character_script(folded: str) -> str:
    for _ in range(4):
        again = "".join(map(_fold_once, unicodedata.normalize("NFKC", folded).casefold()))
        if again == folded:
            break
        folded = again
    return folded


def _fold_once(character: str) -> str:
    invisible = unicodedata.category(character) in ("Cc", "Cf", "Cs") or "VARIATION SELECTOR" in unicodedata.name(
        character, ""
    )
    if character.isspace() or invisible:
        return ""
    if character < "\u2e80":
        return character
    return _VARIANTS.get(character) or str(_simplifier().convert(character))


_SCRIPT_TABLE = _Table(_fold_character_script)
_TABLE = _Table(lambda character: fold_variants(fold_script(character)))


def fold(text: str) -> str:
    """Half width, lower case, simplified and in standard forms, with no spaces or line ends. Punctuation stays."""
    return text.translate(_TABLE)


def fold_script(text: str) -> str:
    """The first half of `fold`, and all of it up to format 0016: without the table of variants."""
    return text.translate(_SCRIPT_TABLE)


def fold_variants(text: str) -> str:
    """The second half of `fold`. It brings text that was folded with a smaller table up to date."""
    return text if text.isascii() else text.translate(_standard_characters())


def letters_only(folded: str) -> str:
    return "".join(character for character in folded if character.isalnum())


def find_spans(text: str, words: Sequence[str]) -> list[tuple[int, int]]:
    """Where the folded `words` stand in the original `text`, in order and not overlapping. Empty unless all do."""
    return _Folded(text).spans_of(words)


def find_spans_again(text: str, words: Sequence[str]) -> list[Span]:
    """As `find_spans`, for a page in which other words are likely to be looked for."""
    return _remembered(text).spans_of(words)


class _Folded:
    def __init__(self, text: str) -> None:
        self._text, self._folded = text, fold(text)

    @functools.cached_property
    def _ends(self) -> Sequence[int]:
        return array.array("I", _ends_in_folded(self._text))

    def spans_of(self, words: Sequence[str]) -> list[Span]:
        if not words or not all(word in self._folded for word in words):
            return []
        found = (match.span() for word in words for match in re.finditer(re.escape(word), self._folded))
        return _unfolded(self._ends, found)


_remembered = functools.lru_cache(maxsize=512)(_Folded)


def _ends_in_folded(text: str) -> list[int]:
    """Where each character ends in the folded text."""
    return list(itertools.accumulate(map(len, map(_TABLE.__getitem__, map(ord, text)))))


def original_spans(text: str, folded_spans: Iterable[Span]) -> list[Span]:
    """Turns spans of `fold(text)` into spans of `text`, in order, and joined where they touch."""
    return _unfolded(_ends_in_folded(text), folded_spans)


def _unfolded(ends: Sequence[int], folded_spans: Iterable[Span]) -> list[Span]:
    spans: list[Span] = []
    for start, end in sorted(
        (bisect_right(ends, first), bisect_right(ends, last - 1) + 1) for first, last in folded_spans
    ):
        if spans and start <= spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        else:
            spans.append((start, end))
    return spans
