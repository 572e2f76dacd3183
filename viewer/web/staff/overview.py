"""The desk's first page, the log of changes, and the library's appearance."""

import shutil
from urllib.parse import urlsplit

from flask import Blueprint, current_app, redirect, render_template, request, url_for
from sqlalchemy import func, select
from werkzeug.wrappers import Response

from viewer.collection import preferences
from viewer.collection.appearance import WORDS, changes_of_appearance, set_appearance
from viewer.collection.backup import backup_warnings
from viewer.collection.change_log import Change, record
from viewer.collection.jobs.worker_lock import worker_has_died
from viewer.collection.machine import is_loopback, site_addresses
from viewer.collection.models import Item
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.context import database, library
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.forms import field, flash_errors

blueprint = Blueprint("overview", __name__)


def _addresses() -> list[str]:
    """Where the library's other computers reach this server."""
    if not is_loopback(urlsplit(request.root_url).hostname or ""):
        return [request.root_url]
    listening = current_app.config.get("LISTENING")
    return site_addresses(*listening) if listening else []


@blueprint.get("/")
def show() -> str:
    in_library = func.count(Item.restriction).filter(~Item.for_readers)
    counted = select(Item.kind, Item.state, func.count(), func.sum(Item.extent), in_library)
    return render_template(
        "staff/overview/index.html",
        counts=database().execute(counted.group_by(Item.kind, Item.state)).all(),
        disk=shutil.disk_usage(library().store.folder),
        fixity=preferences.get(database(), "fixity"),
        worker_has_died=worker_has_died(library().home),
        warnings=[*library().settings._warnings, *backup_warnings(library(), database())],
        settings=library().settings,
        backup=preferences.get(database(), "backup"),
        addresses=_addresses(),
        changes=database().scalars(select(Change).order_by(Change.key.desc()).limit(8)).all(),
    )


@blueprint.get("/log")
def log() -> str:
    page, per_page = arguments.paging(50)
    changes = (
        database()
        .scalars(select(Change).order_by(Change.key.desc()).limit(per_page).offset((page - 1) * per_page))
        .all()
    )
    total = database().scalar(select(func.count(Change.key))) or 0
    return render_template("staff/overview/log.html", changes=changes, page=page, last_page=-(-total // per_page))


@blueprint.route("/appearance", methods=["GET", "POST"])
def appearance() -> str | Response:
    administrators_only()
    if request.method != "POST":
        return render_template("staff/settings/appearance.html", words=WORDS)
    upload = request.files.get("logo")
    logo = b"" if field("no_logo") else upload.read() if upload else None
    words = {name: field(name) for name in WORDS if name in request.form}
    with flash_errors(Message("Saved.")), library().writing() as session:
        before = preferences.get(session, "appearance")
        set_appearance(session, field("name"), "" if field("usual_colour") else field("colour"), logo, words)
        for change in changes_of_appearance(before, preferences.get(session, "appearance")):
            record(session, who(), change)
    return redirect(url_for(".appearance"))
