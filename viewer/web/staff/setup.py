"""The first start: the first administrator and the library's basics, or a backup. `auth.py` checks the token."""

from pathlib import Path

from flask import Blueprint, g, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection import accounts
from viewer.collection.backup import start_restore
from viewer.collection.desk_settings import fixed_by
from viewer.collection.revision import lock_for_write
from viewer.collection.setting_changes import change_settings
from viewer.collection.staff.first_start import close_setup, has_accounts
from viewer.messages import Message, Problem
from viewer.settings import typed_path
from viewer.web.context import library
from viewer.web.staff.auth import keep_signed_in
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.settings import asking_first, form_rows, typed_settings

__all__: list[str] = []

blueprint = Blueprint("setup", __name__, url_prefix="/setup")
_ASKED = ("library_name", "library_networks", "removable_disks")
_FIXITY_DAYS = "30"


@blueprint.before_request
def _closed_to_staff() -> Response | None:
    return redirect(url_for("staff.overview.show")) if g.get("user") else None


@blueprint.route("", methods=["GET", "POST"])
def show() -> Response | tuple[str, int]:
    typed = typed_settings(_ASKED)
    if request.method == "POST":
        with flash_errors(), asking_first():
            _make_administrator(typed)
            return redirect(url_for("staff.overview.show"))
    page = render_template(
        "staff/settings/setup.html", rows=form_rows(_ASKED, typed), token_given=request.args["token"]
    )
    return page, 400 if g.get("failed") else 200


def _make_administrator(typed: dict[str, str]) -> None:
    password, settings = request.form.get("password", ""), library().settings
    if password != request.form.get("again"):
        raise Problem(Message("The two passwords differ. Type them again."))
    if not fixed_by(settings, "fixity_every_days"):
        typed = typed | {"fixity_every_days": _FIXITY_DAYS}
    with library().writing() as session:
        lock_for_write(session)
        if has_accounts(session):
            raise Problem(Message("Someone has set this library up meanwhile. Please sign in."))
        name = accounts.plain_name(field("name"))
        user = accounts.add_user(session, name, name, password, administrator=True)
        change_settings(session, settings, name, typed, confirmed=bool(field("confirmed")))
    close_setup(library())
    keep_signed_in(user)


def chosen_backup() -> Path:
    try:
        return typed_path(field("path") or field("found"))
    except ValueError:
        return Path()


@blueprint.post("/restore")
def restore() -> Response:
    with flash_errors():
        start_restore(library(), chosen_backup())
    return redirect(url_for(".show", token=request.args["token"]))
