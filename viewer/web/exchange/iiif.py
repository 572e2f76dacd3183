"""IIIF's routes. All but the collection hand out content, so they go through the rights check."""

import time
from collections.abc import Callable, Sequence
from typing import Any

from flask import Blueprint, abort, jsonify, redirect, request, url_for
from werkzeug.wrappers import Response

from viewer.collection import books
from viewer.collection.models import Book, Course, Item
from viewer.collection.ocr.places import PageWords, words_of_pages
from viewer.collection.search.text import Hit
from viewer.exchange.iiif import images, presentation
from viewer.exchange.iiif.search import search_item
from viewer.formats.numerals import whole_number
from viewer.formats.page_lines import Box
from viewer.messages import Problem
from viewer.web import arguments
from viewer.web.context import database, library, page_limit, public_address, readable, readable_in_part, site
from viewer.web.course_media import subtitles_url, video_url
from viewer.web.errors import Refusal
from viewer.web.limits import count_expensive
from viewer.web.pictures import cover_url, drawn
from viewer.web.search import text_search
from viewer.web.templating import library_name

blueprint = Blueprint("iiif", __name__, url_prefix="/iiif")
_MAX_BOXES_A_PAGE, _PLACING_SECONDS = 50, 3
_IMAGE = "/<item_id>/image/<name>"


def _presenter() -> presentation.Presenter:
    def whole(path_of: Callable[..., str | None]) -> Callable[..., str | None]:
        return lambda *values: (path := path_of(*values)) and public_address(path)

    return presentation.Presenter(
        database(), site(), library_name(), whole(cover_url), whole(video_url), whole(subtitles_url)
    )


def _linked_data(value: dict[str, Any], context: str = presentation.CONTEXT) -> Response:
    response, accepted = jsonify(value), request.headers.get("Accept", "")
    if "application/json" not in accepted or "application/ld+json" in accepted:
        response.content_type = f'application/ld+json;profile="{context}"'
    response.vary.add("Accept")
    return response


def _item(item_id: str) -> Book | Course:
    item = readable_in_part(Item, item_id)
    return item if isinstance(item, Book | Course) else abort(404)


@blueprint.get("/collection")
def collection() -> Response:
    count_expensive()
    return _linked_data(
        _presenter().collection(arguments.choice("kind", presentation.KINDS), whole_number(arguments.text("part")))
    )


@blueprint.get("/<item_id>/manifest")
def manifest(item_id: str) -> Response:
    count_expensive()
    return _linked_data(_presenter().manifest(item := _item(item_id), page_limit(item)))


@blueprint.get("/<item_id>/text/<name>")
def text(item_id: str, name: str) -> Response:
    book = readable(Book, item_id, name)
    words = (books.find_page(database(), book, name) and books.text_of(database(), book, name)) or abort(404)
    return _linked_data(_presenter().page_text(book, name, words))


@blueprint.get("/<item_id>/search", defaults={"version": 2})
@blueprint.get("/<item_id>/search/1", defaults={"version": 1})
def search(item_id: str, version: int) -> Response:
    item = _item(item_id)
    found, address = text_search(item.id), site() + request.path
    pages: dict[str | None, PageWords] = {}
    deadline = time.monotonic() + _PLACING_SECONDS

    def read_pages(hits: Sequence[Hit]) -> None:
        if isinstance(item, Book):
            pages.update(words_of_pages(database(), item, [hit.page for hit in hits if hit.page]).items())

    def regions_of(hit: Hit) -> list[str]:
        return _regions(pages.get(hit.page), found.words) if time.monotonic() < deadline else []

    ignored = [name for name in request.args if name not in ("q", "page", "kind", "decade", "lang")]
    query, page = arguments.query(), arguments.paging()[0]
    return jsonify(search_item(_presenter(), found, address, query, page, version, regions_of, ignored, read_pages))


def _regions(words: PageWords | None, query: Sequence[str]) -> list[str]:
    if not (words and words.width and words.height and (places := words.places(library()))):
        return []
    boxes = [box for each in words.hit_boxes(places, query) for box in each]
    return [_region(box, words.width, words.height) for box in boxes[:_MAX_BOXES_A_PAGE]]


def _region(box: Box, width: int, height: int) -> str:
    left, top, right, bottom = (round(edge * side) for edge, side in zip(box, (width, height) * 2, strict=True))
    return f"{left},{top},{max(1, right - left)},{max(1, bottom - top)}"


def _scan(item_id: str, name: str) -> tuple[Book, str, int, int]:
    book = readable(Book, item_id, name)
    page = books.find_page(database(), book, name)
    return (
        (book, page.scan, page.width, page.height) if page and page.scan and page.width and page.height else abort(404)
    )


@blueprint.get(_IMAGE)
def image_service(item_id: str, name: str) -> Response:
    _scan(item_id, name)
    return redirect(url_for(".image_info", item_id=item_id, name=name), 303)


@blueprint.get(f"{_IMAGE}/info.json")
def image_info(item_id: str, name: str) -> Response:
    _, _, width, height = _scan(item_id, name)
    return _linked_data(images.info(f"{site()}/iiif/{item_id}/image/{name}", width, height), images.CONTEXT)


@blueprint.get(f"{_IMAGE}/<region>/<size>/<rotation>/<file>")
def image(item_id: str, name: str, region: str, size: str, rotation: str, file: str) -> Response:
    book, scan, width, height = _scan(item_id, name)
    try:
        wanted = images.parse_request(width, height, region, size, rotation, file)
    except Problem as problem:
        raise Refusal(501 if isinstance(problem, images.NotOffered) else 400, problem.message) from None
    # The address has no hash of the content, so a copy must be checked before it is used again.
    response = drawn(book, scan, wanted.variant, "image/png" if wanted.suffix == "png" else "image/jpeg", "no-cache")
    response.headers["Link"] = '<http://iiif.io/api/image/3/level2.json>;rel="profile"'
    return response
