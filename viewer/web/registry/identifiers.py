"""An institution's standing and its own identifiers."""

from flask import Blueprint, render_template
from werkzeug.wrappers import Response

from viewer.collection.institutions import APPROVED
from viewer.exchange.cdoi import workbooks
from viewer.exchange.node import harvesting
from viewer.web.context import site
from viewer.web.exchange.cdoi import listing
from viewer.web.language import current_language
from viewer.web.registry.auth import approved_prefix, institution, prefix_to_register_under, who
from viewer.web.registry.workbooks import recent_jobs
from viewer.web.staff.download_names import named_download
from viewer.web.staff.identifier_forms import answer_form

__all__: list[str] = []

blueprint = Blueprint("identifiers", __name__)


@blueprint.get("/")
def index() -> str:
    if institution().state != APPROVED:
        return render_template("registry/standing.html", institution=institution())
    found = listing(prefix=approved_prefix())
    return render_template(
        "registry/identifiers.html",
        institution=institution(),
        jobs=recent_jobs(),
        resolver=f"{site()}/cdoi/",
        summary=harvesting.summary,
        **found,
    )


@blueprint.route("/<any(register, amend, address):action>", methods=["GET", "POST"])
def single(action: str) -> Response | tuple[str, int]:
    return answer_form(action, who(), prefix_to_register_under())


@blueprint.get("/template/<any(DRRegTplt, urlTplt):form>.xlsx")
def template(form: str) -> Response:
    return named_download(workbooks.template(form == "urlTplt", current_language()), f"{form}-template")
