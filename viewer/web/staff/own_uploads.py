"""Takes dropped files and folders in pieces. `static/js/staff/dropping.js` is the other side."""

from typing import Any

from flask import Blueprint, redirect, request, url_for
from werkzeug.wrappers import Response

from viewer.collection.staff.folder_uploads import FolderUpload
from viewer.collection.staff.loading_queue import start_on_path
from viewer.collection.staff.own_jobs import survey_job
from viewer.collection.staff.uploads import PIECE_BYTES, Upload
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import library
from viewer.web.language import say
from viewer.web.staff.auth import who
from viewer.web.staff.forms import flash_errors
from viewer.web.staff.uploads import byte_count

__all__: list[str] = []

blueprint = Blueprint("own_uploads", __name__, url_prefix="/own/uploads/<batch>")


@blueprint.post("/pieces")
def piece(batch: str) -> tuple[dict[str, Any], int]:
    """Answers with how much of the file has come, or that it is done. An empty piece only asks."""
    uploads, size, most = library().home / "uploads", byte_count("size"), library().settings.upload_mb
    gathered, sent = FolderUpload(uploads, who(), batch), arguments.text("name", 2000)
    try:
        place = gathered.place_for(sent)
        if size > most * 1024**2:
            raise Problem(Message("{file} is larger than {megabytes:,} MB.", file=place.name, megabytes=most))
        upload = Upload(uploads, who(), place.name, size, f"{arguments.text('fingerprint')}/{sent}")
        if not (whole := upload.add(byte_count("offset"), request.get_data())):
            return {"received": upload.received(), "piece": PIECE_BYTES}, 200
        gathered.keep(whole, place)
    except Problem as problem:
        return {"error": say(problem.message)}, 422
    return {"done": True}, 200


@blueprint.post("")
def finish(batch: str) -> Response:
    with flash_errors():
        folder, label = FolderUpload(library().home / "uploads", who(), batch).finish()
        return redirect(url_for("staff.own.show", key=start_on_path(library(), survey_job, who(), folder, label)))
    return redirect(url_for("staff.own.index"))
