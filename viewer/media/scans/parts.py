"""Draws part of a very large scan. MuPDF decodes most codings by rows, and OpenJPEG a JPEG 2000 by area."""

import functools
from pathlib import Path

import pymupdf
from PIL import ExifTags, Image

from viewer.media import openjpeg
from viewer.media.scans import pdf_pages
from viewer.media.scans.fast_path import decode_plain_page, is_plain_page
from viewer.media.scans.resolution import pixel_size

__all__: list[str] = []


@functools.lru_cache(maxsize=64)
def measure(file: Path, index: int) -> tuple[tuple[int, int], bool]:
    """Gives the scan's size, and whether a part can be drawn without holding the whole."""
    if file.suffix != ".pdf":
        with Image.open(file) as image:
            is_plain = image.format == "JPEG" and image.mode in ("L", "RGB")
            return image.size, is_plain and image.getexif().get(ExifTags.Base.Orientation, 1) == 1
    with pdf_pages.open_page(file, index) as page:
        drawn = pdf_pages.traced_page(page)
        is_by_rows = not any(placed.jpeg2000 for placed in drawn.placements)
        return pixel_size(page.rect, drawn), is_by_rows or (openjpeg.is_available() and is_plain_page(drawn))


def draw_part(
    file: Path, index: int, box: tuple[int, int, int, int], size: tuple[int, int], halvings: int = 0
) -> Image.Image:
    """`box` is in the scan's pixels. `size` needs no more than those, halved so many times."""
    (width, height), _ = measure(file, index)
    part = pymupdf.Rect(box[0] / width, box[1] / height, box[2] / width, box[3] / height)
    with pdf_pages.as_problems(), pymupdf.open(file) as document:
        page = document[index]
        image = decode_plain_page(pdf_pages.traced_page(page), halvings, part) if document.is_pdf else None
        image = image or _draw_by_rows(page, part, size)
    pymupdf.TOOLS.store_shrink(100)
    return image if image.size == size else image.resize(size, Image.Resampling.LANCZOS)


def _draw_by_rows(page: pymupdf.Page, part: pymupdf.Rect, size: tuple[int, int]) -> Image.Image:
    clip = part * pymupdf.Matrix(page.rect.width, page.rect.height)
    drawn = page.get_pixmap(matrix=pymupdf.Matrix(size[0] / clip.width, size[1] / clip.height), clip=clip)
    return Image.frombytes("RGB", (drawn.width, drawn.height), drawn.samples_mv)
