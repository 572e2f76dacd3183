"""Draws part of a very large scan. MuPDF decodes a JPEG or a PDF's picture by rows, and keeps only that part."""

import functools
from pathlib import Path

import pymupdf
from PIL import ExifTags, Image

from viewer.media.scans import pdf_pages
from viewer.media.scans.resolution import pixel_size

__all__: list[str] = []


@functools.lru_cache(maxsize=64)
def measure(file: Path, index: int) -> tuple[tuple[int, int], bool]:
    """Gives the scan's size, and whether MuPDF can decode it by rows."""
    if file.suffix != ".pdf":
        with Image.open(file) as image:
            is_plain = image.format == "JPEG" and image.mode in ("L", "RGB")
            return image.size, is_plain and image.getexif().get(ExifTags.Base.Orientation, 1) == 1
    with pdf_pages.open_page(file, index) as page:
        drawn = pdf_pages.traced_page(page)
        return pixel_size(page.rect, drawn), not any(placed.jpeg2000 for placed in drawn.placements)


def draw_part(file: Path, index: int, box: tuple[int, int, int, int], size: tuple[int, int]) -> Image.Image:
    """`box` is in the scan's pixels."""
    whole, _ = measure(file, index)
    with pdf_pages.as_problems(), pymupdf.open(file) as document:
        page = document[index]
        clip = pymupdf.Rect(box) * pymupdf.Matrix(page.rect.width / whole[0], page.rect.height / whole[1])
        drawn = page.get_pixmap(matrix=pymupdf.Matrix(size[0] / clip.width, size[1] / clip.height), clip=clip)
        image = Image.frombytes("RGB", (drawn.width, drawn.height), drawn.samples_mv)
    pymupdf.TOOLS.store_shrink(100)
    return image if image.size == size else image.resize(size, Image.Resampling.LANCZOS)
