"""The places of the characters that a PDF's page has as text, seen or hidden."""

import json
from pathlib import Path

import pymupdf

from viewer.formats import page_lines
from viewer.formats.encodings import GARBLED
from viewer.formats.page_lines import Box, Line
from viewer.formats.placing import MAX_CHARACTERS
from viewer.media.scans import pdf_pages
from viewer.media.scans.resolution import finest_placement

__all__: list[str] = []

# In characters' sizes. A wider gap is the next cell or column.
_WIDEST_GAP = 3


def read_layer(file: Path, index: int) -> tuple[list[Line], bool]:
    """Gives the page's lines, and whether it has a picture that may hold other words."""
    if file.suffix != ".pdf":
        return [], True
    with pdf_pages.open_page(file, index) as page:
        return _lines_of(page), finest_placement(pdf_pages.traced_page(page)) is not None


def packed_layer(file: Path, index: int) -> bytes:
    """Gives the lines in the form in which they are cached."""
    with pdf_pages.open_page(file, index) as page:
        lines = _lines_of(page)
    return json.dumps([page_lines.text_of(lines), page_lines.pack(lines)], ensure_ascii=False).encode() + b"\n"


def _lines_of(page: pymupdf.Page) -> list[Line]:
    blocks = page.get_text("rawdict", flags=pymupdf.TEXT_MEDIABOX_CLIP)["blocks"]
    found = [each for block in blocks for line in block["lines"] for span in line["spans"] for each in span["chars"]]
    turn, lines, space = page.rotation_matrix if page.rotation else None, [Line("", [])], ""
    for each in found[:MAX_CHARACTERS]:
        if each["c"].isspace() or not each["c"].isprintable() or each["c"] == GARBLED:
            space = " "
            continue
        left, top, right, bottom = pymupdf.Rect(each["bbox"]) * turn if turn else each["bbox"]
        box, line = (left, top, right, bottom), lines[-1]
        # MuPDF's own lines are single characters where a column was set one at a time.
        if line.boxes and not _goes_on(line, box):
            lines.append(line := Line("", []))
        line.boxes.append(box)
        is_between_words = line.text[-1:].isascii() and each["c"].isascii() and line.text
        lines[-1], space = line._replace(text=line.text + (space if is_between_words else "") + each["c"]), ""
    return page_lines.as_fractions((line for line in lines if line.boxes), page.rect.width, page.rect.height)


def _goes_on(line: Line, box: Box) -> bool:
    last = line.boxes[-1]
    size = max(last[2] - last[0], last[3] - last[1], box[2] - box[0], box[3] - box[1])
    across, down = (abs(box[axis] + box[axis + 2] - last[axis] - last[axis + 2]) / 2 for axis in (0, 1))
    is_vertical = line.is_vertical if len(line.boxes) > 1 else down > across
    along, aside = (down, across) if is_vertical else (across, down)
    return along < size * _WIDEST_GAP and aside < size * 0.65
