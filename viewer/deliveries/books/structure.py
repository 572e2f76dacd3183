"""A book's contents, printed page numbers and missing pages, from its tables and the pages really there."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from viewer.deliveries.books.sources import Sources
from viewer.deliveries.findings import Finding, some_of
from viewer.formats.numerals import whole_number
from viewer.formats.outline import Heading, infer_depths
from viewer.formats.pagenames import PLACES, PageName
from viewer.formats.tables import Row
from viewer.messages import Message

__all__ = ["Entry", "Gap", "contents", "findings", "gaps", "printed_numbers"]

_NO_CONTENTS = 2
START_COLUMNS = {
    "B": "preface1_start_page",
    "C": "content_start_page",
    "D": "preface2_start_page",
    "Y": "appendix_start_page",
}
_ROMAN = (("c", 100), ("xc", 90), ("l", 50), ("xl", 40), ("x", 10), ("ix", 9), ("v", 5), ("iv", 4), ("i", 1))


class Entry(NamedTuple):
    number: str | None
    title: str
    author: str | None
    depth: int
    # Where the row says it is, and the page that answers to that, if any.
    named: PageName | None
    page: PageName | None


class Gap(NamedTuple):
    """A run of pages that the book does not have."""

    place: str
    first: int
    last: int
    # True if the original lacks them; False if they are just not on the disk.
    lost: bool


def contents(sources: Sources, pages: Sequence[PageName]) -> list[Entry]:
    rows = [row for row in sources.tables.get("catalog", []) if _is_entry(row)]
    rows.sort(key=_serial_number)
    named = [named_page(row) for row in rows]
    first_parts = {page.whole: page for page in reversed(pages)}
    depths = infer_depths(
        [
            Heading(row.get("chapter_num", ""), row.get("chapter_name", ""), page is None or page.place == "T")
            for row, page in zip(rows, named, strict=True)
        ]
    )
    return [
        Entry(
            row.get("chapter_num"),
            row.get("chapter_name", ""),
            row.get("author"),
            depth,
            page,
            page and first_parts.get(page),
        )
        for row, page, depth in zip(rows, named, depths, strict=True)
    ]


def _is_entry(row: Row) -> bool:
    marked_empty = whole_number(row.get("page_prop")) == _NO_CONTENTS or row.get("chapter_name") in ("无目录", "無目錄")
    return not marked_empty and ("chapter_name" in row or "chapter_num" in row)


def _serial_number(row: Row) -> float:
    number = whole_number(row.get("serial_num"))
    return float("inf") if number is None else number


def _place(text: str | None) -> str:
    return unicodedata.normalize("NFKC", text or "T").strip().upper()[:1]


def named_page(row: Row) -> PageName | None:
    number, place = row.get("ppage_num", ""), _place(row.get("page_place"))
    if not number and place == "T":
        number = row.get("page_num", "")
    whole = whole_number(number)
    return PageName.parse(number) or PageName.parse(place + (number if whole is None else str(whole)))


def printed_numbers(sources: Sources, pages: Sequence[PageName]) -> list[str | None]:
    """Text pages are named by their printed number. Others have one only if `struct` says where theirs start."""
    firsts = {page.place: page.number for page in reversed(pages)}
    numbers: list[str | None] = []
    for page in pages:
        start = sources.first("struct").get(START_COLUMNS.get(page.place, ""), "")
        if page.inset:
            numbers.append(None)
        else:
            numbers.append(
                str(page.number) if page.place == "T" else _count_on(start, page.number - firsts[page.place])
            )
    return numbers


def _count_on(start: str, steps: int) -> str | None:
    if number := whole_number(start):
        return str(number + steps)
    plain = unicodedata.normalize("NFKC", start).strip()
    number = (
        next((n for n in range(1, 100) if _roman(n) == plain.lower()), None)
        if re.fullmatch("(?i)[ivxl]+", plain)
        else None
    )
    if number is None or number + steps > 399:
        return None
    return _roman(number + steps).upper() if plain.isupper() else _roman(number + steps)


def _roman(number: int) -> str:
    letters = ""
    for letter, value in _ROMAN:
        count, number = divmod(number, value)
        letters += letter * count
    return letters


def gaps(sources: Sources, pages: Sequence[PageName]) -> list[Gap]:
    """What `lostpage` lists, and any other jump in the numbering."""
    found: list[Gap] = []
    for place in PLACES:
        present = sorted({page.number for page in pages if page.place == place and not page.inset})
        lost: set[int] = set()
        for row in sources.tables.get("lostpage", []):
            before, count = whole_number(row.get("lost_text_page")), whole_number(row.get("lostpage_num")) or 1
            if before is not None and _place(row.get("lostpage_place")) == place:
                # The column is the page before the gap, but some contractors give the first page of it.
                first = before + 1 if before in present or before == 0 or before - 1 not in present else before
                lost.update(range(first, min(first + count, 100_000)))
        lost.difference_update(present)
        absent = lost.union(*(range(low + 1, high) for low, high in pairwise(present)))
        for number in sorted(absent):
            if found and found[-1] == Gap(place, found[-1].first, number - 1, number in lost):
                found[-1] = found[-1]._replace(last=number)
            else:
                found.append(Gap(place, number, number, number in lost))
    return found


def findings(
    identifier: str, sources: Sources, pages: Sequence[PageName], entries: list[Entry], database: Path | None
) -> list[Finding]:
    """Where the tables and the pages disagree in ways that a reader will meet."""
    found, lacking = [], gaps(sources, pages)

    def in_a_gap(page: PageName | None) -> bool:
        return any(page and gap.place == page.place and gap.first <= page.number <= gap.last for gap in lacking)

    if sources.row.get("record_id") and not sources.record and not sources.rights().restriction:
        message = Message("Its CNMARC record was not found, so it has no summary and counts as open to the internet.")
        found.append(Finding("note", "record-missing", message, identifier))
    if not sources.first("book"):
        message = Message("No database has a row for this book, so it is described from its bookinfo.txt alone.")
        found.append(Finding("warning", "book-not-listed", message, identifier, database))
    if nowhere := [
        f"{entry.title} ({entry.named or '?'})" for entry in entries if not entry.page and not in_a_gap(entry.named)
    ]:
        message = Message("Contents entries that point to no page: {entries}.", entries=some_of(nowhere))
        found.append(Finding("error", "contents-nowhere", message, identifier, database, tuple(nowhere)))
    absent = [gap for gap in lacking if not gap.lost]
    if runs := [
        " – ".join(dict.fromkeys(str(PageName(gap.place, n)) for n in (gap.first, gap.last))) for gap in absent
    ]:
        message = Message("Pages are missing that the lostpage table does not list: {pages}.", pages=some_of(runs))
        names = (str(PageName(gap.place, number)) for gap in absent for number in range(gap.first, gap.last + 1))
        found.append(Finding("error", "pages-missing", message, identifier, cases=tuple(names)))
    return found
