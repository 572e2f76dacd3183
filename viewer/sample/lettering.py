"""Draws characters with the font inside PyMuPDF, so that samples need none from the system."""

import functools
import io

import pymupdf
from PIL import Image, ImageDraw, ImageFont

__all__ = ["Colour", "across", "down", "font"]

Colour = int | str | tuple[int, int, int]
# Where a picture keeps the characters that were drawn on it.
_LETTERS = "letters"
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
    pen, face = ImageDraw.Draw(image), font(round(size))
    pen.text(at, text, font=face, fill=fill, anchor=anchor)
    if anchor[1] == "m":
        left = at[0] - face.getlength(text) * {"l": 0, "m": 0.5, "r": 1}[anchor[0]]
        for character in text:
            width = face.getlength(character)
            image.info.setdefault(_LETTERS, []).append((character, left, at[1], width, face.size))
            left += width


def with_text_layer(pdf: bytes, image: Image.Image) -> bytes:
    """Hides in the page of that picture each character that was drawn on it, as OCR programs do."""
    letters = [letter for letter in image.info.get(_LETTERS, []) if not letter[0].isspace()]
    if not letters:
        return pdf
    with pymupdf.open(stream=pdf) as document:
        page = document[0]
        page.insert_font("china-s")
        scale, steps = page.rect.width / image.width, []
        for character, left, middle, width, size in letters:
            matrix = (width * scale, 0, 0, size * scale, left * scale, (image.height - middle - size * 0.38) * scale)
            steps.append(f"{' '.join(f'{n:.2f}' for n in matrix)} Tm <{character.encode('utf-16-be').hex()}> Tj")
        contents, text = page.get_contents()[-1], f" BT 3 Tr /china-s 1 Tf {' '.join(steps)} ET"
        document.update_stream(contents, document.xref_stream(contents) + text.encode())
        return bytes(document.tobytes(deflate=True, no_new_id=True))


def down(
    image: Image.Image, at: tuple[float, float], text: str, size: float, fill: Colour, pitch: float = 1.08
) -> None:
    """A column of characters, from the middle of its top edge."""
    for index, character in enumerate(text.translate(_UPRIGHT)):
        shift = size * 0.55 * (character in _CORNER_MARKS)
        across(image, (at[0] + shift, at[1] + (index + 0.5) * size * pitch - shift), character, size, fill, "mm")
