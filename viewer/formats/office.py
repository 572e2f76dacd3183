"""Writes Excel and Word files in which text stays text."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from viewer.formats.xml import legal

_WIDEST = 70
# An empty column is left for handwriting, and a long one wraps.
_NARROWEST, _WIDEST_IN_WORD = 12, 50


def _width(value: object) -> int:
    """In Latin letters, with a margin. A Chinese character takes two."""
    return len(str(value).encode("gb18030", "replace")) + 2


def write_workbook(sheets: Mapping[str, Sequence[Sequence[Any]]], *, as_form: bool = False) -> bytes:
    """The first row of each sheet is its header. In a form, what is typed stays text, and keeps its leading zeros."""
    import openpyxl
    from openpyxl.styles import Alignment, Font

    workbook, out = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name[:31])
        for row_number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(row_number, column, legal(value) if isinstance(value, str) else value)
                if isinstance(value, str):
                    cell.data_type = "s"  # Or a title that begins with = would run as a formula.
                    cell.alignment = Alignment(wrap_text=True, vertical="top")
                widths = sheet.column_dimensions[cell.column_letter]
                widths.width = min(_WIDEST, max(widths.width, _width(value)))
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            if as_form:
                sheet.column_dimensions[cell.column_letter].number_format = "@"
        sheet.freeze_panes = "A2"
    workbook.save(out)
    return out.getvalue()


class WordWriter:
    def __init__(self, title: str) -> None:
        import docx
        from docx.oxml.ns import qn
        from docx.shared import Mm, Pt

        self._document: Any = docx.Document()
        page, style = self._document.sections[0], self._document.styles["Normal"]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = Mm(22)
        style.font.name, style.font.size = "Times New Roman", Pt(10.5)
        style.element.rPr.rFonts.set(qn("w:eastAsia"), "宋体")
        self.paragraph(title, size=16, bold=True).alignment = 1

    def paragraph(self, text: str, *, size: float = 10.5, bold: bool = False) -> Any:
        from docx.shared import Pt

        paragraph = self._document.add_paragraph()
        run = paragraph.add_run(legal(text))
        run.bold, run.font.size = bold, Pt(size)
        return paragraph

    def table(self, rows: Sequence[Sequence[str]]) -> None:
        from docx.oxml import OxmlElement

        if not rows:
            return
        table = self._document.add_table(0, len(rows[0]), "Table Grid")
        shares = [min(max(_NARROWEST, *map(_width, column)), _WIDEST_IN_WORD) for column in zip(*rows, strict=True)]
        whole = sum(column.width for column in table.columns)
        for column, share in zip(table.columns, shares, strict=True):
            column.width = whole * share // sum(shares)
        for row in rows:
            added = table.add_row()
            added._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))  # Keeps the row on one page.
            for cell, text in zip(added.cells, row, strict=True):
                cell.text = legal(text)
        self._document.add_paragraph()

    def to_bytes(self) -> bytes:
        self._document.save(out := io.BytesIO())
        return out.getvalue()
