"""The one folding of text that indexing, queries and highlighting share."""

import functools
import itertools
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

# Variant forms common in gazetteers and genealogies that the traditional-to-simplified table leaves alone.
_PAIRS = (
    "𠮷吉 髙高 﨑崎 邨村 銕铁 畧略 舘馆 凖准 囘回 廻回 迴回 昇升 陞升 氷冰 淸清 靑青 眞真 愼慎 敎教 "
    "強强 戸户 吳吴 呉吴 黃黄 説说 爲为 卽即 旣既 卻却 歴历 厯历 隂阴 隣邻 鷄鸡 峩峨 嶽岳 "
    "効效 収收 呌叫 喫吃 墻墙 徳德 恵惠 曽曾 毎每 渉涉 煕熙 甯宁 祕秘 稲稻 舎舍 衞卫 頼赖 鄕乡"
)
_VARIANTS = {pair[0]: pair[1] for pair in _PAIRS.split()}


@functools.cache
def _simplifier() -> Any:
    import opencc

    return opencc.OpenCC("t2s")


class _Table(dict[int, str]):
    """Folds one character at a time, so a fragment folds the same alone as inside its sentence."""

    def __missing__(self, code: int) -> str:
        folded = chr(code)
        for _ in range(4):
            again = "".join(map(_fold_once, unicodedata.normalize("NFKC", folded).casefold()))
            if again == folded:
                break
            folded = again
        self[code] = folded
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


_TABLE = _Table()


def fold(text: str) -> str:
    """Half width, lower case and simplified, with no spaces or line ends. Punctuation stays."""
    return text.translate(_TABLE)


def letters_only(folded: str) -> str:
    return "".join(character for character in folded if character.isalnum())


def find_spans(text: str, words: Sequence[str]) -> list[tuple[int, int]]:
    """Where the folded `words` stand in the original `text`, in order and not overlapping. Empty unless all do."""
    folded = fold(text)
    if not words or not all(word in folded for word in words):
        return []
    # Where each original character ends in the folded text.
    ends = list(itertools.accumulate(map(len, map(_TABLE.__getitem__, map(ord, text)))))
    found = sorted(
        (bisect_right(ends, match.start()), bisect_right(ends, match.end() - 1) + 1)
        for word in words
        for match in re.finditer(re.escape(word), folded)
    )
    spans = [found[0]]
    for start, end in found[1:]:
        if start <= spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        else:
            spans.append((start, end))
    return spans
