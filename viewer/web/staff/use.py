"""Figures of use for the annual report, as a page and as Excel."""

import datetime
from collections.abc import Callable
from typing import Any

from flask import Blueprint, Response, render_template

from viewer.collection.usage import days_by_channel, use_tables
from viewer.formats.office import write_workbook
from viewer.web import arguments
from viewer.web.context import database, release_database
from viewer.web.language import current_language
from viewer.web.staff.download_names import named_download
from viewer.web.use import use_buffer

__all__ = ["blueprint", "export", "show"]

blueprint = Blueprint("use", __name__)
_MOST_DAY_BARS, _MOST_YEARS = 92, 30
# A longer export is a job.
_MAX_ROWS_AT_ONCE = 20_000


def chosen_period() -> tuple[datetime.date, datetime.date]:
    def day(name: str, usual: datetime.date) -> datetime.date:
        try:
            return min(
                max(datetime.date.fromisoformat(arguments.text(name)), today.replace(today.year - _MOST_YEARS, 1, 1)),
                today,
            )
        except ValueError:
            return usual

    today = datetime.date.today()
    first, last = sorted((day("from", today.replace(month=1, day=1)), day("to", today)))
    return first, last


def current_tables(
    make: Callable[..., dict[str, list[Any]]], first: datetime.date, last: datetime.date
) -> dict[str, list[Any]]:
    use_buffer().flush()
    release_database()  # Its transaction began before the flush.
    return make(database(), first, last, current_language())


@blueprint.get("/use")
def show() -> str:
    first, last = chosen_period()
    *tables, (_, days) = current_tables(use_tables, first, last).items()
    form = "%m-%d" if (last - first).days < _MOST_DAY_BARS else "%Y-%m"
    bars = {(first + datetime.timedelta(n)).strftime(form): [0.0, 0.0, 0.0] for n in range((last - first).days + 1)}
    for day, _, reads, pages, seconds, _ in days_by_channel(database(), first, last):
        for index, amount in enumerate((reads, pages, seconds / 60)):
            bars[day.strftime(form)][index] += amount
    charts = [
        (
            name,
            round(sum(amounts[index] for amounts in bars.values())),
            [(label, round(amounts[index])) for label, amounts in bars.items()],
        )
        for index, name in enumerate(days[0][1:])
    ]
    is_large = sum(len(rows) for _, rows in tables) > _MAX_ROWS_AT_ONCE
    return render_template(
        "staff/use/index.html", first=first, last=last, tables=tables, charts=charts, is_large=is_large
    )


@blueprint.get("/use.xlsx")
def export() -> Response:
    first, last = chosen_period()
    return named_download(write_workbook(current_tables(use_tables, first, last)), f"use-{first}-{last}")
