"""A page's PDF: what it holds, and its picture at a given size."""

import contextlib
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pymupdf
from PIL import Image
from pymupdf import mupdf

from viewer.formats.memory import raise_if_out_of_memory
from viewer.media import jpeg2000
from viewer.media.images import MOST_PIXELS
from viewer.media.scans.fast_path import decode_plain_page
from viewer.media.scans.gbk_fonts import mend_fonts
from viewer.media.scans.resolution import dots_per_inch, pixel_size
from viewer.media.scans.trace import Drawn, trace
from viewer.media.sizes import halved, halvings_for
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []

pymupdf.TOOLS.mupdf_display_errors(False)
LOCKED = Message.coded(Code.PDF_LOCKED, "the PDF is locked by a password")
_MAX_PIXELS_KEPT = 16_000_000
_pixels_kept = 0


@dataclass(frozen=True)
class Scan:
    """The page as it is shown, in pixels at its own resolution."""

    width: int
    height: int
    pdf_pages: int = 1
    has_text: bool = False


def probe(data: bytes) -> Scan:
    """Measures a page without decoding it, unless it looks damaged. Raises `Problem` if it is."""
    with open_page(data) as page:
        return probe_page(page)[0]


def probe_page(page: pymupdf.Page) -> tuple[Scan, Drawn]:
    drawn = traced_page(page)
    plain = None if page.parent.is_repaired or drawn.hides_pictures else drawn.plain_picture
    if plain and (packed := plain.jpeg2000 or plain.jpeg):
        check_stream(plain.coding, packed)
    else:
        _check_listed_images(page)
    return Scan(*pixel_size(page.rect, drawn), page.parent.page_count, drawn.has_text), drawn


def _check_listed_images(page: pymupdf.Page) -> None:
    """The trace lacks a picture that MuPDF could not open, or that another covers."""
    images = page.get_images()
    for xref, _, width, height, *_, coding in images:
        if width * height > MOST_PIXELS:
            raise Problem(Message("its picture has more than {pixels:,} pixels", pixels=MOST_PIXELS))
        _check_image(page.parent, xref, coding)
    if page.parent.is_repaired and not images and not page.get_bboxlog():
        raise Problem(Message("the file is cut short"))


def specification(data: bytes) -> tuple[float, int, str]:
    """The page's dots per inch, and the bits per component and coding of its main picture."""
    with open_page(data) as page:
        return specification_of(traced_page(page))


def specification_of(drawn: Drawn) -> tuple[float, int, str]:
    if not drawn.placements:
        return 0, 0, ""
    main = max(drawn.placements, key=lambda placed: (not placed.is_mask, placed.coverage, placed.width))
    header = jpeg2000.read_header(main.jpeg2000) if main.jpeg2000 else None
    return dots_per_inch(drawn), header.depth if header else main.depth, main.coding


def render(data: bytes | Path, size: str | int, index: int = 0) -> Image.Image:
    """At a named size, or halved so many times."""
    with open_page(data, index) as page:
        return render_page(page, size)


def render_page(page: pymupdf.Page, size: str | int, drawn: Drawn | None = None) -> Image.Image:
    drawn = drawn or traced_page(page)
    width, height = pixel_size(page.rect, drawn)
    halvings = size if isinstance(size, int) else halvings_for(width, height, size)
    target = halved(width, halvings), halved(height, halvings)
    image = decode_plain_page(drawn, halvings) or _draw(page, target)
    _release_memory(image.width * image.height)
    return image if image.size == target else image.resize(target, Image.Resampling.LANCZOS, reducing_gap=2)


def _release_memory(pixels: int) -> None:
    """MuPDF would keep 256 MB of decoded pictures. It can drop them only with the fonts, which are slow to read."""
    global _pixels_kept
    _pixels_kept += pixels
    if _pixels_kept > _MAX_PIXELS_KEPT:
        pymupdf.TOOLS.store_shrink(100)
        _pixels_kept = 0


@contextlib.contextmanager
def open_page(data: bytes | Path, index: int = 0) -> Iterator[pymupdf.Page]:
    with open_pdf(data) as document:
        # MuPDF would first list every page, which in a long book takes longer than drawing one.
        if isinstance(data, Path) and document.is_pdf:
            mupdf.pdf_set_page_tree_cache(mupdf.pdf_specifics(document.this), 0)
        yield document[index]


@contextlib.contextmanager
def open_pdf(data: bytes | Path) -> Iterator[pymupdf.Document]:
    """Of a path, only what is needed is read."""
    with as_problems(is_empty=not (data.stat().st_size if isinstance(data, Path) else data)):
        path, stream = (data, None) if isinstance(data, Path) else (None, data)
        with pymupdf.open(path, stream, filetype="pdf") as document:
            if document.needs_pass:
                raise Problem(LOCKED)
            yield document


@contextlib.contextmanager
def as_problems(*, is_empty: bool = False) -> Iterator[None]:
    try:
        yield
    except Problem:
        raise
    except Exception as error:  # MuPDF and Pillow raise many unrelated kinds for a bad file.
        raise_if_out_of_memory(error)
        raise Problem(
            Message("the file is empty") if is_empty else Message("the file is damaged, or is not a PDF")
        ) from None
    finally:
        pymupdf.TOOLS.reset_mupdf_warnings()  # They would pile up for as long as the process lives.


def _check_image(document: pymupdf.Document, xref: int, coding: str) -> None:
    """MuPDF draws a cut-off picture as blank or half a page, and says nothing."""
    if coding in ("JPXDecode", "DCTDecode"):
        check_stream(coding, document.xref_stream_raw(xref))
    elif document.is_repaired:
        pymupdf.TOOLS.reset_mupdf_warnings()
        pymupdf.Pixmap(document, xref)
        if re.search("premature|truncated|error", pymupdf.TOOLS.mupdf_warnings()):
            raise Problem(Message("the picture inside the PDF is cut short or damaged"))


def check_stream(coding: str, raw: bytes) -> None:
    """Decodes a JPEG or JPEG 2000 picture only if it does not end as it should."""
    try:
        if coding == "JPXDecode" and not jpeg2000.looks_whole(raw):
            jpeg2000.decode(raw, 0)
        elif coding == "DCTDecode" and b"\xff\xd9" not in raw[-64:]:
            Image.open(io.BytesIO(raw), formats=["JPEG"]).load()
    except (OSError, SyntaxError, ValueError) as error:
        raise_if_out_of_memory(error)
        raise Problem(Message("the picture inside the PDF is cut short or damaged")) from None


def traced_page(page: pymupdf.Page) -> Drawn:
    mend_fonts(page)
    drawn = trace(page)
    if drawn.largest_pixels > MOST_PIXELS:
        raise Problem(Message("its picture has more than {pixels:,} pixels", pixels=MOST_PIXELS))
    return drawn


def _draw(page: pymupdf.Page, size: tuple[int, int]) -> Image.Image:
    pymupdf.TOOLS.reset_mupdf_warnings()
    drawn = page.get_pixmap(matrix=pymupdf.Matrix(size[0] / page.rect.width, size[1] / page.rect.height), alpha=False)
    raise_if_out_of_memory(warnings := pymupdf.TOOLS.mupdf_warnings())
    if re.search("error|failed|cannot", warnings, re.IGNORECASE) and drawn.is_unicolor:
        raise Problem(Message("the picture inside the PDF is cut short or damaged"))
    return Image.frombytes("RGB", (drawn.width, drawn.height), drawn.samples)
