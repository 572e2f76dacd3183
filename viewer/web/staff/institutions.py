"""The institutions under this node: their applications, standing and harvests."""

import functools
from collections.abc import Sequence

from flask import Blueprint, abort, flash, g, redirect, render_template, request, url_for
from sqlalchemy import select
from sqlalchemy.orm import Session
from werkzeug.wrappers import Response

from viewer.collection.change_log import record
from viewer.collection.institutions import APPLIED, APPROVED, CONFIRMED, REFUSED, SUSPENDED, Institution
from viewer.collection.revision import lock_for_write
from viewer.exchange.cdoi import prefixes
from viewer.exchange.node import applications, decisions, harvesting, mail
from viewer.exchange.node.harvest_jobs import HARVEST_QUEUE, latest_harvest, start_harvest
from viewer.messages import Message
from viewer.web.context import database, library, public_address, release_database, site
from viewer.web.language import say
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.job_pages import add_job_routes, job_among
from viewer.web.staff.settings import asking_first

__all__: list[str] = []

blueprint = Blueprint("institutions", __name__, url_prefix="/institutions")
_ONE = "/<int(max=2147483647):key>"
# In the order of the list.
_STATES = {
    CONFIRMED: Message("Waiting for a decision"),
    APPROVED: Message("Approved"),
    SUSPENDED: Message("Suspended"),
    APPLIED: Message("Not confirmed yet"),
    REFUSED: Message("Refused"),
}


@blueprint.before_request
def _admit() -> None:
    if not library().settings.cdoi_node:
        abort(404)
    administrators_only()


def _all() -> Sequence[Institution]:
    return database().scalars(select(Institution).order_by(Institution.code, Institution.key)).all()


@blueprint.app_template_global()
def institutions_needing_attention() -> list[Institution]:
    def needs_it(found: Institution) -> bool:
        if found.state == APPLIED:
            is_not_mailed = found.mail_failure or not library().settings.mail_server
            return bool(is_not_mailed) and applications.link_is_open(found)
        return found.state == CONFIRMED or (found.state == APPROVED and bool(found.harvest.get("failure")))

    return list(filter(needs_it, _all())) if library().settings.cdoi_node else []


@blueprint.get("")
def index() -> str:
    return render_template(
        "staff/institutions/index.html",
        institutions=sorted(_all(), key=lambda found: list(_STATES).index(found.state)),
        states=_STATES,
        address=public_address(url_for("registry.identifiers.index")),
    )


@blueprint.get(_ONE)
def show(key: int) -> str:
    institution = database().get(Institution, key) or abort(404)
    link = url_for("registry.applying.confirm", token=institution.token)
    is_undecided = not institution.prefix
    return render_template(
        "staff/institutions/institution.html",
        institution=institution,
        states=_STATES,
        link=public_address(link) if applications.link_is_open(institution) else None,
        prefix=institution.prefix or prefixes.suggested_prefix(database(), library().settings, institution),
        region=prefixes.suggested_region(institution) if is_undecided else institution.region,
        count=prefixes.count_under(database(), institution.prefix or "-"),
        summary=harvesting.summary,
        harvest_job=latest_harvest(database(), institution),
        namesakes=decisions.namesakes(database(), institution),
        industries=applications.INDUSTRIES,
    )


add_job_routes(
    blueprint,
    functools.partial(job_among, HARVEST_QUEUE.steps),
    lambda job: url_for(".show", key=job.path),
    "/harvests",
)


@blueprint.get(f"{_ONE}/progress")
def harvest_state(key: int) -> dict[str, str]:
    return {"state": "done" if (database().get(Institution, key) or abort(404)).harvest_tried else "queued"}


@blueprint.post(f"{_ONE}/<any(approve, refuse, suspend, reinstate, node, harvest, link, correct):action>")
def act(key: int, action: str) -> Response | tuple[str, int]:
    with flash_errors(Message("Saved.")), asking_first(), library().writing() as session:
        lock_for_write(session)
        institution = session.get(Institution, key) or abort(404)
        _carry_out(session, institution, action)
    if g.get("failed"):
        return show(key), 400
    release_database()
    if action in ("approve", "node", "harvest") and institution.node_url and not institution.harvest_tried:
        start_harvest(library(), who(), institution)
    if action in ("approve", "refuse", "link", "suspend"):
        send = {"approve": mail.send_decision, "refuse": mail.send_decision, "link": mail.send_link}.get(action)
        if send and send(library(), institution):
            flash(say("An e-mail was sent to {email}.", email=institution.email), "done")
        else:
            flash(say("No e-mail was sent. Please tell the institution yourself."), "told")
    return redirect(url_for(".show", key=key))


def _carry_out(session: Session, institution: Institution, action: str) -> None:
    if action == "approve":
        own_prefix, confirmed = library().settings.cdoi_prefix, bool(field("confirmed"))
        decisions.approve(session, who(), institution, field("prefix"), own_prefix, confirmed=confirmed)
    if action in ("approve", "node"):
        own_sites = (site(), request.root_url.rstrip("/"))
        decisions.set_node(session, who(), institution, field("node_url"), field("region"), own_sites)
    elif action == "correct":
        decisions.correct(session, who(), institution, {name: field(name) for name in request.form})
    elif action == "refuse":
        decisions.refuse(session, who(), institution, field("reason"))
    elif action == "harvest":
        institution.harvest_tried = None
    elif action == "link":
        applications.open_link(institution)
        record(session, who(), Message("Made a new administrator's link for {name}", name=institution.name))
    else:
        decisions.set_suspended(session, who(), institution, suspended=action == "suspend")
