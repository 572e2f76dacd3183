"""A PDF that is a whole book: its outline and labels, and each page's size and text."""

import contextlib
import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

import pymupdf
from pymupdf import mupdf

from viewer.formats.encodings import storable
from viewer.formats.layer_characters import mended
from viewer.formats.memory import raise_if_out_of_memory
from viewer.media.scans import pdf_pages
from viewer.media.scans.resolution import pixel_size
from viewer.media.scans.text_layers import Layer, Stamp, layer_of, stamps_among
from viewer.messages import Message, Problem

__all__: list[str] = []

MAX_PAGES, MAX_OUTLINE_ENTRIES = 50_000, 50_000
_MAX_LABEL_BYTES, _MAX_TITLE = 120, 500
_PAGES_FOR_STAMPS = 8
# MuPDF keeps up to 256 MB of the pictures that it has met. Dropping them drops the fonts too, which are slow to read.
_BYTES_BETWEEN_SHRINKS = 16 * 1024**2


class PdfHeader(NamedTuple):
    pages: int
    title: str
    # Each entry's depth from 0, its title, and the index of its page if it has one.
    outline: list[tuple[int, str, int | None]]
    # What the PDF itself asks of viewers.
    is_right_to_left: bool
    is_repaired: bool
    is_outline_lost: bool = False


class PdfPage(NamedTuple):
    label: str | None
    size: tuple[int, int] | None
    damage: Message | None = None
    layer: Layer = Layer("")


def read_header(file: Path) -> PdfHeader:
    with pdf_pages.open_pdf(file) as document:
        if not document.is_pdf or not document.page_count:
            raise Problem(Message("the file is damaged, or is not a PDF"))
        if document.page_count > MAX_PAGES:
            raise Problem(Message("it has more than {count:,} pages", count=MAX_PAGES))
        title = _one_line((document.metadata or {}).get("title") or "")
        direction = document.xref_get_key(document.pdf_catalog(), "ViewerPreferences/Direction")[1]
        outline = _outline(document)
        return PdfHeader(
            document.page_count,
            title,
            outline or [],
            direction == "/R2L",
            document.is_repaired,
            outline is None,
        )


def _outline(document: pymupdf.Document) -> list[tuple[int, str, int | None]] | None:
    try:
        found = document.get_toc(simple=True)
    except Exception as error:
        raise_if_out_of_memory(error)
        return None
    if len(found) > MAX_OUTLINE_ENTRIES:
        return None
    entries: list[tuple[int, str, int | None]] = []
    for level, title, number in found:
        if title := _one_line(title):
            depth = min(level - 1, entries[-1][0] + 1 if entries else 0)
            entries.append((depth, title, number - 1 if 0 < number <= document.page_count else None))
    return entries


def find_stamps(file: Path) -> frozenset[Stamp]:
    """Looks at pairs of facing pages spread through the book, so that a running head on one side is no stamp."""
    with pdf_pages.open_pdf(file) as document:
        count = document.page_count
        starts = {count * (2 * step + 1) // _PAGES_FOR_STAMPS for step in range(_PAGES_FOR_STAMPS // 2)}
        pages = []
        for index in sorted({max(0, start - back) for start in starts for back in (0, 1)}):
            with contextlib.suppress(Exception):  # A damaged page is named when it is read.
                pages.append(document[index])
        return stamps_among(pages)


def read_pages(file: Path, indexes: range, stamps: Collection[Stamp] = ()) -> list[PdfPage]:
    """Decodes no picture, unless one looks damaged."""
    pages = []
    with pdf_pages.open_pdf(file) as document:
        between_shrinks = 1 + _BYTES_BETWEEN_SHRINKS * document.page_count // file.stat().st_size
        for index in indexes:
            pages.append(_read_page(document, index, stamps))
            if len(pages) % between_shrinks == 0:
                pymupdf.TOOLS.store_shrink(100)
    pymupdf.TOOLS.store_shrink(100)
    return pages


def _read_page(document: pymupdf.Document, index: int, stamps: Collection[Stamp]) -> PdfPage:
    label = None
    pymupdf.TOOLS.reset_mupdf_warnings()
    try:
        page = document[index]
        label = _one_line(mupdf.fz_page_label(page.this, " " * _MAX_LABEL_BYTES, _MAX_LABEL_BYTES)) or None
        drawn = pdf_pages.traced_page(page)
        for placed in drawn.placements:
            if packed := placed.jpeg2000 or placed.jpeg:
                pdf_pages.check_stream(placed.coding, packed)
        is_blank = not (drawn.placements or drawn.characters or drawn.shapes)
        is_there = mupdf.pdf_is_dict(mupdf.pdf_page_from_fz_page(page.this).obj())
        if is_blank and (not is_there or re.search("cannot|not a stream", pymupdf.TOOLS.mupdf_warnings())):
            raise Problem(Message("its part of the PDF is missing or damaged"))
        layer = layer_of(page, stamps, has_picture=bool(drawn.placements))
        return PdfPage(label, pixel_size(page.rect, drawn), layer=layer)
    except Problem as problem:
        return PdfPage(label, None, problem.message)
    except Exception as error:  # MuPDF raises many unrelated kinds for a bad page.
        raise_if_out_of_memory(error)
        return PdfPage(label, None, Message("its part of the PDF is missing or damaged"))


def short_text(file: Path, max_pages: int) -> str | None:
    """Gives all of a PDF's text, or None if it has more pages than that."""
    with pdf_pages.open_pdf(file) as document:
        return (
            None
            if document.page_count > max_pages
            else "\n".join(layer_of(page).text or "" for page in document.pages()).strip()
        )


def _one_line(text: str) -> str:
    return " ".join(storable(mended(text), " ").split())[:_MAX_TITLE]


def save_repaired(file: Path, target: Path) -> None:
    """MuPDF would otherwise search the whole file again each time that a page is drawn."""
    with pdf_pages.open_pdf(file) as document:
        document.save(target, no_new_id=True)
