"""Excel 97 workbooks, as .xls and WPS's .et hold them. This is the only module that reads with xlrd."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from viewer.formats.workbooks.grids import NO_RESULT, Grid

__all__: list[str] = []

_FORMULA, _END, _SHEET = 0x06, 0x0A, 0x85
_NO_VALUE = 3


def read_xls(data: bytes) -> dict[str, Grid]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    stream = xlrd.compdoc.CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    starts = [struct.unpack_from("<I", body)[0] for kind, body in _records(stream, 0) if kind == _SHEET and not body[5]]
    grids = {sheet.name: _grid(book, sheet) for sheet in book.sheets()}
    for grid, start in zip(grids.values(), starts, strict=False):
        for row, column in _formulas_without_result(stream, start):
            grid.flag(row, column, NO_RESULT)
    for sheet in book.sheets():
        for top, below, column, _ in sheet.merged_cells:
            grids[sheet.name].merge_down(top, below - 1, column)
    return {name: grid.squared() for name, grid in grids.items()}


def _grid(book: Any, sheet: Any) -> Grid:
    import xlrd

    grid = Grid()
    formats = [getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list]
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_NUMBER:
                grid.put(row, column, value, formats[sheet.cell_xf_index(row, column)])
            elif kind == xlrd.XL_CELL_DATE:
                grid.put(row, column, _moment(value, book.datemode))
            elif kind == xlrd.XL_CELL_ERROR:
                grid.put(row, column, xlrd.error_text_from_code.get(value, "#N/A"))
            elif kind == xlrd.XL_CELL_BOOLEAN:
                grid.put(row, column, bool(value))
            else:
                grid.put(row, column, value)
    for (row, column), note in sheet.cell_note_map.items():
        grid.comment(row, column, note.text)
    return grid


def _moment(serial: float, date_mode: int) -> Any:
    import xlrd

    try:
        moment = xlrd.xldate_as_datetime(serial, date_mode)
    except OverflowError:
        return serial
    return moment.time() if 0 <= serial < 1 else moment


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Gives the kind and body of each record, to the end of the workbook's header or of one sheet."""
    while start + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, start)
        if kind == _END:
            return
        yield kind, stream[start + 4 : start + 4 + length]
        start += 4 + length


def _formulas_without_result(stream: bytes, start: int) -> Iterator[tuple[int, int]]:
    """xlrd gives these as empty text, which it cannot tell from a cell that a program wrote as empty."""
    for kind, body in _records(stream, start):
        if kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == _NO_VALUE:
            row, column = struct.unpack_from("<HH", body)
            yield row, column
