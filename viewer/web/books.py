"""Books: the list, a book's own page, and the reader."""

import datetime
from bisect import bisect_left

from flask import Blueprint, abort, redirect, render_template, url_for
from werkzeug.wrappers import Response

from viewer.collection import books
from viewer.collection.citation import citation
from viewer.collection.models import Book
from viewer.formats.numerals import whole_number
from viewer.formats.pagenames import PageName
from viewer.web import arguments
from viewer.web.context import database, described, link, public_address, readable
from viewer.web.language import current_language, say
from viewer.web.lists import render_list
from viewer.web.pictures import VERSION_LENGTH, page_url

blueprint = Blueprint("books", __name__)


@blueprint.get("/books")
def index() -> str:
    return render_list("books/list.html", "book", ("subject", "decade", "publisher"))


@blueprint.get("/books/<item_id>")
def show(item_id: str) -> str:
    book = described(Book, item_id)
    pages = books.pages_of(database(), book)
    return render_template(
        "books/book.html",
        book=book,
        first_page=pages[0].name,
        labels=dict(zip((page.name for page in pages), books.page_labels(pages, current_language()), strict=True)),
        contents=books.contents_of(database(), book),
        volumes=books.volumes_of(database(), book),
        gaps=[notice for _, notice in books.gaps_of(book)],
        citation=citation(book, public_address(url_for("books.show", item_id=book.id)), datetime.date.today()),
    )


@blueprint.get("/books/<item_id>/read")
def open_at(item_id: str) -> Response:
    """The first page, or the one printed with the number in `?printed=`."""
    pages = books.pages_of(database(), readable(Book, item_id))
    wanted = str(whole_number(arguments.text("printed")))
    page = next((page for page in pages if page.name[0] == "T" and page.printed == wanted), pages[0])
    return redirect(link("books.read", item_id=item_id, page=page.name))


@blueprint.get("/books/<item_id>/read/<page>")
def read(item_id: str, page: str) -> str:
    book = readable(Book, item_id)
    pages = books.pages_of(database(), book)
    names = [row.name for row in pages]
    # Names sort in reading order, and a large page's name finds its first part.
    wanted = str(PageName.parse(page) or abort(404))
    position = bisect_left(names, wanted)
    if position == len(names) or not names[position].startswith(wanted):
        abort(404)
    labels = books.page_labels(pages, current_language())
    volumes = list(books.volumes_of(database(), book))
    return render_template(
        "reader/reader.html",
        book=book,
        pages=pages,
        position=position,
        label=labels[position],
        labels=dict(zip(names, labels, strict=True)),
        picture=page_url(book, pages[position], "screen"),
        text=books.text_of(database(), book, names[position]),
        contents=books.contents_of(database(), book),
        next_volume=next(iter(volumes[volumes.index(book) + 1 :]), None) if volumes else None,
        page_data=[
            (row.name, label, row.printed, row.scan and row.scan[:VERSION_LENGTH], row.width, row.height)
            for row, label in zip(pages, labels, strict=True)
        ],
        gap_data=[
            {"before": bisect_left(names, str(PageName(gap.place, gap.first))), "text": say(notice), **gap._asdict()}
            for gap, notice in books.gaps_of(book)
        ],
    )
