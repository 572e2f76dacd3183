"""Signing in and out, and the guard that stands before every page of the desk."""

import datetime
import hmac
import re
from typing import Any
from urllib.parse import urlsplit

from flask import Blueprint, Flask, current_app, flash, g, redirect, render_template, request, session, url_for
from flask import Response as FlaskResponse
from flask.sessions import SecureCookieSessionInterface
from flask_wtf.csrf import CSRFError, CSRFProtect
from werkzeug.wrappers import Response

from viewer.collection import accounts
from viewer.collection.accounts import User
from viewer.collection.backup import take_result
from viewer.collection.change_log import BY_COMMAND
from viewer.collection.jobs import BY_SCHEDULE
from viewer.collection.staff.first_start import has_accounts, may_set_up
from viewer.formats.partial_access import access_words
from viewer.messages import Message, Problem
from viewer.web import arguments, staff_pass
from viewer.web.context import database, library, sender_address
from viewer.web.errors import Refusal
from viewer.web.language import say
from viewer.web.staff.forms import field

__all__: list[str] = []

blueprint = Blueprint("auth", __name__)
csrf = CSRFProtect()
_FORM_BYTES, _FORM_PARTS = 32 * 1024**2, 100_000
# How much of a form is taken from someone who is not signed in, and its fields that no page may show again.
_CARRIED_BYTES = 8 * 1024**2
_NOT_CARRIED = re.compile(
    "^(?:csrf_token|sign_in_.*|old|again)$|password|secret|_key$|^test_card$|^union_(?:url|user)$"
)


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
    if user and is_current(user.token):
        g.user = user
        # Only now, so that a stranger cannot make the server take in a large body.
        uploading = request.endpoint == "staff.deliveries.upload"
        request.max_content_length = library().settings.upload_mb * 1024**2 if uploading else _FORM_BYTES
        request.max_form_memory_size, request.max_form_parts = _FORM_BYTES, _FORM_PARTS
    elif request.endpoint != "staff.auth.login" and not _is_setting_up() and (asking := _sign_in_to_go_on()):
        return asking
    if request.method == "GET" and (restored := take_result(library().home)):
        flash(say(restored[0]), "problem" if restored[1] else "done")
    if not g.get("signed_in"):  # Signing in has just checked it, and made a new token.
        refuse_forged_form()
    return None


def is_current(account_token: str) -> bool:
    """Says whether the cookie's sign-in stands: the password is unchanged, and nobody has signed out of it."""
    is_same = hmac.compare_digest(account_token, session.get("token", ""))
    return is_same and accounts.is_signed_in(database(), session.get("sign_in"))


def _sign_in_to_go_on() -> Response | None:
    """Asks someone whose sign-in has ended for it again, on a page that carries what they sent. None once they have."""
    sent_from = urlsplit(request.headers.get("Origin") or request.headers.get("Referer") or "")
    is_own_form = request.method == "POST" and sent_from.hostname == urlsplit(request.root_url).hostname
    is_page = "text/html" in request.headers.get("Accept", "") and request.endpoint != "staff.auth.logout"
    if not (is_own_form and is_page and (request.content_length or 0) <= _CARRIED_BYTES):
        comes_back = is_page and request.method == "GET" and request.blueprint != "staff.setup"
        return redirect(url_for("staff.auth.login", next=arguments.this_path() if comes_back else None))
    request.max_content_length = request.max_form_memory_size = _CARRIED_BYTES
    request.max_form_parts = _FORM_PARTS
    if "sign_in_name" in request.form:
        refuse_forged_form()
        try:
            password = request.form.get("sign_in_password", "")
            g.user = accounts.sign_in(library(), field("sign_in_name"), password, sender_address())
            keep_signed_in(g.user)
            return None
        except Problem as problem:
            flash(say(problem.message), "problem")
    carried = [(name, text) for name, text in request.form.items(multi=True) if not _NOT_CARRIED.search(name)]
    page = render_template("staff/accounts/sign_in_again.html", carried=carried, had_files=any(request.files.values()))
    return Response(page, 401, mimetype="text/html")


def refuse_forged_form() -> None:
    try:
        csrf.protect()
    except CSRFError:
        raise Refusal(400, Message("This form has expired. Go back, reload the page and try again.")) from None


def _is_setting_up() -> bool:
    return request.blueprint == "staff.setup" and may_set_up(library(), database(), request.args.get("token", ""))


def renew_pass(response: FlaskResponse) -> FlaskResponse:
    """The pass comes and goes with the sign-in, and is renewed whenever that is."""
    if "name" not in session:
        staff_pass.give_pass(response, None, secure=False)
    elif user := g.get("signed_in") or (
        (session.modified or staff_pass.COOKIE not in request.cookies) and g.get("user")
    ):
        staff_pass.give_pass(response, user, session["sign_in"], secure=StaffCookies().get_cookie_secure(current_app))
    return response


def who() -> str:
    return str(g.user.name)


def administrators_only() -> None:
    if not g.user.administrator:
        raise Refusal(403, Message("Only an administrator may do this."), Message("That request cannot be answered"))


def end_sign_in() -> None:
    if "sign_in" in session:
        accounts.sign_out(library(), session["sign_in"])
    session.clear()


def keep_signed_in(user: User) -> None:
    session.clear()
    session.update(name=user.name, token=user.token, sign_in=accounts.new_sign_in_id())
    g.signed_in = user


@blueprint.app_template_filter()
def stored_words(stored: dict[str, Any] | None) -> str:
    return say(Message.from_json(stored)) if stored else ""


@blueprint.app_template_filter("access_words")
def _access_words(restriction: dict[str, Any] | None) -> str:
    return say(access_words(restriction))


@blueprint.app_template_filter()
def who_in_words(who: str) -> str:
    unnamed = {
        BY_SCHEDULE: Message("The schedule"),
        BY_COMMAND: Message("The command line"),
        "": Message("The first start"),
    }
    return say(unnamed[who]) if who in unnamed else who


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
            return redirect(arguments.path_on_site("next") or url_for("staff.overview.show"))
        except Problem as problem:
            flash(say(problem.message), "problem")
            status = 429 if isinstance(problem, accounts.Throttled) else 401
    return render_template("staff/accounts/login.html", nobody=not has_accounts(database())), status


@blueprint.post("/logout")
def logout() -> Response:
    end_sign_in()
    return redirect(url_for("staff.auth.login"))
