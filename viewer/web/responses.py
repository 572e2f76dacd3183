"""What every response gets: security headers, a caching rule, compression and a line in the log."""

import gzip
import logging
import time

from flask import Flask, Response, g, request

__all__ = ["FOREVER", "install", "log"]

log = logging.getLogger("viewer.requests")
FOREVER = "public, max-age=31536000, immutable"
SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; media-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    "Referrer-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}
# What a IIIF viewer on another site asks for.
_FOR_OTHER_SITES = ("iiif", "pictures", "course_media")
CROSS_ORIGIN = {"Access-Control-Allow-Origin": "*", "Access-Control-Allow-Headers": "Accept, Range"}
_COMPRESSED_TYPES = ("text/html", "application/json", "application/ld+json", "text/vtt", "text/xml")
_LEAST_COMPRESSED_BYTES = 2000
_SLOW_SECONDS = 5


def install(app: Flask) -> None:
    app.before_request(_start_clock)
    app.after_request(_finish)


def _start_clock() -> None:
    g.started = time.perf_counter()


def _finish(response: Response) -> Response:
    for name, value in SECURITY_HEADERS.items():
        response.headers.setdefault(name, value)
    if g.get("may_be_framed"):
        del response.headers["X-Frame-Options"]
    if g.get("private"):
        response.headers["Cache-Control"] = "private, no-store"
    elif request.blueprint in _FOR_OTHER_SITES:
        # Never for in-library content, which any site could otherwise read through a visitor's browser.
        response.headers.update(CROSS_ORIGIN)
    response.headers.setdefault("Cache-Control", "private, no-cache")
    if response.mimetype in _COMPRESSED_TYPES and not response.is_streamed:
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"] and (response.content_length or 0) > _LEAST_COMPRESSED_BYTES:
            response.set_data(gzip.compress(response.get_data(), compresslevel=3))
            response.content_encoding = "gzip"
    # No address and no query: what a person reads or looks for is their own business.
    seconds = time.perf_counter() - g.get("started", time.perf_counter())
    if response.status_code >= 400 or seconds > _SLOW_SECONDS:
        log.info("%s %r %s %.0f ms", request.method, request.path[:200], response.status_code, seconds * 1000)
    return response
