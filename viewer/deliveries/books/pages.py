"""Reads a book's page files. A bad one becomes a finding, and never stops the rest."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from viewer.deliveries.findings import Finding
from viewer.deliveries.survey import problem_unless_gone, read_limited
from viewer.formats.pagenames import PageName
from viewer.media import direction, page_pictures, scans
from viewer.media.examining import Measured, convert_master, measure_master, measure_pdf
from viewer.media.isolation import run_isolated
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__ = [
    "MOST_IMAGE_BYTES", "MOST_TEXT_BYTES", "PageImage", "damage_finding", "extra_pages_finding", "is_master",
    "page_image", "read_page_file", "reading_direction", "text_finding",
]  # fmt: skip

MOST_IMAGE_BYTES = 2 * 1024**3
MOST_TEXT_BYTES = 1024**2
_SAMPLED_PAGES = 15
# A file, and the index of a page in it.
StoredPage = tuple[Path, int]


class PageImage(NamedTuple):
    """A page's service PDF. A damaged one keeps its bytes, if it has any, and has no scan."""

    pdf: bytes | None
    scan: scans.Scan | None
    damage: Message | None = None


def is_master(file: Path) -> bool:
    return file.suffix.strip().lower() != ".pdf"


def read_page_file(file: Path, most_bytes: int) -> bytes:
    """Raises `Problem` for one bad file, but `OSError` if its whole disk has gone."""
    with problem_unless_gone(file):
        return read_limited(file, most_bytes)


def page_image(file: Path, data: bytes) -> PageImage:
    answer: Measured | Problem
    try:
        answer = run_isolated(decoder_of(file, converts=True), data)
    except Problem as problem:
        answer = problem
    return as_page_image(file, data, answer)


def decoder_of(file: Path, *, converts: bool) -> Callable[[bytes], Measured]:
    return (convert_master if converts else measure_master) if is_master(file) else measure_pdf


def as_page_image(file: Path, data: bytes, answer: Measured | Problem) -> PageImage:
    if isinstance(answer, Problem):
        return PageImage(None if is_master(file) else data, None, answer.message)
    return PageImage(answer.pdf or data, answer.scan)


def damage_finding(identifier: str, file: Path, cause: Message) -> Finding:
    message = Message.coded(
        Code.PAGE_DAMAGED, "This page cannot be shown: {cause}. Ask the contractor for a sound copy.", cause=cause
    )
    return Finding("error", "page-unreadable", message, identifier, file)


def extra_pages_finding(identifier: str, file: Path, count: int) -> Finding:
    message = Message(
        "This file has {count} pages, and only the first is shown. Each page needs its own file.", count=count
    )
    return Finding("error", "pdf-many-pages", message, identifier, file)


def reading_direction(pages: Sequence[PageName], pdf_of: Callable[[PageName], bytes]) -> str:
    """`rtl` for vertical text, from a spread of text pages. Covers often have a vertical title either way."""
    return _direction(pages, lambda page: run_isolated(scans.render, pdf_of(page), "cover"))


def stored_direction(pages: Sequence[PageName], place_of: Callable[[PageName], StoredPage]) -> str:
    """Does as `reading_direction`, for pages that may be pictures or lie within one PDF."""
    return _direction(pages, lambda page: run_isolated(page_pictures.render_stored, *place_of(page), "cover"))


def _direction(pages: Sequence[PageName], picture_of: Callable[[PageName], Image.Image]) -> str:
    inside = [page for page in pages if page.place not in "AZ" and not page.inset]
    text = [page for page in inside if page.place == "T"] or inside
    # Steps of the golden ratio: however early the sampling stops, it has looked all through the book.
    spread = dict.fromkeys(text[int((0.5 + step * 0.618) % 1 * len(text))] for step in range(_SAMPLED_PAGES) if text)

    def pictures() -> Iterator[Image.Image]:
        for page in spread:
            try:
                yield picture_of(page)
            except (Problem, FileNotFoundError):
                continue

    return "rtl" if direction.reads_vertically(pictures()) else "ltr"


def text_finding(identifier: str, file: Path, cause: Message) -> Finding:
    return Finding(
        "error", "text-unreadable", Message("This page's text cannot be read: {cause}.", cause=cause), identifier, file
    )
