"""Signing in and out, and the guard that stands before every page of the desk."""

import datetime
import hmac
from typing import Any

from flask import Blueprint, Flask, current_app, flash, g, redirect, render_template, request, session, url_for
from flask import Response as FlaskResponse
from flask.sessions import SecureCookieSessionInterface
from flask_wtf.csrf import CSRFError, CSRFProtect
from werkzeug.wrappers import Response

from viewer.collection import accounts
from viewer.collection.accounts import User
from viewer.collection.backup import take_result
from viewer.collection.rights import visitor_address
from viewer.collection.staff.first_start import has_accounts, may_set_up
from viewer.messages import Message, Problem
from viewer.web import staff_pass
from viewer.web.context import database, library
from viewer.web.errors import Refusal
from viewer.web.language import say
from viewer.web.staff.forms import field

__all__: list[str] = []

blueprint = Blueprint("auth", __name__)
csrf = CSRFProtect()
_FORM_BYTES, _FORM_PARTS = 32 * 1024**2, 100_000


class StaffCookies(SecureCookieSessionInterface):
    """The desk and the institutions' registry each have a cookie of their own, which goes nowhere else."""

    def get_cookie_name(self, app: Flask) -> str:
        return "shuying_registry" if request.path.startswith("/registry") else super().get_cookie_name(app)

    def get_cookie_path(self, app: Flask) -> str:
        return request.script_root + ("/registry" if request.path.startswith("/registry") else "/staff")

    def get_cookie_secure(self, app: Flask) -> bool:
        """Only where the visit is over HTTPS: on a library's plain network, such a cookie would never come back."""
        return request.is_secure or (
            library().settings.trusted_proxies > 0 and request.headers.get("X-Forwarded-Proto") == "https"
        )


def require_login() -> Response | None:
    g.private = True
    # Another process may have saved them less than a second ago.
    library()._read_desk_settings(database())
    user = database().get(User, session["name"]) if "name" in session else None
    if user and hmac.compare_digest(user.token, session.get("token", "")):
        g.user = user
        # Only now, so that a stranger cannot make the server take in a large body.
        uploading = request.endpoint == "staff.deliveries.upload"
        request.max_content_length = library().settings.upload_mb * 1024**2 if uploading else _FORM_BYTES
        request.max_form_memory_size, request.max_form_parts = _FORM_BYTES, _FORM_PARTS
    elif request.endpoint != "staff.auth.login" and not _is_setting_up():
        return redirect(url_for("staff.auth.login"))
    if request.method == "GET" and (restored := take_result(library().home)):
        flash(say(restored[0]), "problem" if restored[1] else "done")
    refuse_forged_form()
    return None


def refuse_forged_form() -> None:
    try:
        csrf.protect()
    except CSRFError:
        raise Refusal(400, Message("This form has expired. Go back, reload the page and try again.")) from None


def sender_address() -> str:
    """The address by which a stranger's attempts are counted."""
    return visitor_address(library().settings, request.remote_addr, request.headers) or request.remote_addr or ""  # type: ignore[arg-type]


def _is_setting_up() -> bool:
    return request.blueprint == "staff.setup" and may_set_up(library(), database(), request.args.get("token", ""))


def renew_pass(response: FlaskResponse) -> FlaskResponse:
    """The pass comes and goes with the sign-in, and is renewed whenever that is."""
    if "name" not in session:
        staff_pass.give_pass(response, None, secure=False)
    elif user := g.get("signed_in") or (
        (session.modified or staff_pass.COOKIE not in request.cookies) and g.get("user")
    ):
        staff_pass.give_pass(response, user, secure=StaffCookies().get_cookie_secure(current_app))
    return response


def who() -> str:
    return str(g.user.name)


def administrators_only() -> None:
    if not g.user.administrator:
        raise Refusal(403, Message("Only an administrator may do this."), Message("That request cannot be answered"))


def keep_signed_in(user: User) -> None:
    session.clear()
    session.update(name=user.name, token=user.token)
    g.signed_in = user


@blueprint.app_template_filter()
def stored_words(stored: dict[str, Any] | None) -> str:
    return say(Message.from_json(stored)) if stored else ""


@blueprint.app_template_filter()
def local_time(moment: datetime.datetime | str) -> str:
    moment = datetime.datetime.fromisoformat(moment) if isinstance(moment, str) else moment
    return moment.replace(tzinfo=datetime.UTC).astimezone().strftime("%Y-%m-%d %H:%M")


@blueprint.route("/login", methods=["GET", "POST"])
def login() -> Response | tuple[str, int]:
    status = 200
    if request.method == "POST":
        try:
            keep_signed_in(
                accounts.sign_in(library(), field("name"), request.form.get("password", ""), sender_address())
            )
            return redirect(url_for("staff.overview.show"))
        except Problem as problem:
            flash(say(problem.message), "problem")
            status = 429 if isinstance(problem, accounts.Throttled) else 401
    return render_template("staff/accounts/login.html", nobody=not has_accounts(database())), status


@blueprint.post("/logout")
def logout() -> Response:
    session.clear()
    return redirect(url_for("staff.auth.login"))
