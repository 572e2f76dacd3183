"""Reads and changes the sample's list of immersive resources."""

from viewer.formats.office import write_workbook
from viewer.formats.workbooks import read_sheets
from viewer.sample.immersive import WORKBOOK


def rows_of(folder):
    return next(iter(read_sheets((folder / WORKBOOK).read_bytes()).values()))


def edit_list(folder, row=1, **cells):
    """Rows count from the header's 0. A new heading adds a column, and a new row a resource."""
    header, *rows = rows_of(folder)
    named = [dict(zip(header, values, strict=True)) for values in rows] + [{}]
    named[row - 1] |= cells
    header += [heading for heading in cells if heading not in header]
    (folder / WORKBOOK).write_bytes(
        write_workbook({"资源": [header, *([found.get(h, "") for h in header] for found in named)]})
    )
