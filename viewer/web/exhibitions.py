"""Exhibitions on the web and within the kiosk's frame."""

from typing import Any

from flask import Blueprint, abort, g, render_template, url_for

from viewer.collection.exhibitions import USE_PREFIX, Exhibition, current_exhibitions
from viewer.collection.models import Item
from viewer.web.context import database, is_staff, public_address
from viewer.web.exhibition_stops import ShownStop, shown_stops
from viewer.web.staff_pass import holds_pass

__all__: list[str] = []

blueprint = Blueprint("exhibitions", __name__)
api = Blueprint("exhibitions_api", __name__)
api.add_app_template_global(is_staff)
Shown = tuple[Exhibition, list[ShownStop]]


@api.app_template_global()
def exhibitions_on() -> list[Shown]:
    """One whose every item has gone is left out."""
    return [(each, stops) for each in current_exhibitions(database()) if (stops := shown_stops(each))]


@api.app_template_global()
def exhibitions_with(item: Item) -> list[Exhibition]:
    return list(current_exhibitions(database(), item.id))


@api.app_template_global()
def use_name(exhibition: Exhibition) -> str:
    """What its views are reported as. A preview's are not."""
    return f"{USE_PREFIX}{exhibition.key}" if exhibition.is_on else ""


def find_exhibition(key: int) -> Exhibition:
    """Staff see one that is not on, too."""
    exhibition = database().get(Exhibition, key) or abort(404)
    if not exhibition.is_on:
        g.private = True
    return exhibition if exhibition.is_on or holds_pass(database()) else abort(404)


@blueprint.get("/exhibitions")
def index() -> str:
    return render_template("exhibitions/list.html", exhibitions=exhibitions_on())


@blueprint.get("/exhibitions/<int(max=999999999):key>")
def show(key: int) -> str:
    stops = shown_stops(exhibition := find_exhibition(key))
    public = (shown.picture_url("small") for shown in stops if shown.sight and not shown.item.restricted)
    return render_template(
        "exhibitions/exhibition.html",
        exhibition=exhibition,
        stops=stops,
        address=public_address(url_for("exhibitions.show", key=key)),
        image=(path := next(public, None)) and public_address(path),
    )


@api.get("/api/exhibitions")
def listed() -> dict[str, Any]:
    items = [
        {
            "id": exhibition.key,
            "title": exhibition.title,
            "url": url_for("exhibitions.show", key=exhibition.key),
            "introduction": exhibition.introduction,
            "starts": exhibition.starts and exhibition.starts.isoformat(),
            "ends": exhibition.ends and exhibition.ends.isoformat(),
            "stops": [
                {"item": s.item.id, "caption": s.stop.caption, "url": s.url, "image": s.picture_url("screen")}
                for s in stops
            ],
        }
        for exhibition, stops in exhibitions_on()
    ]
    return {"total": len(items), "items": items}
