"""The sites that an administrator names may frame public items, and call the API as an outsider."""

from flask import Blueprint, g, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection.courses import sections_of
from viewer.collection.models import PUBLISHED, Item
from viewer.web.context import database, described, library, partner_origin, public_address
from viewer.web.responses import SECURITY_HEADERS

__all__: list[str] = []

blueprint = Blueprint("partner_sites", __name__)
_FRAMED = (
    "books.show",
    "books.open_at",
    "books.read",
    "courses.show",
    "courses.watch",
    "immersive.show",
    "immersive.watch",
)
_POLICY = "Content-Security-Policy"


@blueprint.after_app_request
def _admit_partners(response: Response) -> Response:
    if not (sites := library().settings.partner_sites) or request.method not in ("GET", "HEAD"):
        return response
    if request.path.startswith("/api/"):
        response.vary.add("Origin")
        if origin := partner_origin():
            response.headers["Access-Control-Allow-Origin"] = origin
    elif request.endpoint in _FRAMED and response.status_code < 400:
        g.may_be_framed = not described(Item, (request.view_args or {})["item_id"]).restricted
        if g.may_be_framed:
            response.headers[_POLICY] = " ".join([SECURITY_HEADERS[_POLICY], *sites])
    return response


@blueprint.app_template_global()
def embedding_code(item: Item) -> str | None:
    if not library().settings.partner_sites or item.restricted or item.state != PUBLISHED:
        return None
    path = url_for("books.open_at" if item.kind == "book" else f"{item.area}.show", item_id=item.id)
    if item.kind == "course":
        first = next(section for section in sections_of(database(), item) if section.video)
        path = url_for("courses.watch", item_id=item.id, number=first.number)
    return render_template("site/embedded.html", item=item, address=public_address(path)).strip()
