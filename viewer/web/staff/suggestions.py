"""The queue of readers' suggestions, and the corrections that wait for a look."""

from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from sqlalchemy import select
from werkzeug.wrappers import Response

from viewer.collection import books
from viewer.collection.models import Book
from viewer.collection.ocr.places import words_of
from viewer.collection.page_texts import suggestions
from viewer.collection.page_texts.models import TextSuggestion
from viewer.collection.page_texts.proofreading import corrections_of_other_scans
from viewer.formats.placing import boxes_of
from viewer.messages import Message
from viewer.web.context import database, library
from viewer.web.page_words import places_of
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors

__all__: list[str] = []

blueprint = Blueprint("suggestions", __name__, url_prefix="/proofreading")
_MAX_KEY, _MAX_LISTED = 2**31 - 1, 100


@blueprint.app_template_global()
def waiting_suggestions() -> int:
    return suggestions.count_suggestions(database())


@blueprint.app_template_global()
def corrections_waiting() -> int:
    return len(corrections_of_other_scans(database()))


@blueprint.get("")
def index() -> str:
    """Shows the oldest, or the next after one that was skipped."""
    session, after = database(), max(0, min(request.args.get("after", 0, type=int), _MAX_KEY))
    oldest = select(TextSuggestion).order_by(TextSuggestion.key).limit(1)
    suggestion = session.scalar(oldest.where(TextSuggestion.key > after)) or session.scalar(oldest)
    stale = corrections_of_other_scans(session)[:_MAX_LISTED]
    return render_template(
        "staff/proofreading/index.html",
        stale=[(session.get_one(Book, step.item_key), step) for step in stale],
        are_off=library().settings.suggestions_off,
        **(_shown(suggestion) if suggestion else {}),
    )


def _shown(suggestion: TextSuggestion) -> dict[str, Any]:
    book = database().get_one(Book, suggestion.item_key)
    page, words = books.find_page(database(), book, suggestion.page), words_of(database(), book, suggestion.page)
    start = suggestions.place_in(words.text or "", words.scan, suggestion) if words else None
    shown: dict[str, Any] = {
        "suggestion": suggestion,
        "item": book,
        "page": page,
        "fits": start is not None,
        "boxes": [],
    }
    if words and start is not None:
        shown["boxes"] = boxes_of(places_of(words) or [], start, start + len(suggestion.was))
    return shown


@blueprint.post(f"/<int(max={_MAX_KEY}):key>")
def decide(key: int) -> Response:
    if field("dismiss"):
        with flash_errors(Message("Dismissed.")):
            suggestions.dismiss_suggestion(library(), key)
    else:
        with flash_errors(Message("Accepted. Readers see it now.")):
            suggestions.accept_suggestion(library(), who(), key, field("words") if "words" in request.form else None)
    return redirect(url_for(".index", after=key - 1))
