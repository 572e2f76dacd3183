"""Writes a library's own PDF as old books are really scanned: no cover, wide margins, and two pages on each picture."""

from pathlib import Path

import pymupdf
from PIL import Image, ImageDraw

from viewer.media.masters import picture_to_pdf
from viewer.sample.artwork import SEAL
from viewer.sample.composition import Chapter
from viewer.sample.lettering import across, down, with_text_layer
from viewer.sample.typesetting import wrap

__all__: list[str] = []

_SIZE, _DPI = (2100, 1650), 200
_PAPER, _INK = (238, 229, 208), (52, 46, 40)
_LEFT, _TOP, _RIGHT, _FOOT = 250, 330, 1850, 1500
# To each half.
_LINES, _CHARACTERS = 8, 16
_NUMERALS = "一二三四五六七八九十"


def write_leaves(file: Path, chapters: list[Chapter], *, vertical: bool = True) -> None:
    """Uncut leaves in columns, or else spreads in lines. The file's name is the title."""
    lines: list[str] = []
    contents = []
    for chapter in chapters:
        contents.append([1, chapter.title, len(lines) // (2 * _LINES) + 1])
        lines.append(f"　　{chapter.title}")
        lines += (line for paragraph in chapter.text.splitlines() for line in wrap(paragraph, _CHARACTERS))
    with pymupdf.open() as document:
        for number, start in enumerate(range(0, len(lines), 2 * _LINES)):
            image, written = Image.new("RGB", _SIZE, _PAPER), lines[start : start + 2 * _LINES]
            if vertical:
                _draw_leaf(image, written, file.stem, number)
            else:
                _draw_spread(image, written)
            with pymupdf.open(stream=with_text_layer(picture_to_pdf(image, (_DPI, _DPI), 60), image)) as leaf:
                document.insert_pdf(leaf)
        document.set_toc(contents)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(document.tobytes(no_new_id=True))


def _draw_leaf(image: Image.Image, columns: list[str], title: str, number: int) -> None:
    pen, pitch, middle = ImageDraw.Draw(image), (_RIGHT - _LEFT) / (2 * _LINES + 1), (_LEFT + _RIGHT) / 2
    pen.rectangle((_LEFT, _TOP, _RIGHT, _FOOT), outline=_INK, width=9)
    for index in range(1, 2 * _LINES + 1):
        pen.line((_LEFT + index * pitch, _TOP, _LEFT + index * pitch, _FOOT), fill=_INK, width=3)
    for index, column in enumerate(columns):
        down(image, (_RIGHT - (index + (index >= _LINES) + 0.5) * pitch, _TOP + 22), column, 60, _INK)
    # The middle column and the note are drawn on a twin, which keeps them out of the page's text.
    twin = image.copy()
    twin.info = {}
    left, right, tail = middle - pitch / 2, middle + pitch / 2, _TOP + 250
    fish_tail = [(left, tail), (right, tail), (right, tail + 80), (middle, tail + 40), (left, tail + 80)]
    ImageDraw.Draw(twin).polygon(fish_tail, fill=_INK)
    down(twin, (middle, tail + 110), title, 44, _INK)
    down(twin, (middle, _FOOT - 220), _NUMERALS[number % 10], 44, _INK)
    if number == 1:
        down(twin, (_RIGHT - 3.5 * pitch, 70), "此处可味", 44, SEAL)
    image.paste(twin)


def _draw_spread(image: Image.Image, lines: list[str]) -> None:
    for index, line in enumerate(lines):
        left = _LEFT if index < _LINES else _SIZE[0] / 2 + 90
        for place, character in enumerate(line):
            across(image, (left + place * 42, _TOP + index % _LINES * 140), character, 41, _INK)
