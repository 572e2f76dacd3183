"""Takes a reader's suggestion for a page's text. It needs no account."""

from flask import Blueprint, abort, request

from viewer.collection.page_texts.suggestions import MAX_CHARACTERS, suggest
from viewer.messages import Message, Problem
from viewer.web.api.items import Json
from viewer.web.context import library, release_database
from viewer.web.errors import Refusal
from viewer.web.limits import count_suggestion
from viewer.web.page_words import page_words

__all__: list[str] = []

blueprint = Blueprint("suggestions", __name__)
_MAX_BYTES = 16 * 1024


@blueprint.post("/books/<item_id>/pages/<name>/suggestions")
def add(item_id: str, name: str) -> tuple[Json, int]:
    """Takes JSON alone, which a page of another site cannot send."""
    book = page_words(item_id, name).book
    if library().settings.suggestions_off:
        raise Refusal(403, Message("This library does not take suggestions."), Message("Not taken"))
    count_suggestion()
    if (request.content_length or 0) > _MAX_BYTES:
        raise Refusal(413, Message("A suggestion may have at most {count} characters.", count=MAX_CHARACTERS))
    request.max_content_length = _MAX_BYTES
    try:
        sent = request.get_json()
    except RecursionError:
        abort(400)
    match sent:
        case {"start": int(start), "was": str(was), "words": str(words)}:
            release_database()
            try:
                suggest(library(), book, name, start, was, words)
            except Problem as problem:
                raise Refusal(422, problem.message, Message("Not taken")) from None
            return {}, 202
    abort(400)
