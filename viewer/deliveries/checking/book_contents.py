"""One book's catalog and struct rows: their form, and their printed page numbers."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from viewer.deliveries.books import structure
from viewer.deliveries.books.sources import Sources
from viewer.formats.numerals import CHINESE_NUMBER, whole_number
from viewer.formats.pagenames import PageName
from viewer.formats.tables import Row

__all__: list[str] = []

_ROMAN = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}
_COUNT_COLUMNS = {"B": "preface1_num", "C": "content_num", "D": "preface2_num", "Y": "appendix_num"}


def printed_number(text: str) -> int | None:
    """Reads (3), 十三 or Ⅳ. None for anything with two numbers, such as 3-12."""
    plain = unicodedata.normalize("NFKC", text).lower().strip("()[]〔〕【】·.…-— 第页頁")
    if re.fullmatch("[ivxlc]{1,9}", plain):
        values = [_ROMAN[letter] for letter in plain]
        return sum(-value if value < later else value for value, later in zip(values, [*values[1:], 0], strict=True))
    return whole_number(plain) if re.fullmatch(rf"[\d.]+|{CHINESE_NUMBER}", plain) else None


def faulty_rows(rows: Sequence[Row]) -> Iterator[str]:
    """Gives rows that repeat, lack a title, or break the standard's numbering and codes."""
    serials = [number for row in rows if (number := whole_number(row.get("serial_num"))) is not None]
    yield from (f"serial_num {number} ×{count}" for number, count in Counter(serials).items() if count > 1)
    if len(set(serials)) == len(rows) and sorted(serials) != list(range(1, len(rows) + 1)):
        yield f"serial_num {min(serials)}–{max(serials)} ≠ 1–{len(rows)}"
    seen: dict[tuple[str, ...], str | None] = {}
    for row in rows:
        serial, kind = row.get("serial_num"), whole_number(row.get("page_prop"))
        entry = tuple(
            row.get(name, "") for name in ("chapter_num", "chapter_name", "page_place", "ppage_num", "author")
        )
        if not any(entry[:2]) and kind != 2:
            yield f"{serial}: chapter_name —"
        elif seen.setdefault(entry, serial) != serial:
            yield f"{serial} = {seen[entry]} {entry[1]}"
        if kind and (kind > 2 or whole_number(serial) != min(serials, default=None)):
            yield f"{serial}: page_prop {kind}"


def misnumbered_entries(sources: Sources, pages: Sequence[PageName]) -> Iterator[str]:
    """Gives entries that lead to a page with another printed number than the one that they state."""
    printed = {page.whole: text for page, text in zip(pages, structure.printed_numbers(sources, pages), strict=True)}
    for row in sources.tables.get("catalog", []):
        page = structure.named_page(row)
        stated, real = printed_number(row.get("page_num", "")), printed_number((page and printed.get(page)) or "")
        # Front and back matter often number each piece from 1 again.
        if (
            page
            and stated
            and real
            and stated != real
            and (page.place in "TY" or stated > real)
            and (page.place == "T" or stated > page.number)
        ):
            yield f"{page} {row.get('chapter_name', '')} ({row['page_num']} ≠ {real})"


def wrong_start_pages(row: Row, pages: Collection[PageName], lost: Collection[PageName]) -> Iterator[str]:
    text = [page.number for page in pages if page.place == "T" and not page.inset]
    stated = row.get("text_start_page")
    firsts = {
        min(text, default=0),
        *(page.number for page in lost if page.place == "T" and page.number < min(text, default=0)),
    }
    if text and (not stated or printed_number(stated) not in firsts):
        yield f"text_start_page {stated or '—'} ≠ {min(text)}"
    for place, column in structure.START_COLUMNS.items():
        if printed_number(row.get(column, "")) and whole_number(row.get(_COUNT_COLUMNS[place])) == 0:
            yield f"{column} {row[column]}, {_COUNT_COLUMNS[place]} 0"
