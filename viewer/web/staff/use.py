"""Figures of use for the annual report, as a page and as Excel."""

import datetime
from typing import Any

from flask import Blueprint, Response, render_template

from viewer.collection.staff import use
from viewer.formats.office import write_workbook
from viewer.web import arguments
from viewer.web.context import database
from viewer.web.language import say
from viewer.web.reports import workbook_download

blueprint = Blueprint("use", __name__)
_MOST_DAY_BARS, _MOST_YEARS = 92, 30


def _period() -> tuple[datetime.date, datetime.date]:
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


def _tables(first: datetime.date, last: datetime.date) -> dict[str, list[Any]]:
    amounts = [say("Reads"), say("Pages read"), say("Minutes watched")]
    channels = [
        (say("Web") if name == "web" else say("Kiosk") + name.removeprefix("kiosk"), *rest)
        for name, *rest in use.totals(database(), "channel", first, last)
    ]
    return {
        say("By channel"): [[say("Channel"), *amounts], *channels],
        say("By item"): [[say("Item"), say("Title"), *amounts], *use.totals(database(), "item", first, last)],
        say("Searches that found nothing"): [[say("Query"), say("Times")], *use.misses(database(), first, last, 5000)],
        say("By day"): [[say("Day"), *amounts], *use.totals(database(), "day", first, last)],
    }


@blueprint.get("/use")
def show() -> str:
    first, last = _period()
    *tables, (_, days) = _tables(first, last).items()
    form = "%m-%d" if (last - first).days < _MOST_DAY_BARS else "%Y-%m"
    bars = {(first + datetime.timedelta(n)).strftime(form): [0, 0, 0] for n in range((last - first).days + 1)}
    for day, *amounts in days[1:]:
        bars[day.strftime(form)] = [
            total + amount for total, amount in zip(bars[day.strftime(form)], amounts, strict=True)
        ]
    charts = [
        (name, [(label, round(amounts[index])) for label, amounts in bars.items()])
        for index, name in enumerate(days[0][1:])
    ]
    return render_template("staff/use.html", first=first, last=last, tables=tables, charts=charts)


@blueprint.get("/use.xlsx")
def export() -> Response:
    first, last = _period()
    return workbook_download(write_workbook(_tables(first, last)), f"use-{first}-{last}")
