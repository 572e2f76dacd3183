"""Reads workbooks and CSV files as people save them: in any format, with a title above the header."""

from viewer.formats.workbooks.grids import TOO_LONG as TOO_LONG
from viewer.formats.workbooks.tables import (
    HEADER_WITHIN,
    LONGEST_HEADING,
    MOST_BYTES,
    MOST_CELLS,
    Sheet,
    TableRow,
    heading_key,
    read_sheets,
    read_table,
)
from viewer.formats.workbooks.tables import SUFFIXES as SUFFIXES
from viewer.formats.workbooks.tables import SheetRow as SheetRow
from viewer.formats.workbooks.tables import Table as Table
from viewer.formats.workbooks.tables import find_table as find_table
from viewer.formats.workbooks.tables import is_ditto as is_ditto
from viewer.formats.workbooks.tables import is_total as is_total

__all__ = [
    "HEADER_WITHIN", "LONGEST_HEADING", "MOST_BYTES", "MOST_CELLS", "Sheet", "TableRow", "heading_key", "read_sheets",
    "read_table",
]  # fmt: skip
