"""What every visitor sees while a backup is being restored."""

from flask import Response, g, jsonify, make_response, render_template, request

from viewer.collection.backup import restore_percent
from viewer.web.context import library

__all__: list[str] = []


def wait_for_restore() -> Response | None:
    if request.endpoint == "send_asset" or (percent := restore_percent(library()._settings)) is None:
        return None
    g.appearance, g.private = {}, True  # The database is away.
    if request.path.startswith(("/api/", "/iiif/", "/health", "/kiosk/")):
        response = make_response(jsonify(status="restoring"), 503)
    else:
        response = make_response(render_template("staff/backups/restoring.html", percent=percent), 503)
    response.headers.update({"Refresh": "2", "Retry-After": "10"})
    return response
