from collections.abc import Sequence

from flask import Blueprint, Response

from viewer.collection import immersive
from viewer.collection.models import Immersive
from viewer.formats.immersive_linked import to_jsonld, to_rdfxml
from viewer.web.api.items import Json, item_json, list_json
from viewer.web.context import database, described, may_read, site
from viewer.web.immersive import media_url
from viewer.web.limits import count_expensive

blueprint = Blueprint("immersive", __name__)


def _summary(resource: Immersive) -> Json:
    return item_json(resource) | {"properties": resource.properties}


@blueprint.get("/immersive")
def index() -> Json:
    return list_json("immersive", _summary)


@blueprint.get("/immersive/<item_id>")
def show(item_id: str) -> Json:
    resource = described(Immersive, item_id)
    return _summary(resource) | {
        "extensions": resource.presentation["extensions"],
        "files": [
            {"name": media["filename"], "url": media_url(resource, media)}
            | {name: media.get(name) for name in ("kind", "panorama", "size", "width", "height")}
            | {"projection": media["projection"] and media["projection"]._asdict()}
            for media in (immersive.media_of(resource) if may_read(resource) else [])
        ],
        "links": {
            name: [{"text": link.text, "id": link.item and link.item.id} for link in links]
            for name, links in immersive.links_of(database(), resource).items()
        },
    }


def _linked_data(resources: Sequence[Immersive], form: str) -> Response:
    write, mimetype = (to_jsonld, "application/ld+json") if form == "jsonld" else (to_rdfxml, "application/rdf+xml")
    return Response(write([immersive.as_linked_data(resource, site()) for resource in resources]), mimetype=mimetype)


@blueprint.get("/immersive.<any(jsonld, rdf):form>")
def export_all(form: str) -> Response:
    count_expensive()
    return _linked_data(immersive.published_resources(database()), form)


@blueprint.get("/immersive/<item_id>/record.<any(jsonld, rdf):form>")
def export(item_id: str, form: str) -> Response:
    return _linked_data([described(Immersive, item_id)], form)
