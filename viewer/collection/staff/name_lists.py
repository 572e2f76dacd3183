"""Reads a spreadsheet of other names: each row is the names of one place or person."""

import re
from typing import NamedTuple

from viewer.collection.other_names import names_in
from viewer.formats import workbooks
from viewer.media.isolation import run_isolated
from viewer.messages import Message, Problem

__all__: list[str] = []

_NAME_HEADING = re.compile(
    r"(?:(?:正|本|今|现|古|旧|原|又|异|别|曾用|其他|其它|规范|标准|通用|地|人|姓|简|俗)*(?:名称|名字|名|称)|字|别?号|字号|谥号?"
    r"|(?:other|standard|main)?names?|alias(?:es)?)[0-9一二三四五六七八九]*"
)
_NO_NAME = re.compile(r"[\d.\-—–/]+|无|不详")


class NameList(NamedTuple):
    groups: list[list[str]]
    # What was not taken, and why.
    notes: list[Message]


def read_name_list(data: bytes) -> NameList:
    """Under a header, only the columns of names are taken. With none, every cell is."""
    sheets = run_isolated(workbooks.read_sheets, data)
    found = NameList([], [])
    for title, sheet in sheets.items():
        table = workbooks.find_table({title: sheet}, lambda heading: bool(_NAME_HEADING.fullmatch(heading)))
        taken = [heading for heading in table.headings if _NAME_HEADING.fullmatch(workbooks.heading_key(heading))]
        if others := [heading for heading in table.headings if heading not in taken]:
            found.notes.append(Message("These columns were not taken as names: {names}.", names="、".join(others)))
        if taken:
            rows = [
                (row.number, [cell for heading, cell in row.cells if heading in ("", *taken)]) for row in table.rows
            ]
        else:
            rows = [(number, cells) for number, cells in enumerate(sheet, 1) if any(cells)]
        for number, cells in rows:
            try:
                found.groups.append(names_in(cell for cell in cells if not _NO_NAME.fullmatch(cell)))
            except Problem as problem:
                found.notes.append(Message("Row {row} was not taken. {why}", row=number, why=problem.message))
    return found
