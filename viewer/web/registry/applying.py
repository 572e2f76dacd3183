"""The application, and the one-time link that confirms it."""

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection.accounts import Throttled
from viewer.exchange.node import applications, mail
from viewer.messages import Message, Problem
from viewer.web.context import database, library, release_database, sender_address
from viewer.web.language import say
from viewer.web.registry.auth import keep_signed_in
from viewer.web.staff.forms import field, flash_errors

__all__: list[str] = []

blueprint = Blueprint("applying", __name__)


@blueprint.route("/apply", methods=["GET", "POST"])
def apply() -> Response | tuple[str, int]:
    typed, status = {name: field(name) for name in request.form}, 200
    if request.method == "POST":
        try:
            with library().writing() as session:
                institution = applications.apply(session, typed, sender_address())
        except Problem as problem:
            flash(say(problem.message), "problem")
            status = 429 if isinstance(problem, Throttled) else 400
        else:
            release_database()
            if mail.send_link(library(), institution):
                flash(say("A link has been sent to {email}. Open it within 14 days.", email=institution.email), "done")
            else:
                flash(say("The node's administrator will pass you a link. Open it within 14 days."), "done")
            return redirect(url_for(".received"))
    return render_template("registry/apply.html", typed=typed, industries=applications.INDUSTRIES), status


@blueprint.get("/received")
def received() -> str:
    return render_template("registry/received.html")


@blueprint.route("/confirm", methods=["GET", "POST"])
def confirm() -> Response | tuple[str, int]:
    """Opening the link changes nothing, since mail scanners open links too."""
    token = request.args.get("token", "")
    if not (institution := applications.invited_by(database(), token)):
        flash(say(applications.LINK_IS_CLOSED), "problem")
        return render_template("registry/link_closed.html"), 404
    if request.method == "POST":
        with flash_errors():
            if request.form.get("password") != request.form.get("again"):
                raise Problem(Message("The two passwords differ. Type them again."))
            with library().writing() as session:
                account = applications.confirm(session, token, field("name"), request.form.get("password", ""))
            keep_signed_in(account)
            return redirect(url_for("registry.identifiers.index"))
    return render_template("registry/confirm.html", institution=institution), 400 if g.get("failed") else 200
