"""Immersive resources: the list, a resource's own page, and its pictures and downloads."""

from typing import Any

from flask import Blueprint, abort, render_template, url_for
from werkzeug.wrappers import Response

from viewer.collection.immersive import links_of, media_of
from viewer.collection.kinds import KINDS
from viewer.collection.models import Immersive
from viewer.collection.search.text import Hit
from viewer.formats.immersive import PROPERTIES, label_of
from viewer.web import arguments
from viewer.web.context import database, described, may_read, readable
from viewer.web.courses import render_player
from viewer.web.files import send_stored
from viewer.web.kinds import Shown
from viewer.web.lists import render_list
from viewer.web.pictures import VERSION_LENGTH, picture

__all__ = ["Media", "blueprint", "download", "files", "image", "index", "media_url", "show", "watch"]

blueprint = Blueprint("immersive", __name__)
# Apart, because the kiosk frames the pages and has no downloads.
files = Blueprint("immersive_files", __name__, url_prefix="/media/<item_id>/files/<version>")
Media = dict[str, Any]


@blueprint.get("/immersive")
def index() -> str:
    return render_list("immersive/list.html", "immersive", KINDS["immersive"].browsing.facets)


@blueprint.get("/immersive/<item_id>")
def show(item_id: str) -> str:
    resource = described(Immersive, item_id)
    media = media_of(resource) if may_read(resource) else []
    panoramas, wanted = [found for found in media if found["panorama"]], arguments.number("view", 1, 9999)
    return render_template(
        "immersive/resource.html",
        resource=resource,
        media=media,
        panoramas=panoramas,
        view=next((found for found in panoramas if found["number"] == wanted), next(iter(panoramas), None)),
        links=links_of(database(), resource),
        properties=PROPERTIES,
        label_of=label_of,
    )


@blueprint.get("/immersive/<item_id>/<int(max=9999):number>")
def watch(item_id: str, number: int) -> str:
    return render_player(readable(Immersive, item_id), number)


@files.app_template_global()
def media_url(resource: Immersive, media: Media, size: str = "large") -> str:
    where = {"item_id": resource.id, "version": media["stored"][:VERSION_LENGTH]}
    if media["kind"] == "video":
        return url_for("course_media.video", number=media["number"], **where)
    return (
        url_for("immersive_files.image", size=size, **where)
        if media["kind"] == "picture"
        else url_for("immersive_files.download", **where)
    )


@files.app_template_global("widest_view")
def _widest_view(resource: Immersive) -> int:
    """In degrees, or 0 if it has no panorama."""
    return max((found["projection"].degrees for found in media_of(resource) if found["panorama"]), default=0)


def _find(item_id: str, version: str, kind: str) -> tuple[Immersive, Media]:
    resource = readable(Immersive, item_id)
    matching = (
        found
        for found in resource.presentation["media"]
        if (found["stored"][:VERSION_LENGTH], found["kind"]) == (version, kind)
    )
    return resource, next(matching, None) or abort(404)


@files.get("/<any(screen, large, full):size>.jpg")
def image(item_id: str, version: str, size: str) -> Response:
    resource, media = _find(item_id, version, "picture")
    return picture(resource, media["stored"], size)


@files.get("")
def download(item_id: str, version: str) -> Response:
    resource, media = _find(item_id, version, "download")
    return send_stored(resource, media["stored"], "application/octet-stream", media["filename"])


def place_path(item: Immersive, at: str) -> None:
    """A phone is sent to the resource as a whole."""


def shown_hits(item: Immersive, hits: list[Hit], query: str) -> list[Shown]:
    """It has no text to be found in."""
    return []
