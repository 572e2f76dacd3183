"""The union catalogue: what is waiting to go, sending it, and the catalogue's export."""

import functools
import tempfile

from flask import Blueprint, flash, redirect, render_template, send_file, url_for
from sqlalchemy import func, or_, select
from werkzeug.wrappers import Response

from viewer.exchange import marc
from viewer.exchange.union import centre, other_centres, send_jobs, sending
from viewer.exchange.union.ledger import Ledger, UnionRecord, centre_key
from viewer.exchange.union.plan import concerned_ids
from viewer.exchange.union.status import Line, line_of
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.context import database, library, site
from viewer.web.language import say
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.job_pages import add_job_routes, job_among

__all__ = ["Line", "blueprint", "export", "index", "item", "send", "settle"]

blueprint = Blueprint("union", __name__, url_prefix="/union")
add_job_routes(
    blueprint, functools.partial(job_among, send_jobs.UNION_QUEUE.steps), lambda _: url_for(".index"), "/sends"
)


@blueprint.get("")
def index() -> str:
    settings, query, (page, per_page) = library().settings, arguments.query(), arguments.paging(30)
    ledger = Ledger(database(), centre_key(settings))
    ids, missing = concerned_ids(ledger.centre), centre.missing_settings(settings)
    troubled = select(UnionRecord.item_id).where(
        UnionRecord.centre == ledger.centre, or_(UnionRecord.unanswered, UnionRecord.failed_request.is_not(None))
    )
    found = select(ids.c.id).where(ids.c.id.contains(query, autoescape=True))
    total = database().scalar(select(func.count()).select_from(found.subquery())) or 0
    found = found.order_by(ids.c.id.in_(troubled).desc(), ids.c.id).limit(per_page).offset((page - 1) * per_page)
    job = send_jobs.job_to_show(database(), ledger.centre)
    return render_template(
        "staff/union/index.html",
        lines=[line_of(ledger, settings, item_id) for item_id in database().scalars(found).all()],
        missing=missing,
        job=job,
        summary=job and send_jobs.summary(job),
        busy=not (job and job.is_under_way) and sending.is_sending(library()),
        others=[] if missing else other_centres.other_centres(database(), settings),
        unplaced=other_centres.has_unplaced(database()),
        query=query,
        page=page,
        last_page=-(-total // per_page),
    )


@blueprint.post("/send")
def send() -> Response:
    with flash_errors():
        send_jobs.start_send(library(), who(), [field("id")] if field("id") else [])
    return redirect(url_for(".index"))


@blueprint.post("/earlier")
def earlier() -> Response:
    with flash_errors(Message("Saved.")):
        sending.settle_centre(library(), who(), field("centre"), is_this_centre=field("answer") == "here")
    return redirect(url_for(".index"))


@blueprint.get("/items/<identifier>")
def item(identifier: str) -> Response | str:
    with flash_errors():
        identifier, settings = identifier.replace("\0", ""), library().settings
        planned = list(sending.dry_run(library(), [identifier]))
        line = line_of(Ledger(database(), centre_key(settings)), settings, identifier)
        return render_template("staff/union/item.html", line=line, planned=planned)
    return redirect(url_for(".index"))


@blueprint.post("/items/<identifier>")
def settle(identifier: str) -> Response:
    item_id = identifier.replace("\0", "")
    with flash_errors(Message("Saved.")):
        if field("no_holding"):
            sending.settle_holding(library(), who(), item_id)
        else:
            sending.settle(library(), who(), item_id, None if field("absent") else field("control"))
    return redirect(url_for(".item", identifier=identifier))


@blueprint.get("/export/<any('utf-8', gb18030, marcxml):form>")
def export(form: str) -> Response:
    out = tempfile.TemporaryFile(dir=library().home)  # noqa: SIM115
    _, left_out = marc.export(database(), site(), form, out)
    for message in left_out[:5]:
        flash(say(message), "problem")
    out.seek(0)
    return send_file(out, "application/octet-stream", True, f"catalogue-{form}{marc.FORMS[form]}")
