"""Counts use: what the reader and player report, and searches that found nothing. Staff's own is left out."""

import logging
import string
from urllib.parse import parse_qs

from flask import Blueprint, current_app, request
from flask.blueprints import BlueprintSetupState

from viewer.collection.exhibitions import USE_PREFIX, current_exhibitions
from viewer.collection.models import Item
from viewer.collection.usage import UseBuffer
from viewer.collection.usage.counts import SEARCHES
from viewer.web.context import database, in_kiosk, readable_in_part
from viewer.web.kiosk.screen import screen_name
from viewer.web.limits import count_expensive
from viewer.web.staff_pass import holds_pass

__all__ = ["blueprint", "log", "note_miss", "report"]

log = logging.getLogger(__name__)
blueprint = Blueprint("use", __name__)
# The most that one report may claim. The browser reports every half minute.
_MOST = {"reads": 1, "pages": 200, "seconds": 300}


@blueprint.record_once
def _install(state: BlueprintSetupState) -> None:
    state.app.extensions["use_buffer"] = UseBuffer(state.app.extensions["library"])


def use_buffer() -> UseBuffer:
    return current_app.extensions["use_buffer"]  # type: ignore[no-any-return]


@blueprint.post("/api/use")
def report() -> tuple[str, int]:
    count_expensive()
    name = request.form.get("id", "")
    if name not in (f"{USE_PREFIX}{each.key}" for each in current_exhibitions(database()) if USE_PREFIX in name):
        readable_in_part(Item, name)
    amounts = {name: max(0, min(most, request.form.get(name, 0, type=int))) for name, most in _MOST.items()}
    channel = _channel(is_kiosk=request.form.get("kiosk") == "true")
    if channel != "web" or not holds_pass(database()):
        use_buffer().count_use(name, channel, amounts)
    return "", 204


def _channel(*, is_kiosk: bool) -> str:
    return f"kiosk {screen_name()}".strip() if is_kiosk else "web"


def _is_a_readers_question(query: str) -> bool:
    # A kiosk searches at every key, and half-typed pinyin is no question.
    return bool(query) and not (query[-1].isascii() if in_kiosk() else holds_pass(database()))


def _refines_the_last(query: str) -> bool:
    """A filter, an order or a kiosk's next word is the same search."""
    before = "".join(parse_qs((request.referrer or "").partition("/search?")[2]).get("q", [])).strip()
    if in_kiosk():
        return bool(typed := before.rstrip(string.ascii_letters)) and query.startswith(typed)
    return before == query


def note_search(query: str) -> None:
    """Counts that there was one, and not what it was. A kiosk fetches a page ahead only to go back to it."""
    if _is_a_readers_question(query) and "X-Kiosk-Ahead" not in request.headers and not _refines_the_last(query):
        use_buffer().count_use(SEARCHES, _channel(is_kiosk=in_kiosk()), {"reads": 1})


def note_miss(query: str) -> None:
    if _is_a_readers_question(query):
        use_buffer().count_miss(query)
