"""Excel workbooks and CSV files, as people save them: with titles above the header, and empty rows."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from typing import Any, NamedTuple

from viewer.formats.encodings import GARBLED, decode
from viewer.formats.folding import fold
from viewer.formats.tables import cell_text
from viewer.messages import Message, Problem

MOST_BYTES = 64 * 1024**2
MOST_CELLS = 5_000_000
_MOST_UNPACKED_BYTES = 512 * 1024**2
HEADER_WITHIN = 30
# Any cell near the top is tried as a heading, and a long one would make the patterns crawl.
LONGEST_HEADING = 200
Sheet = list[list[str]]


class TableRow(NamedTuple):
    # As the spreadsheet numbers it.
    number: int
    # Each filled cell under its heading. Headings may repeat.
    cells: list[tuple[str, str]]


def read_sheets(data: bytes) -> dict[str, Sheet]:
    """Goes by the content, because a file's suffix often lies."""
    if not data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return {"": _read_csv(decode(data))}
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_size(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: _cells(workbook.get_sheet_by_name(name)) for name in workbook.sheet_names}
        if data.startswith(b"PK"):
            _restore_zeros(data, sheets)
        return sheets
    except (Problem, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The reader is in Rust, and its panics are no `Exception`.
        raise Problem(Message("it is damaged, cut short or locked by a password ({cause})", cause=str(error))) from None


def _cells(sheet: Any) -> Sheet:
    """A cell that is merged downwards speaks for each of its rows."""
    rows = [[cell_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if column < len(row) and any(row):
                row[column] = row[column] or rows[top][column]
    return rows


def _restore_zeros(data: bytes, sheets: dict[str, Sheet]) -> None:
    """To whoever typed them, 196011587 in the format 0000000000 is 0196011587, and 2023.1 in 0.00 is 2023.10."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    if not re.search(rb'formatCode="0[0.]|<xf [^>]*numFmtId="2"', styles):
        return
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()
            for texts, cells in zip(sheets[sheet.title], sheet.iter_rows(), strict=False):
                for column, cell in enumerate(cells[: len(texts)]):
                    form = re.fullmatch(r"(0+)(?:\.(0+))?(?:_.)?", cell.number_format or "")
                    if form and type(cell.value) in (int, float):
                        whole, point, decimals = texts[column].partition(".")
                        texts[column] = (
                            whole.zfill(len(form[1])) + point + decimals.ljust(len(form[2] or "") if point else 0, "0")
                        )


def _check_size(data: bytes) -> None:
    """One stray cell at XFD1048576 would make the reader fill a grid of that size."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise Problem(Message("it is larger than {megabytes:,} MB", megabytes=_MOST_UNPACKED_BYTES // 1024**2))
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
            rows = columns = 0
            for letters, row in re.findall(rb'<c r="([A-Z]{1,3})(\d{1,8})"[^>/]*>', archive.read(name)):
                rows = max(rows, int(row))
                columns = max(columns, sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))))
            if rows * columns > MOST_CELLS:
                raise Problem(Message("a sheet spans more than {count:,} cells", count=MOST_CELLS))


def _read_csv(text: str) -> Sheet:
    stated = re.match(r"sep=(.)\n", text)

    def rows(source: str, separator: str) -> Sheet:
        return [
            [cell.strip() for cell in row]
            for row in csv.reader(io.StringIO(source), delimiter=separator, skipinitialspace=True)
        ]

    def fit(separator: str) -> tuple[int, int]:
        # The right separator gives many rows of one width. Values hold semicolons too, but unevenly.
        widths = [len(row) for row in rows(text[:20_000], separator)[:HEADER_WITHIN] if len(row) > 1]
        return max(((widths.count(width), width) for width in widths), default=(0, 0))

    try:
        if stated:
            return [[], *rows(text[stated.end() :], stated[1])]
        return rows(text, max(",\t;|", key=fit))
    except (csv.Error, ValueError) as error:
        raise Problem(Message("it is neither a workbook nor CSV ({cause})", cause=str(error))) from None


def heading_key(heading: str) -> str:
    """A heading without the marks that forms add: * 课程名称（必填）： is 课程名称."""
    return re.sub(r"\(.*\)$|[*:_\-※★]", "", fold(heading[:LONGEST_HEADING]).rstrip("*:"))


def read_table(sheets: dict[str, Sheet], is_heading: Callable[[str], bool], least: int = 2) -> list[TableRow] | None:
    """The rows below the header, in every sheet that has one. None if no row has `least` known headings."""
    found = None
    for sheet in sheets.values():
        known = [sum(is_heading(heading_key(cell)) for cell in row if cell) for row in sheet[:HEADER_WITHIN]]
        if max(known, default=0) < least:
            continue
        top = known.index(max(known))
        header, found = sheet[top], found or []
        if GARBLED in "".join(header):  # The column that would be passed over may be the one for rights.
            raise Problem(Message("its header, in row {row}, has characters that could not be decoded", row=top + 1))
        for number, row in enumerate(sheet[top + 1 :], top + 2):
            cells = [(heading, cell) for heading, cell in zip(header + [""] * len(row), row, strict=False) if cell]
            # Long lists repeat their header, and forms end with a total or a line of instructions.
            is_note = len(cells) == 1 and re.match("(?:注|备注|说明|填表说明)[:：]", cells[0][1])
            is_total = cells and re.match(r"(?:[合总共小]计|[填制]表人)(?:[:\d]|$)", fold(cells[0][1][:20]))
            if cells and row != header and not (is_note or is_total):
                found.append(TableRow(number, cells))
    return found
