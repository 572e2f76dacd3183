"""What leads a reader back to a place: QR codes, and the page of their own bookmarks."""

import io

import segno
from flask import Blueprint, render_template, url_for
from werkzeug.wrappers import Response

from viewer.collection.models import Item
from viewer.web import arguments
from viewer.web.context import described, public_address
from viewer.web.kinds import pages_of_kind
from viewer.web.limits import count_expensive

__all__: list[str] = []

blueprint = Blueprint("sharing", __name__)


@blueprint.get("/code/<item_id>.svg")
def code(item_id: str) -> Response:
    """Only ever an address of this site: `?at=` is a page's name or a section's number, and `?t=` a second."""
    item = described(Item, item_id)
    count_expensive()
    path = pages_of_kind(item.kind).place_path(item, arguments.text("at"))
    address, picture = public_address(path or url_for(f"{item.area}.show", item_id=item.id)), io.BytesIO()
    segno.make_qr(address, error="m").save(picture, "svg", scale=10, light="#fff")
    return Response(picture.getvalue(), mimetype="image/svg+xml")


@blueprint.get("/bookmarks")
def bookmarks() -> str:
    """The browser fills it from its own storage."""
    return render_template("site/bookmarks.html")
