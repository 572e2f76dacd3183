"""Failures, as a designed page or, under /api/ and /iiif/, as JSON."""

from flask import Flask, Response, jsonify, make_response, render_template, request
from sqlalchemy.exc import SQLAlchemyError
from werkzeug.exceptions import HTTPException

from viewer.collection.library import disk_is_full, own_disk_is_full
from viewer.messages import Message
from viewer.web.context import InLibraryOnly, library
from viewer.web.language import say

_WORDS = {
    400: (Message("That request cannot be answered"), Message("Check the address, or start again from the home page.")),
    403: (
        Message("For use in the library only"),
        Message("Its licence does not allow the internet. Please come to the library to use it."),
    ),
    404: (
        Message("Nothing is at this address"),
        Message("It may have been withdrawn, or the address may be mistyped. Try a search."),
    ),
    413: (
        Message("That is too large"),
        Message("A zip may be as large as SHUYING_UPLOAD_MB allows, and a picture 32 MB."),
    ),
    429: (Message("Too many requests at once"), Message("Please wait a few seconds, then try again.")),
    500: (
        Message("Something went wrong"),
        Message("Please try again in a moment. If it goes on, tell the library's staff."),
    ),
}


class Refusal(HTTPException):
    """A failure with its own explanation."""

    def __init__(self, code: int, advice: Message, heading: Message | None = None) -> None:
        super().__init__()
        self.code, self.advice, self.heading = code, advice, heading


def install(app: Flask) -> None:
    app.register_error_handler(HTTPException, _explain)


def _explain(error: HTTPException) -> Response:
    code = error.code or 500
    heading, advice = _WORDS.get(code, _WORDS[400 if code < 500 else 500])
    if _is_for_lack_of_room(error):
        code, advice = 507, own_disk_is_full(library())
    if isinstance(error, Refusal):
        heading, advice = error.heading or heading, error.advice
    if request.path.startswith(("/api/", "/iiif/")):
        response = make_response(jsonify(error=say(heading), detail=say(advice)), code)
    else:
        item = error.item if isinstance(error, InLibraryOnly) else None
        response = make_response(
            render_template("site/error.html", code=code, heading=heading, advice=advice, item=item), code
        )
    response.headers.extend((name, value) for name, value in error.get_headers() if name != "Content-Type")
    return response


def _is_for_lack_of_room(error: HTTPException) -> bool:
    """Says so only at the desk, since the advice names a folder of the server."""
    cause = getattr(error, "original_exception", None)
    is_of_storage = isinstance(cause, OSError | SQLAlchemyError)
    return bool(cause and is_of_storage and request.path.startswith("/staff") and disk_is_full(library(), cause))
