"""The characters that a PDF's page draws, each once and as what it is: mended, and without pinyin above."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import pymupdf

from viewer.formats.layer_characters import RADICALS, gbk_pairs, is_han, reads_as_formulas, reads_as_text
from viewer.formats.page_lines import Box
from viewer.formats.placing import MAX_CHARACTERS

__all__: list[str] = []

_PINYIN = re.compile("[a-zA-Züāáǎàēéěèīíǐìōóǒòūúǔùǖǘǚǜɑɡńňǹ\u0300-\u030c\u02c7-\u02d9\u3105-\u312f]")
_TONE = re.compile("[āáǎàēéěèīíǐìōóǒòūúǔùǖǘǚǜ\u0300-\u030c\u3105-\u312f]")
# In characters' sizes: how far apart two drawings of one character may be.
_SHADOW = 0.25


class Glyph(NamedTuple):
    character: str
    box: Box
    size: float
    # The way that its line runs, as MuPDF has it. A font in vertical mode counts as upright.
    heading: tuple[float, float]


class Glyphs(NamedTuple):
    # In the order in which they are drawn, with their spaces.
    sound: list[Glyph]
    # How many others are of fonts that do not say which characters they draw.
    garbled: int


def glyphs_of(text: pymupdf.TextPage) -> Glyphs:
    fonts: dict[str, list[tuple[int, Glyph]]] = defaultdict(list)
    for number, (font, glyph) in zip(range(MAX_CHARACTERS * 4), _drawn(text.extractRAWDICT()), strict=False):
        fonts[font].append((number, glyph))
    sound: list[tuple[int, Glyph]] = []
    doubted, garbled = [], 0
    for numbered in map(_mended, fonts.values()):
        if reads_as_text(_words_of(numbered)) and not _is_disguised(numbered):
            sound += numbered
        else:
            doubted.append(numbered)
    han = sum(is_han(glyph.character) for _, glyph in sound) if doubted else 0
    for numbered in doubted:
        if han * 2 > len(numbered) and reads_as_formulas(_words_of(numbered)) and not _is_disguised(numbered):
            sound += numbered
        else:
            garbled += sum(not glyph.character.isspace() for _, glyph in numbered)
    return Glyphs(_without_pinyin(_each_once([glyph for _, glyph in sorted(sound)])), garbled)


def _drawn(page: dict[str, Any]) -> Iterator[tuple[str, Glyph]]:
    for line in (line for block in page["blocks"] for line in block["lines"]):
        heading = (1.0, 0.0) if line["wmode"] else line["dir"]
        for span in line["spans"]:
            font, size = span["font"], span["size"]
            for each in span["chars"]:
                left, top, right, bottom = box = each["bbox"]
                if line["wmode"] and abs(line["dir"][1]) > 0.9:  # MuPDF gives the place of the next character.
                    shift = (bottom - top) * line["dir"][1]
                    box = left, top - shift, right, bottom - shift
                yield font, Glyph(each["c"], box, size, heading)
        if line["spans"]:
            yield font, Glyph(" ", box, size, heading)


def _mended(numbered: list[tuple[int, Glyph]]) -> list[tuple[int, Glyph]]:
    pairs, mended = gbk_pairs("".join(glyph.character[:1] or " " for _, glyph in numbered)), []
    for at, (number, glyph) in enumerate(numbered):
        if at in pairs:
            glyph = glyph._replace(character=pairs[at], box=(*glyph.box[:2], *numbered[at + 1][1].box[2:]))
        elif glyph.character and ord(glyph.character[0]) in RADICALS:
            glyph = glyph._replace(character=glyph.character.translate(RADICALS))
        if at - 1 not in pairs:
            mended.append((number, glyph))
    return mended


def _words_of(numbered: list[tuple[int, Glyph]]) -> str:
    """Has a space wherever another font drew between."""
    numbers = {number for number, _ in numbered}
    return "".join(glyph.character + " " * (number + 1 not in numbers) for number, glyph in numbered)


def _is_disguised(numbered: list[tuple[int, Glyph]]) -> bool:
    """Latin letters that are all as wide as Chinese characters, and make no words, are Chinese characters."""
    text = "".join(glyph.character for _, glyph in numbered)
    letters = [glyph for _, glyph in numbered if "!" <= glyph.character <= "~"]
    is_square = sum(0.97 < (glyph.box[2] - glyph.box[0]) / (glyph.size or 1) < 1.03 for glyph in letters)
    return is_square > max(len(text) * 0.6, 8) and bool(re.search("[a-z][A-Z]|[A-Za-z][!-/:-@][A-Za-z]", text))


def _each_once(glyphs: list[Glyph]) -> list[Glyph]:
    """Bold and shadows are faked by drawing a character again, a little aside."""
    seen: dict[str, list[Box]] = defaultdict(list)
    kept: list[Glyph] = []
    for glyph in glyphs:
        if not glyph.character.isspace():
            left, top, right, bottom = glyph.box
            across, down = (right - left) * _SHADOW * 2, (bottom - top) * _SHADOW
            earlier = seen[glyph.character]
            if any(abs(other[1] - top) <= down and abs(other[0] - left) <= across for other in earlier[-200:]):
                continue
            earlier.append(glyph.box)
        kept.append(glyph)
    return kept


def _without_pinyin(glyphs: list[Glyph]) -> list[Glyph]:
    """Leaves out small letters that stand just over or beside a character, on a page where such letters have tones."""
    if not any(_TONE.match(glyph.character) for glyph in glyphs):
        return glyphs
    han = [glyph for glyph in glyphs if is_han(glyph.character)]
    cell = max((glyph.size for glyph in han), default=1) * 2 or 1
    near: dict[tuple[int, int], list[Glyph]] = defaultdict(list)
    for glyph in han:
        near[int(glyph.box[0] // cell), int(glyph.box[1] // cell)].append(glyph)

    def is_over_a_character(glyph: Glyph) -> bool:
        """One that lies nearer to the line above is that line's own gloss."""
        x, y = int(glyph.box[0] // cell), int(glyph.box[1] // cell)
        around = [other for dx in (-1, 0, 1) for dy in (-1, 0, 1) for other in near.get((x + dx, y + dy), ())]
        nearest = min((_rise(glyph, other) for other in around), default=0)
        return any(_annotates(glyph, other) and _rise(glyph, other) < nearest + glyph.size / 4 for other in around)

    def row_of(index: int) -> int | None:
        return None if is_han(glyphs[index].character) else round(glyphs[index].box[3])

    above: set[int] = set()
    for run in (list(run) for _, run in itertools.groupby(range(len(glyphs)), row_of)):
        letters = [index for index in run if _PINYIN.match(glyphs[index].character)]
        is_a_sentence = any(glyphs[index].character in tuple(",.?!") for index in run)
        if not is_a_sentence and sum(is_over_a_character(glyphs[index]) for index in letters) > len(letters) * 0.8:
            above.update(letters)
    if not any(_TONE.match(glyphs[index].character) for index in above):
        return glyphs
    return [glyph for index, glyph in enumerate(glyphs) if index not in above]


def _rise(one: Glyph, other: Glyph) -> float:
    return abs(one.box[1] + one.box[3] - other.box[1] - other.box[3]) / 2


def _annotates(small: Glyph, large: Glyph) -> bool:
    across, down = (
        (small.box[axis] + small.box[axis + 2] - large.box[axis] - large.box[axis + 2]) / 2 for axis in (0, 1)
    )
    is_above = -1.3 < down / large.size < -0.4 and abs(across) < large.size * 1.2
    is_beside = small.character >= "\u3105" and 0.4 < across / large.size < 1.1 and abs(down) < large.size * 0.7
    return small.size < large.size * 0.8 and (is_above or is_beside)
