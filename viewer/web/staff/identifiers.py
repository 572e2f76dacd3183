"""The register of CDOIs: looking up, registering and maintaining addresses, singly or by workbook."""

from collections import Counter

from flask import Blueprint, flash, redirect, render_template, request, url_for
from sqlalchemy import func, select
from werkzeug.wrappers import Response

from viewer.collection.identifiers import Identifier
from viewer.collection.models import Item
from viewer.exchange.cdoi import registering, workbooks
from viewer.web.context import database, library, site
from viewer.web.exchange.cdoi import listing
from viewer.web.language import current_language, say
from viewer.web.staff.auth import who
from viewer.web.staff.download_names import named_download
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.identifier_forms import answer_form

blueprint = Blueprint("identifiers", __name__, url_prefix="/identifiers")


@blueprint.app_template_global("unused_prefix")
def _unused_prefix() -> str:
    """The library's prefix, while no identifier has it. The desk then asks before it mints one."""
    prefix = library().settings.cdoi_prefix
    under_it = select(Identifier.key).where(Identifier._is_under(prefix)).limit(1)
    return prefix if prefix and not database().scalar(under_it) else ""


@blueprint.get("")
def index() -> str:
    lacking = database().scalar(select(func.count(Item.key)).where(Item.cdoi.is_(None), Item.extent > 0))
    found = listing(with_withdrawn=True)
    states = select(Item.id, Item.state).where(Item.id.in_([row.item_id for row in found["rows"]]))
    return render_template(
        "staff/identifiers/index.html",
        prefix=library().settings.cdoi_prefix,
        lacking=lacking,
        states=dict(database().execute(states).all()),
        **found,
    )


@blueprint.route("/<any(register, amend, address):action>", methods=["GET", "POST"])
def single(action: str) -> Response | tuple[str, int]:
    return answer_form(action, who())


@blueprint.post("/mint")
def mint() -> Response:
    with flash_errors():
        flash(
            say("{count:item|items} got an identifier.", count=registering.register_own_items(library(), who())), "done"
        )
    return redirect(url_for(".index"))


@blueprint.post("/workbook")
def workbook() -> Response | str:
    file = request.files["workbook"]
    with flash_errors():
        results = workbooks.apply_workbook(
            library(), who(), (file.filename or "")[:100], file.read(), trial=field("answer") == "trial"
        )
        if field("answer") == "excel":
            return named_download(workbooks.results_workbook(results, current_language()), "cdoi-results")
        counts = Counter(found.result.status for found in results)
        return render_template(
            "staff/identifiers/results.html", results=results, counts=counts, statuses=registering.STATUSES
        )
    return redirect(url_for(".index"))


@blueprint.get("/<any(template, export):what>/<any(DRRegTplt, urlTplt):form>.xlsx")
def download(what: str, form: str) -> Response:
    addresses = form == "urlTplt"
    data = (
        workbooks.template(addresses, current_language())
        if what == "template"
        else workbooks.export(database(), site(), addresses)
    )
    return named_download(data, f"{form}-{what}")
