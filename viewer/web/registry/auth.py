"""Signing in and out, and the guard before every page of the registry."""

from flask import Blueprint, abort, flash, g, redirect, render_template, request, session, url_for
from werkzeug.wrappers import Response

from viewer.collection import accounts
from viewer.collection.institutions import APPROVED, SUSPENDED, Institution, Registrant
from viewer.messages import Message, Problem
from viewer.web.context import database, library, sender_address
from viewer.web.errors import Refusal
from viewer.web.language import say
from viewer.web.staff.auth import end_sign_in, is_current, refuse_forged_form
from viewer.web.staff.forms import field

__all__: list[str] = []

blueprint = Blueprint("auth", __name__)
_WORKBOOK_BYTES = 32 * 1024**2


def require_login() -> Response | None:
    g.private = True
    library()._read_desk_settings(database())
    if not is_node():
        abort(404)
    account = database().get(Registrant, session["registrant"]) if "registrant" in session else None
    if account and is_current(account.token):
        g.registrant = account
        if account.institution.state == APPROVED:
            request.max_content_length = _WORKBOOK_BYTES
    elif request.blueprint not in ("registry.auth", "registry.applying"):
        return redirect(url_for("registry.auth.login"))
    refuse_forged_form()
    return None


@blueprint.app_template_global()
def is_node() -> bool:
    return library().settings.cdoi_node


def institution() -> Institution:
    return g.registrant.institution  # type: ignore[no-any-return]


def who() -> str:
    return str(g.registrant.in_the_log)


def approved_prefix() -> str:
    if institution().state == SUSPENDED:
        raise _forbidden(
            Message(
                "The node has suspended your institution. Its identifiers still resolve, but cannot be added to or "
                "changed."
            )
        )
    if institution().state != APPROVED:
        raise _forbidden(Message("Only an approved institution may do this."))
    return institution().prefix or ""


def prefix_to_register_under() -> str:
    """Two registers under one prefix would give one identifier to two resources."""
    if approved_prefix() and institution().node_url:
        raise _forbidden(Message("Your institution has its own node. Register there, and it is harvested from there."))
    return approved_prefix()


def administrators_only() -> None:
    if approved_prefix() and not g.registrant.administrator:
        raise _forbidden(Message("Only an administrator may do this."))


def _forbidden(reason: Message) -> Refusal:
    return Refusal(403, reason, Message("That request cannot be answered"))


def keep_signed_in(account: Registrant) -> None:
    session.clear()
    session.update(registrant=account.name, token=account.token, sign_in=accounts.new_sign_in_id())


@blueprint.route("/login", methods=["GET", "POST"])
def login() -> Response | tuple[str, int]:
    status = 200
    if request.method == "POST":
        try:
            password = request.form.get("password", "")
            keep_signed_in(accounts.sign_in_as(library(), Registrant, field("name"), password, sender_address()))
            return redirect(url_for("registry.identifiers.index"))
        except Problem as problem:
            flash(say(problem.message), "problem")
            status = 429 if isinstance(problem, accounts.Throttled) else 401
    return render_template("registry/login.html"), status


@blueprint.post("/logout")
def logout() -> Response:
    end_sign_in()
    return redirect(url_for(".login"))
