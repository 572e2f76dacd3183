"""What the reader needs of a whole book, kept ready because a long one takes a while to work out."""

from bisect import bisect_left
from typing import NamedTuple

from flask import current_app
from markupsafe import Markup

from viewer.collection import books
from viewer.collection.models import Book
from viewer.collection.revision import Memo, revision
from viewer.formats.folding import fold
from viewer.formats.pagenames import PageName
from viewer.media.sizes import HUGE_PIXELS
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
    # Each contents entry's page and index, in the order of the pages.
    entry_pages: list[tuple[str, int]]

    def entry_at(self, name: str, folded: str, offset: int) -> int | None:
        """Of several entries that begin on a page, gives the last whose heading stands before `offset`."""
        first, end = (bisect_left(self.entry_pages, (name, index)) for index in (0, len(self.contents)))
        here = [(folded.find(fold(self.contents[index].title)), index) for _, index in self.entry_pages[first:end]]
        if passed := [index for place, index in here if 0 <= place <= offset]:
            return passed[-1]
        # A heading that the OCR missed may be anywhere on the page.
        if here and here[0][0] < 0:
            return here[0][1]
        return self.entry_pages[first - 1][1] if first and name[0] != "Z" else None


def layout_of(book: Book, page_limit: int | None = None) -> BookLayout:
    """With `page_limit`, the book ends there. Its contents are still whole."""
    memo: Memo = current_app.extensions.setdefault("book_layouts", Memo(_BOOKS_KEPT))
    return memo.get(
        (revision(database()), book.key, current_language(), page_limit), lambda: _work_out(book, page_limit)
    )


def _work_out(book: Book, page_limit: int | None) -> BookLayout:
    pages, contents = books.pages_of(database(), book), books.contents_of(database(), book)
    names, labels = [page.name for page in pages], books.page_labels(pages, current_language())
    data = {
        "pages": [
            (page.name, label, page.printed, page.scan and drawing_of(page.scan), page.width, page.height)
            for page, label in zip(pages[:page_limit], labels, strict=False)
        ],
        "hugePixels": HUGE_PIXELS,
        "gaps": [
            {"before": bisect_left(names, str(PageName(gap.place, gap.first))), "text": say(notice), **gap._asdict()}
            for gap, notice in books.gaps_of(book)
            if page_limit is None or str(PageName(gap.place, gap.first)) < names[:page_limit][-1]
        ],
    }
    levels = max((entry.depth + 1 for entry in contents), default=0)
    script_data = current_app.jinja_env.call_filter("tojson", data)
    entry_pages = sorted((entry.page, index) for index, entry in enumerate(contents) if entry.page)
    by_name = dict(zip(names, labels, strict=True))
    return BookLayout(pages[:page_limit], names[:page_limit], by_name, contents, levels, script_data, entry_pages)


def place_words(label: str) -> str:
    return say("Page {number}", number=label) if label.isdecimal() else label
