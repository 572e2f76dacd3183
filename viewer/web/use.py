"""Counts use: what the reader and player report, and searches that found nothing."""

import logging

from flask import Blueprint, request
from sqlalchemy.exc import SQLAlchemyError

from viewer.collection.models import Item
from viewer.collection.staff import use
from viewer.web.context import in_kiosk, library, readable, release_database
from viewer.web.kiosk.screen import screen_name
from viewer.web.limits import count_expensive

log = logging.getLogger(__name__)
blueprint = Blueprint("use", __name__)
# The most that one report may claim. The browser reports every half minute.
_MOST = {"reads": 1, "pages": 200, "seconds": 300}


@blueprint.post("/api/use")
def report() -> tuple[str, int]:
    count_expensive()
    item = readable(Item, request.form.get("id", ""))
    amounts = {name: max(0, min(most, request.form.get(name, 0, type=int))) for name, most in _MOST.items()}
    channel = f"kiosk {screen_name()}".strip() if request.form.get("kiosk") == "true" else "web"
    release_database()
    with library().writing() as session:
        use.count_use(session, item.id, channel, **amounts)
    return "", 204


def note_miss(query: str) -> None:
    # A kiosk searches at every key, and half-typed pinyin is no question.
    if query and not (in_kiosk() and query[-1].isascii()):
        try:
            with library().writing() as session:
                use.count_miss(session, query)
        except SQLAlchemyError as error:
            log.warning("a search was not counted: %s", type(error).__name__)
