"""What a visitor is shown of each stop of an exhibition, and its picture."""

import math
from typing import Any, NamedTuple

from flask import Blueprint, abort, url_for
from werkzeug.wrappers import Response

from viewer.collection import books, courses
from viewer.collection.exhibitions import Exhibition, Stop, stops_of
from viewer.collection.immersive import media_of
from viewer.collection.listing import find_item
from viewer.collection.models import PUBLISHED, Book, Immersive, Item
from viewer.formats.numerals import whole_number
from viewer.media.regions import Region
from viewer.web import arguments
from viewer.web.book_layout import layout_of, place_words
from viewer.web.context import database, item_link, link, may_read, readable
from viewer.web.language import say
from viewer.web.pictures import drawing_of, picture
from viewer.web.templating import clock

__all__: list[str] = []

blueprint = Blueprint("exhibition_stops", __name__)
# The longer side, in pixels.
_SIZES = {"small": 640, "screen": 1280, "large": 2400}
_LEAST_DETAIL = 0.01


class Sight(NamedTuple):
    """What a stop shows of its item's content."""

    stored: str
    # The part of a page, in its own pixels, or None for a video or a panorama.
    region: tuple[int, int, int, int] | None
    width: int
    height: int


class ShownStop(NamedTuple):
    stop: Stop
    item: Item
    url: str
    # Its page or moment, in words.
    place: str = ""
    # None where only the cover is shown.
    sight: Sight | None = None

    def picture_url(self, size: str) -> str | None:
        stop = self.stop
        where: dict[str, Any] = {
            "at": stop.at,
            "t": stop.second or None,
            "turns": stop.turns or None,
            "box": stop.box and ",".join(map(str, stop.box)),
        }
        version = self.sight and drawing_of(self.sight.stored)
        return version and url_for("exhibition_stops.draw", item_id=self.item.id, version=version, size=size, **where)


def asked_stop(item_id: str) -> Stop:
    """From `?at=`, `?t=`, `?turns=` and `?box=`. A box that is none is passed over."""
    try:
        left, top, right, bottom = (round(min(1, max(0, float(edge))), 4) for edge in arguments.text("box").split(","))
        box = [left, top, right, bottom] if min(right - left, bottom - top) >= _LEAST_DETAIL else None
    except ValueError:
        box = None
    second, turns = (min(whole_number(arguments.text(name)) or 0, 10**6) for name in ("t", "turns"))
    return Stop(item_id=item_id, at=arguments.text("at")[:20], second=second, box=box, turns=turns % 4, caption="")


def shown_stops(exhibition: Exhibition) -> list[ShownStop]:
    return list(filter(None, map(shown_stop, stops_of(database(), exhibition))))


def shown_stop(stop: Stop) -> ShownStop | None:
    """None if its item is withdrawn or gone. Of what this visitor may not read, or is no longer there, the cover."""
    item = find_item(database(), stop.item_id)
    if not item or item.state != PUBLISHED:
        return None
    found = _place_in(item, stop) if stop.at and _may_see(item, stop) else None
    return found or ShownStop(stop, item, item_link(item))


def _may_see(item: Item, stop: Stop) -> bool:
    return may_read(item, books.position_of(database(), item, stop.at) if item.trial_pages else None)


def _place_in(item: Item, stop: Stop) -> ShownStop | None:
    if isinstance(item, Book):
        return _page(item, stop)
    number = min(whole_number(stop.at) or 0, 9999)
    for media in media_of(item) if isinstance(item, Immersive) else ():
        if media["number"] == number and media["panorama"]:
            sight = Sight(media["stored"], None, media["width"], media["height"])
            return ShownStop(stop, item, link("immersive.show", item_id=item.id, view=number), say("Panorama"), sight)
    if not (section := courses.find_section(database(), item, number)):
        return None
    url = link(f"{item.area}.watch", item_id=item.id, number=number, t=stop.second) + "#play"
    frame = Sight(str(section.video), None, section.width, section.height or 0) if section.width else None
    return ShownStop(stop, item, url, f"{say('Section {number}', number=number)} {clock(stop.second)}", frame)


def _page(book: Book, stop: Stop) -> ShownStop | None:
    page = books.find_page(database(), book, stop.at)
    if not (page and page.scan and page.width and page.height):
        return None
    box, sides = stop.box or [0, 0, 1, 1], (page.width, page.height) * 2
    left, top, right, bottom = (math.floor(edge * side) for edge, side in zip(box, sides, strict=True))
    region = left, top, max(1, right - left), max(1, bottom - top)
    # A narrow screen shows a wide leaf as two pages.
    across = (box[0] + box[2] - 1) * (-1 if book.direction == "rtl" else 1)
    url = link("books.read", item_id=book.id, page=page.name, half=1 if across > 0.1 and sides[0] > sides[1] else None)
    sight = Sight(page.scan, region, *((region[3], region[2]) if stop.turns % 2 else region[2:]))
    return ShownStop(stop, book, url, place_words(layout_of(book).labels[page.name]), sight)


@blueprint.get("/exhibits/<item_id>/<version>/<any(small, screen, large):size>.jpg")
def draw(item_id: str, version: str, size: str) -> Response:
    stop = asked_stop(item_id)
    item = readable(Item, item_id, stop.at)
    shown = _place_in(item, stop)
    if not (shown and (sight := shown.sight) and drawing_of(sight.stored) == version):
        abort(404)
    scale = min(1, _SIZES[size] / max(sight.width, sight.height))
    width, height = (max(1, round(side * scale)) for side in (sight.width, sight.height))
    if sight.region:
        upright = (height, width) if stop.turns % 2 else (width, height)
        region = Region(*sight.region, *upright, stop.turns * 90, False, "default", "jpg")
        return picture(item, sight.stored, region.variant)
    if sight.stored.endswith(".mp4"):
        return picture(item, sight.stored, f"{stop.second}-{height}")
    return picture(item, sight.stored, "cover" if size == "small" else size)
