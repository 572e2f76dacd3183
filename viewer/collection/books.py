"""A stored book: its pages, contents, text, names and other volumes."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import bindparam, delete, insert, select, update
from sqlalchemy.orm import Session

from viewer.collection.models import PUBLISHED, Book, ContentsEntry, Item, Page, PageText
from viewer.collection.search.names import index_names
from viewer.deliveries.books.structure import Gap
from viewer.formats.pagenames import PageName
from viewer.messages import Message

__all__ = [
    "EntryRow", "PageRow", "contents_of", "find_page", "gaps_of", "index_book", "page_labels", "pages_of", "text_of",
    "volumes_of", "write_contents",
]  # fmt: skip


class PageRow(NamedTuple):
    name: str
    printed: str | None
    scan: str | None
    width: int | None
    height: int | None


class EntryRow(NamedTuple):
    number: str | None
    title: str
    author: str | None
    depth: int
    page: str | None

    @property
    def heading(self) -> str:
        return " ".join(filter(None, (self.number, self.title)))


_PAGE_ROWS = select(Page.name, Page.printed, Page.scan, Page.width, Page.height)


def pages_of(session: Session, book: Book) -> list[PageRow]:
    return list(
        map(PageRow._make, session.execute(_PAGE_ROWS.where(Page.item_key == book.key).order_by(Page.position)))
    )


def find_page(session: Session, book: Book, name: str) -> PageRow | None:
    row = (
        session.execute(_PAGE_ROWS.where(Page.item_key == book.key, Page.name == name)).first()
        if name.isprintable()
        else None
    )
    return PageRow._make(row) if row else None


# Built once: every page that is read asks for it.
_TEXT = select(PageText.text).join(Page).where(Page.item_key == bindparam("item_key"), Page.name == bindparam("name"))


def text_of(session: Session, book: Book, name: str) -> str | None:
    return session.connection().scalar(_TEXT, {"item_key": book.key, "name": name})


def contents_of(session: Session, book: Book) -> list[EntryRow]:
    entry = ContentsEntry
    columns = select(entry.number, entry.title, entry.author, entry.depth, entry.page)
    return list(
        map(EntryRow._make, session.execute(columns.where(entry.item_key == book.key).order_by(entry.position)))
    )


def write_contents(session: Session, book: Book, entries: Iterable[EntryRow]) -> None:
    session.execute(delete(ContentsEntry).where(ContentsEntry.item_key == book.key))
    if rows := [entry._asdict() | {"item_key": book.key, "position": n} for n, entry in enumerate(entries)]:
        session.connection().execute(insert(ContentsEntry), rows)


def index_book(session: Session, book: Book, other_authors: Iterable[str]) -> None:
    names: dict[str, list[str | None]] = {
        "title": [book.title, *book.description.get("other_titles", [])],
        "author": [book.author, *other_authors],
        "publisher": [book.publisher],
        "subject": book.description.get("subjects", []),
    }
    index_names(session, book, [(field, name) for field, listed in names.items() for name in listed])


def position_of(session: Session, book: Item, name: str) -> int | None:
    return session.scalar(select(Page.position).filter_by(item_key=book.key, name=name.replace("\0", " ")))


def volumes_of(session: Session, book: Book) -> Sequence[Book]:
    """The volumes of its work in order, itself among them, or none if it stands alone."""
    for column, work in ((Book.work_by_record, book.work_by_record), (Book.work_by_title, book.work_by_title)):
        if work:
            same = select(Book).where(column == work, Book.state == PUBLISHED)
            if len(volumes := session.scalars(same.order_by(Book.volume, Book.id)).all()) > 1:
                return volumes
    return []


def printed_page(pages: Sequence[PageRow], number: str, near: PageRow | None) -> PageRow | None:
    """Where each 卷 counts from 1, that in the numbering of `near`, or else in the closest. The text's comes first."""
    numbering, last, numberings = 0, 0, {}
    for page in pages:
        if page.name[0] == "T" and (printed := page.printed or "").isdecimal():
            numbering, last = numbering + (int(printed) < last), int(printed)
        numberings[page.name] = numbering
    here = numberings[near.name] if near else 0
    found = (page for page in pages if (page.printed or "").lower() == number.lower() != "")
    return min(found, key=lambda page: (page.name[0] != "T", abs(numberings[page.name] - here)), default=None)


