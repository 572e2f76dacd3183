"""The union catalogue: what is waiting to go, sending it, and the catalogue's export."""

import tempfile
import threading
from typing import NamedTuple

from flask import Blueprint, flash, redirect, render_template, send_file, url_for
from sqlalchemy import func, or_, select
from werkzeug.wrappers import Response

from viewer.collection.listing import find_item
from viewer.collection.models import stored_message
from viewer.exchange import marc
from viewer.exchange.union import centre, sending
from viewer.exchange.union.plan import STEPS, UnionRecord, concerned_ids, sender_for, standing, steps_for
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library, site
from viewer.web.language import say
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors

blueprint = Blueprint("union", __name__, url_prefix="/union")


class Line(NamedTuple):
    sent: UnionRecord
    title: str | None
    waiting: list[Message]
    trouble: Message | None


def _line(item_id: str) -> Line:
    sent, item = standing(database(), item_id), find_item(database(), item_id)
    waiting, trouble = [], sending.UNANSWERED if sent.unanswered else stored_message(sent.failure)
    try:
        waiting = [STEPS[step.name] for step in steps_for(database(), library().settings, sent)]
        if not (waiting or trouble) and (sender := sender_for(database(), sent)) != item_id and not sent.control:
            waiting = [Message("goes with {id}", id=sender)]
    except Problem as problem:
        trouble = problem.message
    return Line(sent, item.title if item else None, waiting, trouble)


@blueprint.get("")
def index() -> str:
    ids, query, (page, per_page) = concerned_ids(), arguments.query(), arguments.paging(30)
    troubled = select(UnionRecord.item_id).where(or_(UnionRecord.unanswered, UnionRecord.failure.is_not(None)))
    found = select(ids.c.id).where(ids.c.id.contains(query, autoescape=True))
    total = database().scalar(select(func.count()).select_from(found.subquery())) or 0
    found = found.order_by(ids.c.id.in_(troubled).desc(), ids.c.id).limit(per_page).offset((page - 1) * per_page)
    return render_template(
        "staff/union/index.html",
        lines=list(map(_line, database().scalars(found).all())),
        missing=centre.missing_settings(library().settings),
        busy=sending.is_sending(library()),
        query=query,
        page=page,
        last_page=-(-total // per_page),
    )


@blueprint.post("/send")
def send() -> Response:
    with flash_errors():
        sending.require_settings(library())
        ids = [field("id")] if field("id") else []
        # The centre may take a minute to answer, which no thread that answers readers should wait for.
        sender = threading.Thread(target=sending.send_unattended, args=(library(), who(), ids), daemon=True)
        sender.start()
        sender.join(1)
    return redirect(url_for(".index"))


@blueprint.get("/items/<identifier>")
def item(identifier: str) -> Response | str:
    with flash_errors():
        planned = list(sending.dry_run(library(), [identifier]))
        return render_template("staff/union/item.html", line=_line(identifier), planned=planned)
    return redirect(url_for(".index"))


@blueprint.post("/items/<identifier>")
def settle(identifier: str) -> Response:
    with flash_errors(Message("Saved.")):
        sending.settle(library(), who(), identifier.replace("\0", ""), None if field("absent") else field("control"))
    return redirect(url_for(".item", identifier=identifier))


@blueprint.get("/export/<any('utf-8', gb18030, marcxml):form>")
def export(form: str) -> Response:
    out = tempfile.TemporaryFile(dir=library().home)  # noqa: SIM115
    _, left_out = marc.export(database(), site(), form, out)
    for message in left_out[:5]:
        flash(say(message), "problem")
    out.seek(0)
    return send_file(out, "application/octet-stream", True, f"catalogue-{form}{marc.FORMS[form]}")
