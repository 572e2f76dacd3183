"""One's own password and, for administrators, other people's accounts."""

from flask import Blueprint, g, redirect, render_template, request, url_for
from sqlalchemy import select
from werkzeug.wrappers import Response

from viewer.collection import accounts
from viewer.collection.accounts import User
from viewer.messages import Message, Problem
from viewer.web.context import database, library
from viewer.web.staff.auth import administrators_only, keep_signed_in, who
from viewer.web.staff.forms import field, flash_errors, new_password

blueprint = Blueprint("accounts", __name__, url_prefix="/accounts")


@blueprint.get("")
def index() -> str:
    users = database().scalars(select(User).order_by(User.name)).all() if g.user.administrator else []
    return render_template("staff/accounts/index.html", users=users, me=g.user)


def _change(name: str, action: str) -> User:
    with library().writing() as session:
        user = accounts.find_user(session, name)
        accounts.change_account(session, who(), user, action, new_password())
    return user


@blueprint.post("/own-password")
def own_password() -> Response:
    with flash_errors(Message("The password was changed, and its other sign-ins have ended.")):
        accounts.sign_in(library(), who(), request.form.get("old", ""), "own password")
        keep_signed_in(_change(who(), "password"))
    return redirect(url_for(".index"))


@blueprint.post("/add")
def add() -> Response:
    administrators_only()
    with flash_errors(Message("Saved.")), library().writing() as session:
        accounts.add_user(
            session,
            who(),
            field("name"),
            new_password(),
            administrator=field("role") == "administrator",
        )
    return redirect(url_for(".index"))


@blueprint.post("/change")
def change() -> Response:
    administrators_only()
    with flash_errors(Message("Saved.")):
        # So there is always an administrator left.
        if accounts.plain_name(field("name")) == who():
            raise Problem(Message("Ask another administrator to change your own account."))
        _change(field("name"), field("action"))
    return redirect(url_for(".index"))
