"""Page pictures and covers. Their addresses carry a hash of the content, so they never go stale."""

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug.wrappers import Response

from viewer.collection import books
from viewer.collection.models import Book, Item
from viewer.collection.revision import cached_by_revision
from viewer.media.pictures import DRAWING_VERSION, cache_key
from viewer.media.sizes import LEAST_HEIGHTS, PHONE
from viewer.messages import Message, Problem
from viewer.web.context import database, described, library, readable, release_database
from viewer.web.errors import Refusal
from viewer.web.files import hand_to_nginx
from viewer.web.limits import count_expensive
from viewer.web.responses import FOREVER

__all__ = ["VERSION_LENGTH", "blueprint", "cover", "cover_url", "drawn", "page", "page_url", "picture"]

blueprint = Blueprint("pictures", __name__)
VERSION_LENGTH = 12


def drawing_of(stored: str) -> str:
    """Names a file's content, and the way in which this release draws it."""
    return f"{stored[:VERSION_LENGTH]}v{DRAWING_VERSION}"


def mimetype_of(size: str) -> str:
    return "image/webp" if size == PHONE else "image/jpeg"


def entity_tag(stored: str, variant: str) -> str:
    return f"{drawing_of(stored)}-{variant}"


def page_url(book: Book, page: books.PageRow, size: str) -> str | None:
    suffix = "webp" if size == PHONE else "jpg"
    # Spelled out, because url_for is most of the cost of listing 2,000 pages.
    return page.scan and f"{request.script_root}/pictures/{book.id}/{page.name}/{drawing_of(page.scan)}/{size}.{suffix}"


def cover_url(item: Item) -> str | None:
    return item.cover and url_for("pictures.cover", item_id=item.id, version=drawing_of(item.cover))


@blueprint.get("/pictures/<item_id>/<name>/<version>/<size>.jpg")
@blueprint.get(f"/pictures/<item_id>/<name>/<version>/{PHONE}.webp", defaults={"size": PHONE})
def page(item_id: str, name: str, version: str, size: str) -> Response:
    book = readable(Book, item_id, name)
    found = cached_by_revision(database(), ("page", book.key, name), lambda: books.find_page(database(), book, name))
    if not found or not found.scan or size not in (*LEAST_HEIGHTS, PHONE):
        abort(404)
    if version != drawing_of(found.scan):
        # A reader had the book open while a corrected disk was loaded, or has an older release's address.
        return redirect(str(page_url(book, found, size)))
    return picture(book, found.scan, size)


@blueprint.get("/covers/<item_id>/<version>.jpg")
def cover(item_id: str, version: str) -> Response:
    item = described(Item, item_id)
    if not item.cover:
        abort(404)
    if version != drawing_of(item.cover):
        return redirect(str(cover_url(item)))
    return picture(item, item.cover, "cover")


def picture(item: Item, stored: str, size: str) -> Response:
    release_database()
    if library().settings.accel_redirect and (cached := library().pictures.cache._whole_file(cache_key(stored, size))):
        return hand_to_nginx(Response(mimetype=mimetype_of(size), headers={"Cache-Control": FOREVER}), cached)
    return drawn(item, stored, size, mimetype_of(size), FOREVER)


def drawn(item: Item, stored: str, variant: str, mimetype: str, caching: str) -> Response:
    release_database()
    if not library().pictures.cache.touch(cache_key(stored, variant)):
        count_expensive()
    try:
        data = library().pictures.jpeg(library().store.path(item.id, stored), stored, variant)
    except Problem as problem:
        raise Refusal(500, Message("This picture cannot be shown: {cause}.", cause=problem.message)) from None
    response = Response(data, mimetype=mimetype, headers={"Cache-Control": caching})
    response.set_etag(entity_tag(stored, variant))
    return response.make_conditional(request)
