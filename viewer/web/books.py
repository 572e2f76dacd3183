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
from viewer.web.book_layout import layout_of
from viewer.web.context import database, described, link, public_address, readable
from viewer.web.lists import render_list
from viewer.web.pictures import page_url

blueprint = Blueprint("books", __name__)


@blueprint.get("/books")
def index() -> str:
    return render_list("books/list.html", "book", ("subject", "decade", "publisher"))


@blueprint.get("/books/<item_id>")
def show(item_id: str) -> str:
    book = described(Book, item_id)
    layout = layout_of(book)
    return render_template(
        "books/book.html",
        book=book,
        first_page=layout.names[0],
        labels=layout.labels,
        contents=layout.contents,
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
    layout = layout_of(book)
    # Names sort in reading order, and a large page's name finds its first part.
    wanted = str(PageName.parse(page) or abort(404))
    position = bisect_left(layout.names, wanted)
    if position == len(layout.names) or not layout.names[position].startswith(wanted):
        abort(404)
    volumes = list(books.volumes_of(database(), book))
    return render_template(
        "reader/reader.html",
        book=book,
        position=position,
        label=layout.labels[layout.names[position]],
        picture=page_url(book, layout.pages[position], "screen"),
        text=books.text_of(database(), book, layout.names[position]),
        next_volume=next(iter(volumes[[volume.key for volume in volumes].index(book.key) + 1 :]), None)
        if volumes
        else None,
        **layout._asdict(),
    )


@blueprint.get("/books/<item_id>/contents")
def contents(item_id: str) -> str:
    """A long table of contents, which the reader fetches once its first page is showing."""
    book = readable(Book, item_id)
    return render_template("reader/contents.html", book=book, **layout_of(book)._asdict())
