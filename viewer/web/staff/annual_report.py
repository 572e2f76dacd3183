"""The year's report, as one printable page and as Excel."""

import datetime
from typing import Any

from flask import Blueprint, Response, render_template

from viewer.collection.usage.annual import annual_tables
from viewer.formats.office import write_workbook
from viewer.web.context import database, release_database
from viewer.web.language import current_language
from viewer.web.staff.download_names import named_download
from viewer.web.staff.use import chosen_period
from viewer.web.use import use_buffer

__all__: list[str] = []

blueprint = Blueprint("annual_report", __name__)


def _tables(first: datetime.date, last: datetime.date) -> dict[str, list[Any]]:
    use_buffer().flush()
    release_database()  # Its transaction began before the flush.
    return annual_tables(database(), first, last, current_language())


@blueprint.get("/report")
def show() -> str:
    first, last = chosen_period()
    return render_template("staff/use/annual.html", first=first, last=last, tables=_tables(first, last))


@blueprint.get("/report.xlsx")
def export() -> Response:
    first, last = chosen_period()
    return named_download(write_workbook(_tables(first, last)), f"report-{first}-{last}")
