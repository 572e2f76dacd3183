"""The places of a page's words, for the API, the strips of search results and IIIF."""

import itertools
from collections.abc import Sequence

from flask import Blueprint, abort
from werkzeug.wrappers import Response

from viewer.collection.models import Book
from viewer.collection.ocr.places import PageWords, words_of
from viewer.collection.ocr.wanted import want
from viewer.collection.page_texts import searchable_pages
from viewer.collection.search.hits import seams_of_page
from viewer.formats.folding import Span
from viewer.formats.placing import Place, boxes_of
from viewer.media import recognition
from viewer.media.pictures import cache_key
from viewer.media.strips import strip_variant
from viewer.web.context import database, library, may_read, readable, release_database
from viewer.web.limits import count_expensive
from viewer.web.pictures import drawn
from viewer.web.search_arguments import asked_wording

__all__: list[str] = []

blueprint = Blueprint("page_words", __name__)


def page_words(item_id: str, name: str) -> PageWords:
    return words_of(database(), readable(Book, item_id, name), name) or abort(404)


def asked_spans(words: PageWords, name: str) -> list[Span]:
    """Gives the places in the page's text of what the request searches for."""
    query = asked_wording().query
    crosses = query.crosses_ends and query.terms and may_read(words.book)
    seams = seams_of_page(database(), words.book.key, name) if crosses else ()
    return query.spans_in(words.text or "", *seams)


def places_of(words: PageWords) -> Sequence[Place | None] | None:
    def before_reading(scan: str) -> None:
        if not library().pictures.cache.touch(cache_key(scan, "layer")):
            release_database()
            count_expensive()

    return words.places(library(), before_reading)


def places_json(places: Sequence[Place | None] | None) -> list[list[float] | None]:
    return [[*(round(edge, 4) for edge in place.box), place.line] if place else None for place in places or ()]


@blueprint.app_template_global("searchable_pages")
def _searchable_pages(book: Book) -> int:
    return searchable_pages(database(), book)


def ask_for_recognition(words: PageWords, name: str) -> bool:
    """Says whether the page will now be recognised soon."""
    is_coming = (
        library().settings.ocr_automatic and recognition.is_installed() and words.scan and words.recognised is None
    )
    if is_coming:
        want(library().home, words.book.key, name)
    return bool(is_coming)


@blueprint.get("/strips/<item_id>/<name>.jpg")
def strip(item_id: str, name: str) -> Response:
    """Has no content where the places are not known, and the page of results then shows nothing."""
    words = page_words(item_id, name)
    spans, places = asked_spans(words, name), places_of(words) or []
    hits = [boxes for span in spans if (boxes := boxes_of(places, *span))]
    if not (hits and words.scan):
        return Response(status=204)
    variant = strip_variant([box for boxes in hits for box in boxes], _is_vertical(places))
    return drawn(words.book, words.scan, variant, "image/jpeg", "no-cache")


def _is_vertical(places: Sequence[Place | None]) -> bool:
    steps = [
        abs(other.box[1] - one.box[1]) > abs(other.box[0] - one.box[0])
        for one, other in itertools.pairwise(filter(None, places))
        if one.line == other.line
    ]
    return sum(steps) * 2 > len(steps)
