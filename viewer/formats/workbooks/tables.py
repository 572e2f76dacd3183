"""Workbooks and CSV files, as people save them: in any format, with titles above the header, and empty rows."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from viewer.formats.encodings import GARBLED, decode
from viewer.formats.folding import fold
from viewer.formats.workbooks.grids import MAX_CELLS, NO_RESULT, Grid
from viewer.formats.workbooks.markup import read_markup
from viewer.formats.workbooks.xls import read_xls
from viewer.formats.workbooks.xlsx import read_values_only, read_xlsx
from viewer.messages import Message, Problem

__all__: list[str] = []

MOST_BYTES = 64 * 1024**2
MOST_CELLS = MAX_CELLS
HEADER_WITHIN = 30
# Any cell near the top is tried as a heading, and a long one would make the patterns crawl.
LONGEST_HEADING = 200
# The names that make a file on a disk worth opening as a workbook. Its content decides how it is read.
SUFFIXES = (".xlsx", ".xls", ".xlsm", ".xlsb", ".xltx", ".et", ".ett", ".ods", ".csv", ".tsv")
Sheet = list[list[str]]
_ZIP, _COMPOUND_FILE = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_DITTO = re.compile(r"""[(\[]?(?:同上[行条]?|同前|如上|见上|[〃々"“”↑]{1,2}|''|′′|ditto)[)\]]?[.。]?""")
_NOTE = re.compile(
    r"(?:注意?|附注|备注|说明|填[表写]说明)\d?:"
    "|(?:以[上下]|上述|下列|本[表批次]|所有|全部|其余|除|[※*]).*(?:限|馆内|不得|授权)"
)
_TOTAL = re.compile(
    r"(?:[合总共小累]计|总[数和量]|汇总|[填制]表人|(?:grand|sub)?total|sum)(?:[:(\d]|$)"
    r"|(?:以上|本[批表])?(?:共计?|[合总]计)有?\d+[册种本门部条个项](?:$|[,。;(\d]|图书|课程|资源)"
    "|(?:[填制]表|填报|审核|校对|经办|联系)(?:人员?|单位|日期|时间)?:"
)
_LIMIT_IN_A_NAME = re.compile(
    "(?:仅限?|只限?|(?<!不)限)[供于在]?(?:馆内|局域网)|不[可得]?(?:公开|上网)"
    "|(?:^|[(/])(?:馆内|局域网)(?=(?:使用|阅览|发布)?(?:部分|资源|图书|课程)?(?:$|[)/]))"
)


class TableRow(NamedTuple):
    # As the spreadsheet numbers it.
    number: int
    # Each filled cell under its heading. Headings may repeat.
    cells: list[tuple[str, str]]


@dataclass
class SheetRow:
    """A `TableRow`, with its comments and the cells that cannot be trusted."""

    number: int
    cells: list[tuple[str, str]]
    # Pairs of a heading and why its cell cannot be trusted.
    flaws: list[tuple[str, Message]] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)


@dataclass
class Table:
    """All that a workbook says: the rows under its headers, and everything else."""

    # Empty if no sheet has a header.
    headings: list[str] = field(default_factory=list)
    rows: list[SheetRow] = field(default_factory=list)
    # The filled cells of each other row: titles, footnotes, totals and sheets with no header.
    notes: list[list[str]] = field(default_factory=list)
    # False if number formats and error values could not be seen.
    is_exact: bool = True


def read_sheets(data: bytes) -> dict[str, Sheet]:
    """Goes by the content, because a file's suffix often lies."""
    if not data.startswith((_ZIP, _COMPOUND_FILE)):
        text = decode(data)
        return dict(read_markup(data, text) or {"": _read_csv(text)})
    try:
        return dict(read_xlsx(data) if data.startswith(_ZIP) else _read_compound_file(data))
    except (Problem, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # One reader is in Rust, and its panics are no `Exception`.
        raise Problem(Message("it is damaged, cut short or locked by a password ({cause})", cause=str(error))) from None


def _read_compound_file(data: bytes) -> dict[str, Grid]:
    try:
        return read_xls(data)
    except (Problem, MemoryError):
        raise
    except Exception:  # xlrd refuses some files that other programs write and that Excel opens.
        return read_values_only(data)


def _read_csv(text: str) -> Grid:
    stated = re.match(r"sep=(.)\n", text)

    def rows(source: str, separator: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(source), delimiter=separator, skipinitialspace=True)

    def fit(separator: str) -> tuple[int, int]:
        # The right separator gives many rows of one width. Values hold semicolons too, but unevenly.
        widths = [len(row) for row in list(rows(text[:20_000], separator))[:HEADER_WITHIN] if len(row) > 1]
        return max(((widths.count(width), width) for width in widths), default=(0, 0))

    grid = Grid()
    try:
        found = rows(text[stated.end() - 1 :], stated[1]) if stated else rows(text, max(",\t;|", key=fit))
        for row, cells in enumerate(found):
            for column, cell in enumerate(cells):
                if re.match(r"=(?:[A-Z.]+\(|\$?[A-Z]{1,3}\$?\d)", cell):
                    grid.flag(row, column, NO_RESULT)
                # Programs write ="0123" so that Excel keeps the zero.
                grid.put(row, column, cell[2:-1] if re.fullmatch('="[^"]*"', cell) else cell)
    except (csv.Error, ValueError) as error:
        raise Problem(Message("it is neither a workbook nor CSV ({cause})", cause=str(error))) from None
    return grid.squared()


def heading_key(heading: str) -> str:
    """A heading without the marks that forms add: * 课程名称（必填）： is 课程名称."""
    return re.sub(r"\(.*\)$|[*:_\-※★]", "", fold(heading[:LONGEST_HEADING]).rstrip("*:"))


def is_ditto(cell: str) -> bool:
    """Says whether a cell means the same as the one above, as 同上 and 〃 do."""
    return len(cell) < 12 and bool(_DITTO.fullmatch(fold(cell)))


def is_total(cell: str) -> bool:
    """Says whether a row that begins with this cell sums up or signs off a list."""
    return bool(_TOTAL.match(fold(cell[:20])))


def read_table(sheets: dict[str, Sheet], is_heading: Callable[[str], bool], least: int = 2) -> list[TableRow] | None:
    """The rows below the header, in every sheet that has one. None if no row has `least` known headings."""
    table = find_table(sheets, is_heading, least)
    return [TableRow(row.number, row.cells) for row in table.rows] if table.headings else None


def find_table(sheets: dict[str, Sheet], is_heading: Callable[[str], bool], least: int = 2) -> Table:
    """Sorts every filled cell into rows and notes. A header has `least` cells whose `heading_key` is known."""
    table = Table()
    for name, sheet in sheets.items():
        grid = sheet if isinstance(sheet, Grid) else Grid()
        table.is_exact &= grid.is_exact
        known = [sum(is_heading(heading_key(cell)) for cell in row if cell) for row in sheet[:HEADER_WITHIN]]
        top = known.index(max(known)) if max(known, default=0) >= least else len(sheet)
        # A tab that is called 仅限馆内 says so of each of its rows.
        of_each = [found[0].lstrip("(/")] if (found := _LIMIT_IN_A_NAME.search(fold(name))) else []
        of_notes = of_each if top == len(sheet) else []
        table.notes += [of_notes + [cell for cell in row if cell] for row in sheet[:top] if any(row)]
        table.notes += [[text] for (row, _), text in grid.comments.items() if row <= top]
        if top < len(sheet):
            first = len(table.rows)
            _add_rows(table, sheet, top, grid)
            for added in table.rows[first:]:
                added.comments += of_each
    return table


def _add_rows(table: Table, sheet: Sheet, top: int, grid: Grid) -> None:
    header = sheet[top]
    if GARBLED in "".join(header):  # The column that would be passed over may be the one for rights.
        raise Problem(Message("its header, in row {row}, has characters that could not be decoded", row=top + 1))
    table.headings += [heading for heading in dict.fromkeys(header) if heading and heading not in table.headings]
    above: dict[int, tuple[str, Message | None]] = {}
    for index, cells in enumerate(sheet[top + 1 :], top + 1):
        filled = [cell for cell in cells if cell]
        comments = [text for column in range(len(cells)) if (text := grid.comments.get((index, column)))]
        # Long lists repeat their header, and forms end with a total or a line of instructions.
        is_note = len(filled) == 1 and _NOTE.match(fold(filled[0]))
        if not filled or cells == header or is_note or is_total(filled[0]):
            table.notes += [[text] for text in comments] + ([filled] if filled and cells != header else [])
            continue
        row = SheetRow(index + 1, [], comments=comments)
        for column, cell in enumerate(cells):
            heading, flaw = header[column] if column < len(header) else "", grid.flaws.get((index, column))
            if cell and is_ditto(cell):
                cell, flaw = above.get(column, (cell, Message("repeats a cell above, and there is none")))
            if cell or flaw:
                above[column] = cell, flaw
            if cell:
                row.cells.append((heading, cell))
            if flaw:
                row.flaws.append((heading, flaw))
        table.rows.append(row)
