"""The library's own name, colour and logo, as set at the desk."""

import base64

from flask import Blueprint, Response, abort, g
from sqlalchemy.exc import SQLAlchemyError

from viewer.collection.appearance import appearance as stored_appearance
from viewer.web.context import database
from viewer.web.responses import FOREVER

blueprint = Blueprint("appearance", __name__, url_prefix="/appearance/<version>")


@blueprint.app_template_global()
def appearance() -> dict[str, str]:
    if "appearance" not in g:
        try:
            g.appearance = stored_appearance(database())
        except SQLAlchemyError:
            g.appearance = {}  # The page that says the database is away must still be drawn.
    return dict(g.appearance)


def _current(name: str, version: str) -> tuple[str, dict[str, str]]:
    found = appearance()
    return found.get(name) or abort(404), {"Cache-Control": FOREVER if version == found["version"] else "no-store"}


@blueprint.get("/colour.css")
def colour(version: str) -> Response:
    value, headers = _current("colour", version)
    # Mixed here, since old browsers have no color-mix.
    pale = bytes(round(0.35 * part + 0.65 * 255) for part in bytes.fromhex(value[1:])).hex()
    css = f":root {{ --accent: {value}; }} .dark {{ --link: #{pale}; }}"
    return Response(css, mimetype="text/css", headers=headers)


@blueprint.get("/logo.png")
def logo(version: str) -> Response:
    value, headers = _current("logo", version)
    return Response(base64.b64decode(value), mimetype="image/png", headers=headers)
