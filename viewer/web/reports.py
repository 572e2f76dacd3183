"""The quality report as a printable page, as Word, and as Excel for its details."""

from urllib.parse import quote

import jinja2
from flask import Response

from viewer.deliveries.checking.report import QualityReport
from viewer.formats.office import WordWriter, write_workbook
from viewer.web.shipped import shipped_folder

__all__ = ["TYPES", "workbook_download", "write_report"]

TYPES = {
    ".html": "text/html",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def write_report(report: QualityReport, suffix: str, language: str) -> bytes:
    if suffix == ".xlsx":
        return write_workbook({report.sections[-1].heading: report.details})
    if suffix == ".html":
        templates = jinja2.Environment(loader=jinja2.FileSystemLoader(shipped_folder("templates")), autoescape=True)
        return (
            templates.get_template("staff/deliveries/report.html")
            .render(report=report, language=language)
            .encode(errors="replace")
        )
    word = WordWriter(report.title)
    word.table(report.form)
    for section in report.sections:
        word.paragraph(section.heading, size=12, bold=True)
        for text in section.paragraphs:
            word.paragraph(text)
        word.table(section.table)
    for line in report.closing:
        word.paragraph(f"\n{line}").paragraph_format.left_indent = 3_000_000
    return word.to_bytes()


def attachment_header(plain: str, shown: str) -> str:
    """A program gets the same plain name in any language, and a browser saves the file under the shown one."""
    return f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(shown, safe='')}"


def workbook_download(data: bytes, name: str, shown: str = "") -> Response:
    disposition = attachment_header(f"{name}.xlsx", f"{shown or name}.xlsx")
    return Response(data, mimetype=TYPES[".xlsx"], headers={"Content-Disposition": disposition})
