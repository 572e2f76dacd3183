"""Sends a stored file, or a range of it."""

import os
import re
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

from flask import abort, request
from werkzeug.exceptions import RequestedRangeNotSatisfiable
from werkzeug.wrappers import Response
from werkzeug.wsgi import wrap_file

from viewer.collection.library import Library
from viewer.collection.models import Item
from viewer.web.context import library, release_database
from viewer.web.reports import attachment_header
from viewer.web.responses import FOREVER

__all__ = ["PIECE_BYTES", "hand_to_nginx", "send_stored"]

# A browser asks for "the rest" and stops reading when it has enough, which would hold a thread while a
# video stands paused. Given a piece, it asks for the next when it wants it.
PIECE_BYTES = 4 * 1024**2
_STALLED_SECONDS = 120


class _Part:
    """A stretch of an open file. gunicorn hands it to `sendfile`, which Flask's own range replies bypass."""

    def __init__(self, stream: BinaryIO, start: int, length: int) -> None:
        stream.seek(start)
        self._stream, self._end = stream, start + length
        self.fileno, self.close, self.seek, self.tell = stream.fileno, stream.close, stream.seek, stream.tell

    def read(self, size: int = -1) -> bytes:
        left = max(0, self._end - self._stream.tell())
        return self._stream.read(left if size < 0 else min(size, left))


def send_stored(item: Item, stored: str, mimetype: str, download_as: str | None = None) -> Response:
    """The caller has checked the rights."""
    release_database()
    response = Response(mimetype=mimetype, headers={"Cache-Control": FOREVER, "Accept-Ranges": "bytes"})
    response.set_etag(stored[:32])
    if download_as:
        plain = re.sub(r"[^\w.-]", "_", download_as, flags=re.ASCII)
        response.headers["Content-Disposition"] = attachment_header(plain, download_as)
    if library().settings.accel_redirect:
        return hand_to_nginx(response, library().store.path(item.id, stored))
    if request.if_none_match.contains_weak(stored[:32]):
        response.status_code = 304
        return response
    # waitress sends a file without holding a thread, and some players stop at the end of a piece.
    whole = bool(download_as) or "waitress.client_disconnected" in request.environ
    return _with_body(response, library().store.path(item.id, stored), stored[:32], whole=whole)


def hand_to_nginx(response: Response, file: Path) -> Response:
    """nginx sends the file itself, with ranges, under this response's type and caching rule."""
    response.headers.pop("Accept-Ranges", None)
    response.headers["X-Accel-Redirect"] = nginx_path(library(), file)
    return response


def nginx_path(opened: Library, file: Path) -> str:
    return f"{opened.settings.accel_redirect}/{quote(file.relative_to(opened.home).as_posix())}"


def _with_body(response: Response, file: Path, tag: str, *, whole: bool) -> Response:
    try:
        size = os.stat(file).st_size
    except FileNotFoundError:
        abort(404)
    start, stop = 0, size
    asked = request.range
    if (
        asked
        and asked.units == "bytes"
        and len(asked.ranges) == 1
        and ("If-Range" not in request.headers or request.if_range.etag == tag)
    ):
        first, last = asked.ranges[0]
        start = max(0, size + first) if first < 0 else first
        stop = min(size, last or (size if whole or first < 0 else start + PIECE_BYTES))
        if start >= size:
            raise RequestedRangeNotSatisfiable(length=size)
        response.status_code = 206
        response.headers["Content-Range"] = f"bytes {start}-{stop - 1}/{size}"
    if connection := request.environ.get("gunicorn.socket"):
        connection.settimeout(_STALLED_SECONDS)
    part = _Part(open(file, "rb", buffering=0), start, stop - start)  # noqa: SIM115
    response.response = wrap_file(request.environ, part, 256 * 1024)  # type: ignore[arg-type]
    response.direct_passthrough = True
    response.content_length = stop - start
    return response
