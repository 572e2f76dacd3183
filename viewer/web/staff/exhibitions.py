"""Staff gather stops from the reader and player, and arrange them here."""

import datetime
import re

from flask import Blueprint, abort, flash, g, redirect, render_template, request, session, url_for
from sqlalchemy import func, select
from werkzeug.wrappers import Response

from viewer.collection.exhibitions import Exhibition, Stop, stops_of
from viewer.collection.staff import curating
from viewer.collection.staff.curating import Description
from viewer.formats.numerals import whole_number
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library
from viewer.web.exhibition_stops import asked_stop, shown_stop
from viewer.web.language import say
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors

__all__: list[str] = []

blueprint = Blueprint("exhibitions", __name__, url_prefix="/exhibitions")
_ONE = "/<int(max=999999999):key>"
Page = Response | tuple[str, int]


def _all() -> list[Exhibition]:
    return list(database().scalars(select(Exhibition).order_by(Exhibition.key.desc())))


def _page(name: str, **values: object) -> Page:
    return render_template(f"staff/exhibitions/{name}.html", limits=curating, **values), 400 if g.get("failed") else 200


@blueprint.app_template_global()
def exhibition_state(exhibition: Exhibition) -> str:
    if not exhibition.is_published:
        return say("Draft")
    is_to_come = exhibition.starts and exhibition.starts > datetime.date.today()
    return say("On now") if exhibition.is_on else say("Not begun") if is_to_come else say("Over")


@blueprint.route("", methods=["GET", "POST"])
def index() -> Page:
    if request.method == "POST":
        with flash_errors():
            return redirect(url_for(".edit", key=curating.create(library(), who(), Description(field("title")))))
    counts = database().execute(select(Stop.exhibition_key, func.count()).group_by(Stop.exhibition_key))
    return _page("index", exhibitions=_all(), counts=dict(counts.all()))


@blueprint.route("/add", methods=["GET", "POST"])
def add() -> Page:
    """The address says what was on the screen."""
    stop = asked_stop(arguments.text("item"))
    shown = shown_stop(stop) or abort(404)
    if request.method == "POST":
        with flash_errors():
            # A title that was typed wins over the choice above it. After Back, it is that of the one just begun.
            namesake = next((each.key for each in _all() if each.title == field("title")), 0)
            key = namesake if field("title") else min(whole_number(field("exhibition")) or 0, 10**9)
            key = session["exhibition"] = key or curating.create(library(), who(), Description(field("title")))
            stop.caption = field("caption")
            curating.add_stop(library(), who(), key, stop)
            if field("then") == "back":
                return redirect(shown.url.removesuffix("#play") + "#stop-added")
            flash(say("It has been added."), "done")
            return redirect(url_for(".edit", key=key))
    return _page("add", shown=shown, exhibitions=_all(), chosen=session.get("exhibition"))


def _day(name: str) -> datetime.date | None:
    """An old browser has no picker, so it may be typed."""
    try:
        year, month, day = map(int, re.findall(r"\d+", field(name)[:30]))
        return datetime.date(year, month, day)
    except (ValueError, OverflowError):
        if field(name):
            raise Problem(Message("Write the day as 2026-05-01, and not as “{text}”.", text=field(name)[:30])) from None
        return None


@blueprint.route(_ONE, methods=["GET", "POST"])
def edit(key: int) -> Page:
    exhibition = database().get(Exhibition, key) or abort(404)
    stops = stops_of(database(), exhibition)
    if request.method == "POST":
        then = field("then")
        with flash_errors():
            screens = tuple(filter(None, (name.strip()[:40] for name in re.split("[,，、;；\n]", field("screens")))))
            described = Description(field("title"), field("introduction"), _day("starts"), _day("ends"), screens)
            captions = {s.key: field(f"caption-{s.key}") for s in stops if f"caption-{s.key}" in request.form}
            curating.save(library(), who(), key, described, captions, then)
            if then in ("web", "kiosk"):
                web, kiosk = url_for("exhibitions.show", key=key), url_for("kiosk.home", exhibition=key)
                return redirect(web if then == "web" else kiosk)
            if not (moved := whole_number(then.partition(" ")[2])):
                flash(say("Saved."), "done")
            return redirect(url_for(".edit", key=key, _anchor=f"stop-{moved}" if moved else None))
    return _page("edit", exhibition=exhibition, stops=[(stop, shown_stop(stop)) for stop in stops])


@blueprint.post(f"{_ONE}/delete")
def delete(key: int) -> Response:
    with flash_errors(Message("The exhibition is deleted.")):
        curating.delete(library(), who(), key)
    return redirect(url_for(".index"))
