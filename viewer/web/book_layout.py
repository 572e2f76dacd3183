"""What the reader needs of a whole book, kept ready because a long one takes a while to work out."""

from bisect import bisect_left
from typing import NamedTuple

from flask import current_app
from markupsafe import Markup

from viewer.collection import books
from viewer.collection.models import Book
from viewer.collection.revision import Memo, revision
from viewer.formats.pagenames import PageName
from viewer.web.context import database
from viewer.web.language import current_language, say
from viewer.web.pictures import drawing_of

_BOOKS_KEPT = 64


class BookLayout(NamedTuple):
    pages: list[books.PageRow]
    names: list[str]
    labels: dict[str, str]
    contents: list[books.EntryRow]
    levels: int
    # The pages and gaps, as the reader's script takes them.
    script_data: Markup


def layout_of(book: Book) -> BookLayout:
    memo: Memo = current_app.extensions.setdefault("book_layouts", Memo(_BOOKS_KEPT))
    return memo.get((revision(database()), book.key, current_language()), lambda: _work_out(book))


def _work_out(book: Book) -> BookLayout:
    pages, contents = books.pages_of(database(), book), books.contents_of(database(), book)
    names, labels = [page.name for page in pages], books.page_labels(pages, current_language())
    data = {
        "pages": [
            (page.name, label, page.printed, page.scan and drawing_of(page.scan), page.width, page.height)
            for page, label in zip(pages, labels, strict=True)
        ],
        "gaps": [
            {"before": bisect_left(names, str(PageName(gap.place, gap.first))), "text": say(notice), **gap._asdict()}
            for gap, notice in books.gaps_of(book)
        ],
    }
    levels = max((entry.depth + 1 for entry in contents), default=0)
    script_data = current_app.jinja_env.call_filter("tojson", data)
    return BookLayout(pages, names, dict(zip(names, labels, strict=True)), contents, levels, script_data)


def place_words(label: str) -> str:
    return say("Page {number}", number=label) if label.isdecimal() else label
