"""What is known of the screen that asks: its name and size, from the address that its launcher opens."""

import datetime
import functools
import re
import threading
from typing import Any
from urllib.parse import quote, unquote

from flask import Flask, Response, current_app, g, request

from viewer import __version__
from viewer.collection.revision import revision
from viewer.formats import pinyin
from viewer.formats.numerals import whole_number
from viewer.web.browsers import identify_browser
from viewer.web.context import database, in_kiosk, library

# The interface is drawn for the first of these that the screen reaches. Its style sheet has the same list.
_SIZES = (65, 50, 40, 30, 0)
_COOKIE_SECONDS = 400 * 24 * 3600


def install(app: Flask) -> None:
    app.after_request(_finish)
    app.jinja_env.globals.update(kiosk=in_kiosk, kiosk_frame=_frame)
    fingerprints = "".join(asset.fingerprint[:3] for _, asset in sorted(app.extensions["assets"].items()))
    app.config["RELEASE"] = f"{__version__}-{fingerprints}"


def _stated(name: str) -> str:
    return re.sub(r"[^\w -]", "", request.args.get(name) or unquote(request.cookies.get(name, "")))[:40]


def screen_name() -> str:
    return _stated("screen")


def edition() -> str:
    """Changes with each delivery, each release and each day, on which an exhibition may begin or end."""
    return f"{current_app.config['RELEASE']}-{revision(database())}-{datetime.date.today():%j}"


def _frame() -> dict[str, Any]:
    settings = library().settings
    inches = whole_number(_stated("inches")) or settings.kiosk_screen_inches
    browser = identify_browser(request.user_agent.string)
    return {
        "is_too_old": bool(browser and browser.is_too_old),
        "size": next(size for size in _SIZES if inches >= size),
        "idle_seconds": settings.kiosk_idle_seconds,
        "modes": [mode for mode in ("large", "low") if request.cookies.get(f"kiosk_{mode}")],
    }


@functools.cache
def _prepare_keyboard() -> None:
    """The dictionary takes seconds to read, which the first visitor should not wait for."""
    threading.Thread(target=pinyin.characters_read, args=("a",)).start()


def _finish(response: Response) -> Response:
    if in_kiosk() and response.mimetype == "text/html":
        _prepare_keyboard()
        for name in ("screen", "inches"):
            if name in request.args:
                response.set_cookie(name, quote(_stated(name)), max_age=_COOKIE_SECONDS, samesite="Lax", httponly=True)
        # The kiosk fetches a page before it goes there. Kept for a moment, the page then opens even if the
        # server has gone in between, where the browser would show an error page that has no way back.
        if "X-Kiosk-Ahead" in request.headers and not g.get("private"):
            response.headers["Cache-Control"] = "private, max-age=2"
    return response
