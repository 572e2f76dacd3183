"""Immersive resources in a workbook or CSV file, one to a row."""

import re

from viewer.formats import workbooks
from viewer.formats.immersive import FILE, Entry, name_of, pieces

_DIVIDED = ("creator", "contributor", "publisher", "rightsHolder", "subject", FILE)
# Other workbooks on a disk have 题名 and 出版者 too, but none of these.
_TELLING = {"device", "interactionMode", "technique", "software", "accessRights", "identifier", "alternative"}


def read_entries(data: bytes, *, among_others: bool = False) -> list[Entry] | None:
    """None if it is some other workbook. `among_others` says that it lies within another kind of delivery."""
    sheets = workbooks.read_sheets(data)
    ours = {name: sheet for name, sheet in sheets.items() if _describes_resources(sheet, among_others)}
    rows = workbooks.read_table(ours, lambda heading: bool(name_of(heading)), least=1)
    if rows is None:
        return None
    entries = []
    for row in rows:
        entry = Entry(row.number)
        for heading, cell in row.cells:
            entry.add(heading or "?", pieces(cell) if name_of(heading) in _DIVIDED else [re.sub("\r\n?", "\n", cell)])
        # A second header gives the names under the labels, and a form's unused rows have only their serial number.
        repeats_header = all(name_of(cell) == name_of(heading) for heading, cell in row.cells if name_of(heading))
        if (entry.properties or entry.files) and not repeats_header:
            entries.append(entry)
    return entries


def _describes_resources(sheet: workbooks.Sheet, among_others: bool) -> bool:
    for row in sheet[: workbooks.HEADER_WITHIN]:
        names = [name_of(cell) for cell in row if cell]
        known = set(filter(None, names))
        if len(known) > 1 and known & _TELLING and known & {"title", "identifier"}:
            return True
        mostly = names.count(None) * 2 <= len(names) and (len(known) > 1 or len(row) == 1)
        if "title" in known and mostly and not among_others:
            return True
    return False
