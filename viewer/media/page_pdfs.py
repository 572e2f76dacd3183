"""Makes a PDF of some pages: each is its picture, its text unseen over that, and its citation at the foot.

No page is copied from the stored PDF, so that corrected text is the one found, and nothing else goes along.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import pymupdf

from viewer.formats.page_lines import Box

__all__: list[str] = []

# In points. The picture's longer side is that of A4.
_LONGER_SIDE, _LEAST_WIDTH, _MARGIN, _CITATION_SIZE = 842, 300, 14, 7.5
_CODES_IN_A_FONT = 255


class PdfPage(NamedTuple):
    # Empty for a damaged page.
    jpeg: bytes
    width: int
    height: int
    # Each line's words, and its box in fractions of the page.
    lines: list[tuple[str, Box]]
    citation: str


def pdf_of(pages: Sequence[PdfPage], title: str, citation: str) -> bytes:
    document, font = pymupdf.open(), pymupdf.Font("cjk")
    pictures = [_add_page(document, page, font) for page in pages]
    document.subset_fonts()
    _add_text_layers(document, pages, pictures)
    document.set_metadata({"title": title, "subject": citation, "creator": "Shuying"})
    return bytes(document.tobytes(garbage=3, deflate=True))


def _add_page(document: pymupdf.Document, page: PdfPage, font: pymupdf.Font) -> pymupdf.Rect:
    """Returns where the picture is."""
    scale = _LONGER_SIDE / max(page.width, page.height)
    picture = pymupdf.Rect(0, 0, page.width * scale, page.height * scale)
    width = max(picture.width, _LEAST_WIDTH)
    lines = _wrapped(page.citation, font, width - 2 * _MARGIN)
    sheet = document.new_page(width=width, height=picture.height + _MARGIN + len(lines) * _CITATION_SIZE * 1.4)
    if page.jpeg:
        sheet.insert_image(picture, stream=page.jpeg, keep_proportion=False)
    writer = pymupdf.TextWriter(sheet.rect, color=(0.25, 0.25, 0.25))
    for number, line in enumerate(lines, 1):
        writer.append((_MARGIN, picture.height + number * _CITATION_SIZE * 1.4), line, font, _CITATION_SIZE)
    writer.write_text(sheet)
    return picture


def _wrapped(text: str, font: pymupdf.Font, width: float) -> list[str]:
    """Breaks at spaces where it can, which keeps the address in one piece."""
    lines = [""]
    for word in text.split():
        pieces = [f"{word} "] if font.text_length(word, _CITATION_SIZE) <= width else [*word, " "]
        for piece in pieces:
            if font.text_length((lines[-1] + piece).rstrip(), _CITATION_SIZE) > width:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


def _add_text_layers(document: pymupdf.Document, pages: Sequence[PdfPage], pictures: list[pymupdf.Rect]) -> None:
    """Its fonts have empty glyphs, because no real one has every character of an old book."""
    characters = list(dict.fromkeys("".join(words for page in pages for words, _ in page.lines)))
    codes = {character: divmod(index, _CODES_IN_A_FONT) for index, character in enumerate(characters)}
    starts = range(0, len(characters), _CODES_IN_A_FONT)
    fonts = [_blank_font(document, characters[start : start + _CODES_IN_A_FONT]) for start in starts]
    for sheet, page, picture in zip(document.pages(), pages, pictures, strict=True):
        resources = int(document.xref_get_key(sheet.xref, "Resources")[1].split()[0])
        for number, font in enumerate(fonts):
            document.xref_set_key(resources, f"Font/Blank{number}", f"{font} 0 R")
        lines = (_line(words, box, picture, sheet.rect.height, codes) for words, box in page.lines)
        # First, so that the page's own words come before the citation.
        contents = [_stream(document, f"q BT 3 Tr {' '.join(lines)} ET Q"), *sheet.get_contents()]
        document.xref_set_key(sheet.xref, "Contents", f"[{' '.join(f'{xref} 0 R' for xref in contents)}]")


def _line(words: str, box: Box, picture: pymupdf.Rect, page_height: float, codes: dict[str, tuple[int, int]]) -> str:
    """A column is written as a line that runs downwards, which every viewer can search."""
    left, right = (edge * picture.width for edge in box[::2])
    top, bottom = (page_height - edge * picture.height for edge in box[1::2])
    across, down = max(right - left, 1), max(top - bottom, 1)
    if len(words) > 1 and down > across:
        matrix = (0.0, -down / len(words), across, 0.0, left + across * 0.2, top)
    else:
        matrix = (across / len(words), 0.0, 0.0, down, left, bottom + down * 0.2)
    runs = itertools.groupby(map(codes.__getitem__, words), key=lambda code: code[0])
    shown = (f"/Blank{font} 1 Tf <{bytes(code + 1 for _, code in run).hex()}> Tj" for font, run in runs)
    return f"{' '.join(f'{number:.3f}' for number in matrix)} Tm {' '.join(shown)}"


def _blank_font(document: pymupdf.Document, characters: list[str]) -> int:
    meanings = (f"<{code:02x}> <{each.encode('utf-16-be').hex()}>" for code, each in enumerate(characters, 1))
    to_unicode = _stream(
        document,
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Blank def /CMapType 2 def\n"
        "1 begincodespacerange <00> <ff> endcodespacerange\n"
        + "".join(f"1 beginbfchar {meaning} endbfchar\n" for meaning in meanings)
        + "endcmap CMapName currentdict /CMap defineresource pop end end",
    )
    glyph, count = _stream(document, "1000 0 0 -200 1000 800 d1"), len(characters)
    return _object(
        document,
        "<< /Type /Font /Subtype /Type3 /FontBBox [0 -200 1000 800] /FontMatrix [0.001 0 0 0.001 0 0] "
        f"/CharProcs << /blank {glyph} 0 R >> /Encoding << /Differences [1 {'/blank ' * count}] >> "
        f"/FirstChar 1 /LastChar {count} /Widths [{'1000 ' * count}] /ToUnicode {to_unicode} 0 R >>",
    )


def _object(document: pymupdf.Document, source: str) -> int:
    document.update_object(xref := document.get_new_xref(), source)
    return int(xref)


def _stream(document: pymupdf.Document, content: str) -> int:
    document.update_stream(xref := _object(document, "<<>>"), content.encode())
    return xref
