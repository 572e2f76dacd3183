"""Takes a delivery in pieces. `static/js/staff/upload.js` is the other side."""

from typing import Any

from flask import Blueprint, request, url_for

from viewer.collection.staff.jobs import Jobs
from viewer.collection.staff.uploads import PIECE_BYTES, Upload, safe_name
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import library
from viewer.web.language import say
from viewer.web.staff.auth import who
from viewer.web.staff.deliveries import UPLOAD_SUFFIXES

__all__: list[str] = []

blueprint = Blueprint("uploads", __name__, url_prefix="/deliveries/pieces")


def byte_count(name: str) -> int:
    text = arguments.text(name, 15)
    return int(text) if text.isascii() and text.isdigit() else 0


@blueprint.post("")
def piece() -> tuple[dict[str, Any], int]:
    """Answers with how much has come, or with the job's address once that is all. An empty piece only asks."""
    try:
        name, size = safe_name(arguments.text("name"), UPLOAD_SUFFIXES), byte_count("size")
        if not 0 < size <= library().settings.upload_mb * 1024**2:
            most = library().settings.upload_mb
            raise Problem(Message("{file} is empty, or larger than {megabytes:,} MB.", file=name, megabytes=most))
        upload = Upload(library().home / "uploads", who(), name, size, arguments.text("fingerprint"))
        if not (whole := upload.add(byte_count("offset"), request.get_data())):
            return {"received": upload.received(), "piece": PIECE_BYTES}, 200
    except Problem as problem:
        return {"error": say(problem.message)}, 422
    return {"job": url_for("staff.deliveries.show", key=Jobs(library()).start(who(), whole, name))}, 200
