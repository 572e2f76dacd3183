"""Draws characters with the font inside PyMuPDF, so that samples need none from the system."""

import functools
import io

import pymupdf
from PIL import Image, ImageDraw, ImageFont

Colour = int | str | tuple[int, int, int]
_CORNER_MARKS = "，。、"
_UPRIGHT = str.maketrans("“”‘’《》（）", "﹁﹂﹃﹄︽︾︵︶")


@functools.cache
def _font_file() -> bytes:
    return bytes(pymupdf.Font("cjk").buffer)


@functools.cache
def font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(io.BytesIO(_font_file()), max(size, 4), layout_engine=ImageFont.Layout.BASIC)


def across(
    image: Image.Image, at: tuple[float, float], text: str, size: float, fill: Colour, anchor: str = "lm"
) -> None:
    ImageDraw.Draw(image).text(at, text, font=font(round(size)), fill=fill, anchor=anchor)


def down(
    image: Image.Image, at: tuple[float, float], text: str, size: float, fill: Colour, pitch: float = 1.08
) -> None:
    """A column of characters, from the middle of its top edge."""
    for index, character in enumerate(text.translate(_UPRIGHT)):
        shift = size * 0.55 * (character in _CORNER_MARKS)
        across(image, (at[0] + shift, at[1] + (index + 0.5) * size * pitch - shift), character, size, fill, "mm")