def numbered_from(pages: Sequence[PageName], printed: Sequence[str | None], first: PageName) -> list[str | None]:
    """Gives the printed numbers if `first` is page 1. Earlier pages keep only a label such as ii."""
    numbers = itertools.count(1)
    return [
        str(next(numbers)) if page >= first and page.place == "T" else None if (label or "").isdecimal() else label
        for page, label in zip(pages, printed, strict=True)
    ]


def write_printed(session: Session, book: Book, first: int) -> None:
    """For a book whose pages are named by their order. `first` counts from 1, and 0 leaves the numbers as they came."""
    found = select(Page.key, Page.name, Page.printed).where(Page.item_key == book.key).order_by(Page.position)
    rows, printed = session.execute(found).all(), book.sources["printed"]
    if 0 < first <= len(rows):
        pages = [PageName.of(row.name) for row in rows]
        printed = numbered_from(pages, printed, pages[first - 1])
    changed = [{"key": row.key, "printed": new} for row, new in zip(rows, printed, strict=True) if new != row.printed]
    if changed:
        session.execute(update(Page), changed)


def page_labels(pages: Sequence[PageRow], language: str) -> list[str]:
    """What a reader calls each page: its printed number, or a name such as 封面 or 目录 2."""
    counts = Counter(page.name[0] for page in pages if page.name[7:] in ("00", "0001"))
    last = next((page.name for page in reversed(pages) if page.name[0] == "Z"), None)
    return [
        page.printed
        if page.printed and page.name[0] == "T" and len(page.name) == 9
        else _label(PageName.of(page.name), page.printed, counts[page.name[0]], page.name == last).say(language)
        for page in pages
    ]


def _label(page: PageName, printed: str | None, alike: int, last: bool) -> Message:
    if page.part:
        return Message("{page} (part {part})", page=_label(page.whole, printed, alike, last), part=page.part)
    if page.inset:
        return Message("Inset")
    if page.place == "T" and not printed:  # It comes before printed page 1.
        return Message("{place} {number}", place=_PLACE_NAMES["B"], number=page.number)
    if page.place == "T":
        return Message("{number}", number=page.number)
    if page.place == "A" and page.number <= 2:
        return Message("Cover") if page.number <= 1 else Message("Inside front cover")
    if page.place == "Z":
        return Message("Back cover") if last else Message("Inside back cover")
    if alike == 1 and not printed:
        return _PLACE_NAMES[page.place]
    return Message("{place} {number}", place=_PLACE_NAMES[page.place], number=printed or page.number)


_PLACE_NAMES = {
    "A": Message("Cover"),
    "B": Message("Front matter"),
    "C": Message("Contents"),
    "D": Message("Preliminaries"),
    "Y": Message("Back matter"),
    "Z": Message("Back cover"),
}


def gaps_of(book: Book) -> list[tuple[Gap, Message]]:
    """Each run of pages that the book lacks, and the words that announce it."""
    notices = []
    for gap in map(Gap._make, book.gaps):
        numbers = str(gap.first) if gap.first == gap.last else f"{gap.first}–{gap.last}"
        pages = (
            Message("page {numbers}", numbers=numbers)
            if gap.first == gap.last
            else Message("pages {numbers}", numbers=numbers)
        )
        if gap.place != "T":
            pages = Message("{place} {number}", place=_PLACE_NAMES[gap.place], number=numbers)
        lost, absent = (
            Message("The original lacks {pages}", pages=pages),
            Message("Not digitised: {pages}", pages=pages),
        )
        notices.append((gap, lost if gap.lost else absent))
    return notices
