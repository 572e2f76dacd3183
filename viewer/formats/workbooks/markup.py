"""What many systems export under the name .xls: an HTML page, a web archive, or Excel 2003's XML."""

import contextlib
import datetime
import email
import re
from html.parser import HTMLParser
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

from viewer.formats.encodings import decode
from viewer.formats.entities import without_endless_references
from viewer.formats.workbooks.grids import NO_RESULT, Grid, check_span
from viewer.messages import Message, Problem

__all__: list[str] = []

_SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"
_HIDDEN = ("head", "script", "style", "xml")
_BLOCKS = ("br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")


def read_markup(data: bytes, text: str) -> dict[str, Grid] | None:
    """Returns None if `text`, which is `data` decoded, is in none of these forms."""
    if re.match(r"(?i)\s*MIME-Version:", text):
        parts = (part for part in email.message_from_bytes(data).walk() if part.get_content_type() == "text/html")
        pages = (part.get_payload(decode=True) for part in parts)
        return _read_html([decode(page) for page in pages if isinstance(page, bytes)])
    if not text.lstrip().startswith("<"):
        return None
    if _SPREADSHEET in text[:4000] and re.search(r"<(?:\w+:)?Workbook[\s>]", text[:4000]):
        return _read_xml(text)
    return _read_html([text]) if re.search(r"(?i)<(?:table|html|\?xml)", text) else None


def _read_html(pages: list[str]) -> dict[str, Grid]:
    grids: dict[str, Grid] = {}
    for page in pages:
        reader = _HtmlReader()
        reader.feed(without_endless_references(page))
        reader.close()
        if reader.open_tables:
            raise Problem(Message("the file is cut short"))
        if reader.has_table:
            grids[str(len(grids) + 1)] = reader.finished()
    if not grids:
        raise Problem(Message("it is a web page with no table. Open it in Excel and save it as .xlsx"))
    return grids


def _count(text: str | None, least: int) -> int:
    return max(least, int(text)) if text and re.fullmatch(r"\s*[0-9]{1,9}\s*", text) else least


class _HtmlReader(HTMLParser):
    """Puts a page's tables one under another. Words outside them get rows of their own, because they may be notes."""

    def __init__(self) -> None:
        super().__init__()
        self.open_tables, self.has_table = 0, False
        self._grid = Grid()
        self._row, self._column = -1, 0
        # The place of the cell that is being read, and the pieces of its text so far.
        self._cell: tuple[int, int] | None = None
        self._pieces: list[str] = []
        self._hidden_by: str | None = None
        # For each column, the last row that a cell from above spans.
        self._spanned: dict[int, int] = {}
        self._merges: list[tuple[int, int, int]] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _HIDDEN:
            self._hidden_by = self._hidden_by or tag
        elif tag in ("table", "body") and self._hidden_by == "head":
            self._hidden_by = None
        if tag in ("table", "tr", "td", "th") or (tag in _BLOCKS and not self._cell):
            self._end_text()
        if tag == "table":
            self.open_tables, self.has_table = self.open_tables + 1, True
        elif tag == "tr":
            self._row, self._column = self._row + 1, 0
        elif tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag in _BLOCKS:
            self._pieces.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._hidden_by:
            self._hidden_by = None
        elif tag in ("table", "tr", "td", "th"):
            self._end_text()
        if tag == "table":
            self.open_tables = max(0, self.open_tables - 1)
            self._spanned.clear()

    def handle_data(self, data: str) -> None:
        if not self._hidden_by:
            self._pieces.append(re.sub("[ \t\n\xa0]+", " ", data))

    def finished(self) -> Grid:
        self._end_text()
        for merge in self._merges:
            self._grid.merge_down(*merge)
        return self._grid.squared()

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        self._row = max(self._row, 0)
        while self._spanned.get(self._column, -1) >= self._row:
            self._column += 1
        self._cell = (self._row, self._column)
        bottom = self._row + _count(attributes.get("rowspan"), 1) - 1
        beyond = self._column + _count(attributes.get("colspan"), 1)
        check_span(bottom + 1, beyond)
        if bottom > self._row:
            self._merges.append((self._row, bottom, self._column))
            self._spanned |= dict.fromkeys(range(self._column, beyond), bottom)
        self._column = beyond

    def _end_text(self) -> None:
        text = re.sub(" *\n[ \n]*", "\n", "".join(self._pieces)).strip()
        if text and not self._cell:
            self._row += 1
        self._grid.put(*(self._cell or (self._row, 0)), text)
        self._cell, self._pieces = None, []


def _attribute(element: Element, name: str) -> str | None:
    return element.get(f"{{{_SPREADSHEET}}}{name}") or element.get(name)


def _read_xml(text: str) -> dict[str, Grid]:
    try:
        workbook = fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text))
    except ParseError as error:
        raise Problem(Message("it is damaged, cut short or locked by a password ({cause})", cause=str(error))) from None
    formats = {
        _attribute(style, "ID"): (_attribute(form, "Format") or "").replace("Fixed", "0.00")
        for style in workbook.iterfind("{*}Styles/{*}Style")
        for form in style.iterfind("{*}NumberFormat")
    }
    return {_attribute(sheet, "Name") or "": _xml_grid(sheet, formats) for sheet in workbook.iterfind("{*}Worksheet")}


def _xml_grid(sheet: Element, formats: dict[str | None, str]) -> Grid:
    grid, merges, row = Grid(), [], -1
    column_styles = _column_styles(sheet)
    for cells in sheet.iterfind("{*}Table/{*}Row"):
        row, column = _count(_attribute(cells, "Index"), row + 2) - 1, -1
        for cell in cells.iterfind("{*}Cell"):
            column = _count(_attribute(cell, "Index"), column + 2) - 1
            style = _attribute(cell, "StyleID") or _attribute(cells, "StyleID") or column_styles.get(column)
            if (data := cell.find("{*}Data")) is not None:
                grid.put(row, column, _xml_value(data), formats.get(style, ""))
            elif _attribute(cell, "Formula"):
                grid.flag(row, column, NO_RESULT)
            for comment in cell.iterfind("{*}Comment"):
                grid.comment(row, column, "".join(comment.itertext()))
            merges.append((row, row + _count(_attribute(cell, "MergeDown"), 0), column))
            column += _count(_attribute(cell, "MergeAcross"), 0)
        row += _count(_attribute(cells, "Span"), 0)
    for merge in merges:
        grid.merge_down(*merge)
    return grid.squared()


def _column_styles(sheet: Element) -> dict[int, str | None]:
    styles: dict[int, str | None] = {}
    last = -1
    for column in sheet.iterfind("{*}Table/{*}Column"):
        first = _count(_attribute(column, "Index"), last + 2) - 1
        last = first + _count(_attribute(column, "Span"), 0)
        check_span(1, last + 1)
        styles |= dict.fromkeys(range(first, last + 1), _attribute(column, "StyleID"))
    return styles


def _xml_value(data: Element) -> Any:
    text, kind = "".join(data.itertext()).strip(), _attribute(data, "Type")
    with contextlib.suppress(ValueError):
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            return datetime.datetime.fromisoformat(text)
    return text == "1" if kind == "Boolean" else text
