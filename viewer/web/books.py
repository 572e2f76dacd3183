"""Books: the list, a book's own page, and the reader."""

import datetime
from bisect import bisect_left

from flask import Blueprint, abort, redirect, render_template, url_for
from werkzeug.wrappers import Response

from viewer.collection import books
from viewer.collection.citation import citation
from viewer.collection.copying import pages_to_copy
from viewer.collection.kinds import KINDS
from viewer.collection.models import Book
from viewer.collection.ocr.places import pages_with_places
from viewer.collection.search.text import Hit
from viewer.formats.numerals import whole_number
from viewer.formats.pagenames import PageName
from viewer.media.sizes import PHONE
from viewer.web import arguments
from viewer.web.book_layout import layout_of, place_words
from viewer.web.context import (
    database,
    described,
    in_kiosk,
    library,
    link,
    may_read,
    page_limit,
    public_address,
    readable,
    readable_in_part,
)
from viewer.web.kept_pages import filled, kept_page, slot
from viewer.web.kinds import Shown
from viewer.web.language import say
from viewer.web.lists import render_list
from viewer.web.pictures import page_url
from viewer.web.search import marked
from viewer.web.templating import this_page

__all__ = ["blueprint", "contents", "index", "open_at", "read", "show"]

blueprint = Blueprint("books", __name__)


@blueprint.get("/books")
def index() -> str:
    return render_list("books/list.html", "book", KINDS["book"].browsing.facets)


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
    """The first page, or the one printed with the number in `?printed=`: that in the numbering of `?from=`, if any."""
    pages, typed = layout_of(readable_in_part(Book, item_id)).pages, arguments.text("printed")[:12]
    here = next((page for page in pages if page.name == arguments.text("from")), None)
    found = books.printed_page(pages, str(whole_number(typed) or typed), here)
    missing = typed if typed and not found else None
    return redirect(link("books.read", item_id=item_id, page=(found or here or pages[0]).name, missing=missing))


@blueprint.get("/books/<item_id>/read/<page>")
def read(item_id: str, page: str) -> str:
    book = readable_in_part(Book, item_id)
    layout = layout_of(book)
    # Names sort in reading order, and a large page's name finds its first part.
    wanted = str(PageName.parse(page) or abort(404))
    position = bisect_left(layout.names, wanted)
    if position == len(layout.names) or not layout.names[position].startswith(wanted):
        abort(404)
    readable(Book, item_id, layout.names[position])
    names, picture = layout.names[: page_limit(book)], page_url(book, layout.pages[position], "screen")
    is_last, missing = position == len(names) - 1, arguments.text("missing")[:12]
    here = {
        "position": position,
        "name": names[position],
        "notice": say("This book has no page {number}.", number=missing) if missing else "",
        "label": layout.labels[names[position]],
        "picture": picture,
        "phone_picture": page_url(book, layout.pages[position], PHONE),
        "text": books.text_of(database(), book, names[position]) or "",
        "previous": names[max(position - 1, 0)],
        "next": names[position if is_last else position + 1],
        "address": this_page(plain=None),
    }
    settings = library().settings
    variant = "reader", book.key, bool(picture), is_last, settings.suggestions_off, settings.download_pages
    frame = kept_page(variant, lambda: _reader(book, bool(picture), is_last))
    return filled(frame, here)


def _reader(book: Book, has_picture: bool, is_last: bool) -> str:
    """Gives the reader's page, with a slot for each thing that differs between a book's pages."""
    volumes = list(books.volumes_of(database(), book))
    later = volumes[[volume.key for volume in volumes].index(book.key) + 1 :] if volumes else []
    return render_template(
        "reader/reader.html",
        book=book,
        slot=slot,
        has_picture=has_picture,
        is_last=is_last,
        takes_suggestions=may_read(book) and not (library().settings.suggestions_off or in_kiosk()),
        citation=citation(book, "{address}", datetime.date.today(), pages="{pages}"),
        address=public_address(url_for("books.open_at", item_id=book.id)),
        pages_to_copy=0 if in_kiosk() else pages_to_copy(database(), book, library().settings),
        next_volume=later[0] if later else None,
        is_trial=not may_read(book),
        **layout_of(book, page_limit(book))._asdict(),
    )


@blueprint.get("/books/<item_id>/contents")
def contents(item_id: str) -> str:
    """A long table of contents, which the reader fetches once its first page is showing."""
    book = readable_in_part(Book, item_id)
    return render_template("reader/contents.html", book=book, **layout_of(book)._asdict())


def place_path(book: Book, at: str) -> str | None:
    page = PageName.parse(at)
    return url_for("books.read", item_id=book.id, page=str(page)) if page else None


def shown_hits(book: Book, hits: list[Hit], query: str) -> list[Shown]:
    layout = layout_of(book)
    placed = pages_with_places(database(), book, [hit.page or "" for hit in hits])
    shown = []
    for hit in hits:
        name = hit.page or ""
        index = layout.entry_at(name, hit.folded, hit.offset)
        entry = None if index is None else layout.contents[index]
        place = place_words(layout.labels[name])
        chapter = entry and entry.heading
        strip = url_for("page_words.strip", item_id=book.id, name=name, q=query, expand=1)
        shape = "" if name not in placed else "column" if book.direction == "rtl" else "row"
        url = link("books.read", item_id=book.id, page=name, q=query)
        shown.append(Shown(url, place, chapter, marked(hit), strip, shape))
    return shown
