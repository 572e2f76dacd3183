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
_OTHER_HEADING = re.compile("序号|编号|备注|附注|说明|注释|出处|来源|类别|类型|remarks?|notes?")
# Tables pad a name of two characters to the width of three, and a name in Latin letters has several words.
_SPACE_IN_A_NAME = re.compile(r"(?<!\w)\w[^\S\n]+\w(?!\w)|[A-Za-z.][^\S\n]+[A-Za-z]")
_NO_NAME = re.compile(r"[\d.\-—–/]+|无|不详")


class NameList(NamedTuple):
    groups: list[list[str]]
    # What was not taken, and why.
    notes: list[Message]


def read_name_list(data: bytes) -> NameList:
    """Under a header, only the columns of names are taken. If no sheet has one, every cell is."""
    sheets = {
        title: sheet for title, sheet in run_isolated(workbooks.read_sheets, data).items() if any(map(any, sheet))
    }
    tops = {title: _header_in(sheet) for title, sheet in sheets.items()}
    found = NameList([], [])
    for title, sheet in sheets.items():
        if (top := tops[title]) is not None:
            rows = _rows_under(top, sheet, found.notes)
        elif set(tops.values()) == {None}:
            rows = [(number, cells) for number, cells in enumerate(sheet, 1) if any(cells)]
        else:
            found.notes.append(Message("The sheet {name} was not taken: it has no header, as others do.", name=title))
            continue
        for number, cells in rows:
            try:
                found.groups.append(_names_of(cells))
            except Problem as problem:
                found.notes.append(Message("Row {row} was not taken. {why}", row=number, why=problem.message))
    return found


def _names_of(cells: list[str]) -> list[str]:
    cells = [cell for cell in cells if not _NO_NAME.fullmatch(cell)]
    names = names_in(cells)
    if spaced := next(filter(_SPACE_IN_A_NAME.search, cells), None):
        message = Message("“{text}” may be one name or several. Leave out its spaces, or write 、.", text=spaced[:60])
        raise Problem(message)
    return names


def _is_heading(key: str) -> bool:
    return bool(_NAME_HEADING.fullmatch(key) or _OTHER_HEADING.fullmatch(key))


def _header_in(sheet: workbooks.Sheet) -> int | None:
    """One known heading is enough, since none is anybody's name. A title has fewer cells than the header below it."""
    scores = [
        (sum(_is_heading(workbooks.heading_key(cell)) for cell in row if cell), sum(map(bool, row)))
        for row in sheet[: workbooks.HEADER_WITHIN]
    ]
    return scores.index(max(scores)) if max(scores)[0] else None


def _rows_under(top: int, sheet: workbooks.Sheet, notes: list[Message]) -> list[tuple[int, list[str]]]:
    # A column with no heading goes with the one to its left, as under a merged cell.
    header: list[str] = []
    for heading in sheet[top]:
        header.append(heading or (header[-1] if header else ""))
    taken = {heading for heading in header if _NAME_HEADING.fullmatch(workbooks.heading_key(heading))}
    if not taken:
        notes.append(Message("Row {row} is a header with no column of names. Head those 名称 and 别名.", row=top + 1))
        return []
    if others := [heading for heading in dict.fromkeys(header) if heading and heading not in taken]:
        notes.append(Message("These columns were not taken as names: {names}.", names="、".join(others)))
    below = [header if row == sheet[top] else row for row in sheet[top:]]
    table = workbooks.find_table({"": below}, _is_heading, least=1)
    return [(top + row.number, [cell for heading, cell in row.cells if heading in taken]) for row in table.rows]
