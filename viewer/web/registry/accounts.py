"""One's own password and, for an institution's administrator, its other accounts."""

from flask import Blueprint, g, redirect, render_template, request, url_for
from sqlalchemy.orm import Session
from werkzeug.wrappers import Response

from viewer.collection import accounts
from viewer.collection.institutions import APPROVED, Registrant
from viewer.exchange.node.applications import add_account
from viewer.messages import Message, Problem
from viewer.web.context import library
from viewer.web.registry.auth import administrators_only, institution, keep_signed_in, who
from viewer.web.staff.forms import field, flash_errors, new_password

__all__: list[str] = []

blueprint = Blueprint("accounts", __name__, url_prefix="/accounts")
MOST_ACCOUNTS = 200


@blueprint.get("")
def index() -> str:
    manages = g.registrant.administrator and institution().state == APPROVED
    return render_template(
        "staff/accounts/index.html", users=institution().accounts if manages else [], me=g.registrant
    )


def _colleague(session: Session, name: str) -> Registrant:
    account = session.get(Registrant, accounts.plain_name(name))
    if not account or account.institution_key != institution().key:
        raise Problem(Message("There is no account called {name}.", name=name))
    return account


@blueprint.post("/own-password")
def own_password() -> Response:
    with flash_errors(Message("The password was changed, and its other sign-ins have ended.")):
        name = g.registrant.name
        accounts.sign_in_as(library(), Registrant, name, request.form.get("old", ""), f"own password of {name}")
        with library().writing() as session:
            accounts.change_account(session, who(), account := _colleague(session, name), "password", new_password())
        keep_signed_in(account)
    return redirect(url_for(".index"))


@blueprint.post("/add")
def add() -> Response:
    administrators_only()
    with flash_errors(Message("Saved.")), library().writing() as session:
        if len(institution().accounts) >= MOST_ACCOUNTS:
            raise Problem(Message("An institution may have at most {most} accounts.", most=MOST_ACCOUNTS))
        password, administrator = new_password(), field("role") == "administrator"
        add_account(session, who(), institution(), field("name"), password, administrator=administrator)
    return redirect(url_for(".index"))


@blueprint.post("/change")
def change() -> Response:
    administrators_only()
    with flash_errors(Message("Saved.")), library().writing() as session:
        account = _colleague(session, field("name"))
        if account.name == g.registrant.name:
            raise Problem(Message("Ask another administrator to change your own account."))
        accounts.change_account(session, who(), account, field("action"), new_password())
    return redirect(url_for(".index"))
