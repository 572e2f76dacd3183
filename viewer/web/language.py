"""The visitor's language: the library's own, until they choose another with `?lang=`."""

from typing import Any

from flask import Flask, Response, request

from viewer.messages import LANGUAGES, Message, translate
from viewer.web.context import in_kiosk, library
from viewer.web.desk_wording import for_the_desk, with_setting_labels, without_english

_YEAR_SECONDS = 365 * 24 * 3600
_CHOSEN = "shuying.language"


def install(app: Flask) -> None:
    app.after_request(_remember)


def _cookie() -> str:
    """A kiosk has its own, which it deletes when its visitor leaves."""
    return "kiosk_lang" if in_kiosk() else "lang"


def current_language() -> str:
    """Worked out once, since every sentence of a page asks."""
    environ = request.environ
    if _CHOSEN not in environ:
        asked = (request.args.get("lang"), request.cookies.get(_cookie()))
        environ[_CHOSEN] = next((name for name in asked if name in LANGUAGES), None) or library().settings.language
    return str(environ[_CHOSEN])


def say(text: str | Message, /, **values: Any) -> str:
    language = current_language()
    if not isinstance(text, Message):
        return with_setting_labels(translate(language, text, **values), language)
    reworded = for_the_desk(text if language == "en" else without_english(text))
    return with_setting_labels(reworded.say(language), language)


def _remember(response: Response) -> Response:
    if response.mimetype == "text/html" and request.args.get("lang") in LANGUAGES:
        response.set_cookie(_cookie(), request.args["lang"], max_age=_YEAR_SECONDS, samesite="Lax")
    return response
