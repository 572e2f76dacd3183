"""A run of a book's pages as a PDF, to save or print."""

import datetime
import io
import itertools
import re
import threading
from collections.abc import Sequence

from flask import Blueprint, send_file, url_for
from werkzeug.wrappers import Response

from viewer.collection import books
from viewer.collection.citation import citation
from viewer.collection.copying import pages_to_copy
from viewer.collection.models import Book
from viewer.collection.ocr.places import PageWords
from viewer.formats.page_lines import Box
from viewer.formats.placing import Place, boxes_of
from viewer.media.isolation import run_isolated
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.book_layout import BookLayout, layout_of
from viewer.web.context import database, library, public_address, readable, release_database
from viewer.web.errors import Refusal
from viewer.web.language import say
from viewer.web.limits import count_download
from viewer.web.page_words import page_words

__all__: list[str] = []

blueprint = Blueprint("page_downloads", __name__)
# Each process makes so many at once. Its other threads stay free for readers.
_MAKING = threading.BoundedSemaphore(2)


@blueprint.get("/books/<item_id>/pages.pdf")
def pdf(item_id: str) -> Response:
    book = readable(Book, item_id)
    if not (most := pages_to_copy(database(), book, library().settings)):
        raise Refusal(403, Message("This book's pages may not be saved or printed."))
    layout = layout_of(book)
    pages = _asked_pages(layout, most)
    count_download()
    words = [page_words(item_id, page.name) for page in pages]
    release_database()
    if not _MAKING.acquire(blocking=False):
        raise Refusal(429, Message("Other readers' pages are being prepared. Please try again in a moment."))
    try:
        data = _make_pdf(book, layout, pages, words)
    except Problem as problem:
        raise Refusal(500, Message("This picture cannot be shown: {cause}.", cause=problem.message)) from None
    finally:
        _MAKING.release()
    name = re.sub(r'[\x00-\x1f\\/:*?"<>|]', " ", f"{book.title[:60]} {_run_of(layout, pages)}.pdf")
    response = send_file(io.BytesIO(data), "application/pdf", not arguments.flag("inline"), name)
    response.headers["Cache-Control"] = "no-store"
    return response


def _asked_pages(layout: BookLayout, most: int) -> list[books.PageRow]:
    first, last = arguments.text("from"), arguments.text("to") or arguments.text("from")
    for name in (first, last):
        if name not in layout.labels:
            raise Refusal(404 if name else 400, Message("This book has no page {number}.", number=name[:20] or "?"))
    pages = layout.pages[layout.names.index(first) : layout.names.index(last) + 1]
    if not pages:
        raise Refusal(400, Message("The last page comes before the first."))
    if len(pages) > most:
        raise Refusal(400, Message("At most {count:page|pages} can be saved at once.", count=most))
    return pages


def _run_of(layout: BookLayout, pages: list[books.PageRow]) -> str:
    return "-".join(dict.fromkeys(layout.labels[page.name] for page in (pages[0], pages[-1])))


def _make_pdf(book: Book, layout: BookLayout, pages: list[books.PageRow], words: list[PageWords]) -> bytes:
    from viewer.media.page_pdfs import PdfPage, pdf_of

    def cited(run: list[books.PageRow]) -> str:
        address = public_address(url_for("books.read", item_id=book.id, page=run[0].name))
        return citation(book, address, datetime.date.today(), _run_of(layout, run))

    def sheet(page: books.PageRow, of_page: PageWords) -> PdfPage:
        if not (page.scan and page.width and page.height):
            return PdfPage(b"", 3, 4, [], f"{say('This page is damaged and cannot be shown.')} {cited([page])}")
        jpeg = library().pictures.jpeg(library().store.path(book.id, page.scan), page.scan, "large")
        lines = _lines(of_page.text or "", of_page.places(library()))
        return PdfPage(jpeg, page.width, page.height, lines, cited([page]))

    return run_isolated(pdf_of, list(map(sheet, pages, words)), book.title, cited(pages))


def _lines(text: str, places: Sequence[Place | None] | None) -> list[tuple[str, Box]]:
    """A character with no place goes with the one before it. With no places at all, the lines fill the page evenly."""
    if not (places and any(places)):
        rows = [row for row in text.splitlines() if row.strip()]
        step = 0.8 / max(len(rows), 20)
        return [(row, (0.1, 0.1 + n * step, 0.9, 0.1 + (n + 0.8) * step)) for n, row in enumerate(rows)]
    placed = [(index, place.line) for index, place in enumerate(places) if place]
    starts = [index for (_, before), (index, line) in itertools.pairwise(placed) if line != before]
    runs = itertools.pairwise([0, *starts, len(text)])
    lines = [(text[start:end].replace("\n", "").strip(), boxes_of(places, start, end)[0]) for start, end in runs]
    return [(words, box) for words, box in lines if words]
