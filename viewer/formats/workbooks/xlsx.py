"""Workbooks that are zips: .xlsx, .xlsm and their kin.

Calamine gives the values. It hides number formats, error values, formulas and comments, so those are read from the XML.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, fromstring, iterparse

from viewer.formats.workbooks.grids import NO_RESULT, Grid, check_span
from viewer.messages import Message, Problem

__all__: list[str] = []

_MAX_UNPACKED_BYTES = 512 * 1024**2
_WORKBOOK = "xl/workbook.xml"
_BUILT_IN_FORMATS = {"1": "0", "2": "0.00"}
Place = tuple[int, int]


@dataclass
class _Markings:
    number_formats: dict[Place, str] = field(default_factory=dict)
    flaws: dict[Place, Message] = field(default_factory=dict)
    comments: dict[Place, str] = field(default_factory=dict)


def read_xlsx(data: bytes) -> dict[str, Grid]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise Problem(Message("it is larger than {megabytes:,} MB", megabytes=_MAX_UNPACKED_BYTES // 1024**2))
        if _part(archive, _WORKBOOK) is None:
            return read_values_only(data)
        formats = _number_formats(archive)
        markings = {name: _markings(archive, path, formats) for name, path in _sheet_paths(archive).items()}
    return _read_with_calamine(data, markings)


def read_values_only(data: bytes) -> dict[str, Grid]:
    """Reads any other form that calamine knows, such as .ods and .xlsb."""
    return _read_with_calamine(data, {})


def _read_with_calamine(data: bytes, markings: dict[str, _Markings]) -> dict[str, Grid]:
    from python_calamine import CalamineWorkbook

    workbook, grids = CalamineWorkbook.from_filelike(io.BytesIO(data)), {}
    for name in workbook.sheet_names:
        sheet, grid, marked = workbook.get_sheet_by_name(name), Grid(), markings.get(name, _Markings())
        last_row, last_column = sheet.end or (0, 0)
        check_span(last_row + 1, last_column + 1)
        for row, values in enumerate(sheet.to_python(skip_empty_area=False)):
            for column, value in enumerate(values):
                grid.put(row, column, value, marked.number_formats.get((row, column), ""))
        for place, flaw in marked.flaws.items():
            grid.flag(*place, flaw)
        for place, text in marked.comments.items():
            grid.comment(*place, text)
        for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
            grid.merge_down(top, bottom, column)
        grid.is_exact = name in markings
        grids[name] = grid.squared()
    return grids


def _part(archive: zipfile.ZipFile, path: str) -> str | None:
    """Finds a part's name, which some programs write in another case or with backslashes."""
    return next((name for name in archive.namelist() if name.replace("\\", "/").lower() == path.lower()), None)


def _elements(archive: zipfile.ZipFile, path: str, query: str) -> list[Element]:
    name = _part(archive, path)
    return fromstring(archive.read(name)).findall(query) if name else []


def _links(archive: zipfile.ZipFile, path: str) -> Iterator[tuple[Element, str]]:
    """Gives each relationship of a part, with the path that it leads to."""
    folder, name = posixpath.split(path)
    for link in _elements(archive, f"{folder}/_rels/{name}.rels", "{*}Relationship"):
        yield link, posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    targets = {link.get("Id"): target for link, target in _links(archive, _WORKBOOK)}
    return {
        sheet.get("name", ""): targets[link]
        for sheet in _elements(archive, _WORKBOOK, "{*}sheets/{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id") and link in targets
    }


def _number_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """Maps the number of each style that may show zeros to its format."""
    own = _elements(archive, "xl/styles.xml", "{*}numFmts/{*}numFmt")
    codes = _BUILT_IN_FORMATS | {form.get("numFmtId", ""): form.get("formatCode", "") for form in own}
    styles = _elements(archive, "xl/styles.xml", "{*}cellXfs/{*}xf")
    formats = {str(number): codes.get(style.get("numFmtId", ""), "") for number, style in enumerate(styles)}
    return {number: code for number, code in formats.items() if "0" in code}


def _markings(archive: zipfile.ZipFile, path: str, formats: dict[str, str]) -> _Markings:
    marked, height, width = _Markings(), 0, 0
    for place, cell in _filled_cells(archive, path):
        height, width = max(height, place[0] + 1), max(width, place[1] + 1)
        check_span(height, width)
        value = cell.findtext("{*}v")
        if cell.get("t") == "e":
            marked.flaws[place] = Message("is the error value {value}", value=value or "")
        elif cell.find("{*}f") is not None and (value is None or (not value and cell.get("t") != "str")):
            marked.flaws[place] = NO_RESULT
        elif code := formats.get(cell.get("s", "0")):
            marked.number_formats[place] = code
    for link, target in _links(archive, path):
        if link.get("Type", "").endswith("/comments"):
            for comment in _elements(archive, target, "{*}commentList/{*}comment"):
                marked.comments[_place(comment.get("ref", "")) or (0, 0)] = "".join(comment.itertext())
    return marked


def _filled_cells(archive: zipfile.ZipFile, path: str) -> Iterator[tuple[Place, Element]]:
    row = -1
    with archive.open(_part(archive, path) or path) as stream:
        for _, element in iterparse(stream):
            if element.tag.rpartition("}")[2] != "row":
                continue
            # A row or a cell need not say where it is, if it follows the one before.
            row, column = int(element.get("r") or row + 2) - 1, -1
            for cell in element:
                row, column = _place(cell.get("r", "")) or (row, column + 1)
                if len(cell):
                    yield (row, column), cell
            element.clear()


def _place(address: str) -> Place | None:
    match = re.match(r"([A-Z]{1,3})([1-9]\d*)", address.upper())
    if not match:
        return None
    column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(match[1])))
    return int(match[2]) - 1, column - 1
