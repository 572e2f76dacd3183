"""Turns rows that were pasted from a spreadsheet into the lines of `contents_text.py`."""

import csv
import re

from viewer.formats.numerals import whole_number
from viewer.formats.outline import Heading, infer_depths

__all__: list[str] = []

_HEADINGS = {
    "serial": "序号|serial_num",
    "number": "章节号?|章节编号|编号|节号|节次|chapter_num|number|no\\.?",
    "title": "章节名称?|章节标题|标题|题名|篇名|名称|目录|chapter_name|title",
    "author": "作者|责任者|author",
    "page": "页码?|页号|起始页码?|ppage_num|page",
    "level": "层级|级别|层次|level",
}
_BOOK_COLUMNS = {2: ("title", "page"), 3: ("number", "title", "page"), 4: ("number", "title", "author", "page")}
_SECTION_COLUMNS = {2: ("number", "title")}
_DEEPEST, _MOST_TITLE_ROWS = 20, 6
# A cell with a line break in it is copied within quotation marks.
_BROKEN_CELL = re.compile(r'(?m)(?:^|(?<=\t))"(?:[^"\t]|""){0,2000}"(?=\t|$)')


def with_pasted_rows(text: str, *, of_book: bool) -> str:
    """Other lines stay as they are."""
    lines = _BROKEN_CELL.sub(lambda cell: " ".join(cell[0].splitlines()), text).splitlines()
    cells = {at: _cells(line) for at, line in enumerate(lines) if "|" not in line and re.search(r"\S *\t", line)}
    if not cells:
        return text
    width = max(map(len, cells.values()))
    # The form has trimmed the text, and with it any empty cells at its very start.
    if 0 in cells:
        cells[0] = [""] * (width - len(cells[0])) + cells[0]
    header = next((at for at in list(cells)[:_MOST_TITLE_ROWS] if _columns_named(cells[at])), None)
    if header is None:
        columns = list((_BOOK_COLUMNS if of_book else _SECTION_COLUMNS).get(width, ()))
    else:
        columns = _columns_named(cells[header])
        # The headings go, with any title above them.
        lines[: header + 1] = [line if "|" in line else "" for line in lines[: header + 1]]
        cells = {at: row for at, row in cells.items() if at > header}
    if not columns:
        return text
    rows = {at: dict(zip(columns, row, strict=False)) for at, row in cells.items()}
    for (at, row), depth in zip(rows.items(), _depths(list(rows.values())), strict=True):
        if not of_book:
            row.setdefault("number", row.get("serial", ""))
        parts = (row.get(name, "").strip() for name in (_BOOK_COLUMNS[4] if of_book else _SECTION_COLUMNS[2]))
        lines[at] = "  " * depth + " | ".join(part.replace("｜", "¦") for part in parts).strip()
    return "\n".join(lines)


def _cells(line: str) -> list[str]:
    try:
        return next(csv.reader([line], csv.excel_tab))
    except csv.Error:
        return line.split("\t")


def _columns_named(row: list[str]) -> list[str]:
    """What each column holds, if this row is their headings."""
    named = [
        next((name for name, words in _HEADINGS.items() if re.fullmatch(words, "".join(cell.lower().split()))), "")
        for cell in row
    ]
    return named if "title" in named and len(set(named) - {""}) > 1 else []


def _depths(rows: list[dict[str, str]]) -> list[int]:
    """From a column of levels, or else from spaces before the text, or else from the numbering."""
    if any(row.get("level", "").strip() for row in rows):
        return [min(_DEEPEST, (whole_number(row.get("level", "").strip(" 级")) or 1) - 1) for row in rows]
    starts = [(row.get("number") or row.get("title", "")).replace("\u3000", "  ") for row in rows]
    indents = [(len(start) - len(start.lstrip())) // 2 for start in starts]
    if any(indents):
        return indents
    return infer_depths([Heading(row.get("number", "").strip(), row.get("title", "").strip()) for row in rows])
