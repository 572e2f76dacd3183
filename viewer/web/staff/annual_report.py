"""The year's report, as one printable page and as Excel."""

from flask import Blueprint, Response, render_template

from viewer.collection.usage.annual import annual_tables
from viewer.formats.office import write_workbook
from viewer.web.staff.download_names import named_download
from viewer.web.staff.use import chosen_period, current_tables

__all__: list[str] = []

blueprint = Blueprint("annual_report", __name__)


@blueprint.get("/report")
def show() -> str:
    first, last = chosen_period()
    return render_template(
        "staff/use/annual.html", first=first, last=last, tables=current_tables(annual_tables, first, last)
    )


@blueprint.get("/report.xlsx")
def export() -> Response:
    first, last = chosen_period()
    return named_download(write_workbook(current_tables(annual_tables, first, last)), f"report-{first}-{last}")
