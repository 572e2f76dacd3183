"""The quality report as a printable page, as Word, and as Excel for its details."""

import jinja2
from flask import Response

from viewer.deliveries.checking.report import QualityReport
from viewer.formats.office import WordWriter, write_workbook
from viewer.web.shipped import shipped_folder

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
            templates.get_template("staff/report.html")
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


def workbook_download(data: bytes, name: str) -> Response:
    return Response(
        data, mimetype=TYPES[".xlsx"], headers={"Content-Disposition": f'attachment; filename="{name}.xlsx"'}
    )
