"""The JSON that every kind of item shares."""

from collections.abc import Callable
from typing import Any

from viewer.collection.listing import list_items
from viewer.collection.models import Item
from viewer.web import arguments
from viewer.web.context import database, item_link, may_read
from viewer.web.pictures import cover_url

Json = dict[str, Any]


def item_json(item: Item) -> Json:
    return {
        "id": item.id,
        "title": item.title,
        "author": item.author,
        "publisher": item.publisher,
        "date": item.date,
        "year": item.year,
        "subject": item.subject,
        "cdoi": item.cdoi or item.described("cdoi"),
        "url": item_link(item),
        "thumbnail": cover_url(item),
        "restricted": item.restricted,
        "access": item.access,
        "trial_pages": item.trial_pages,
        "readable": may_read(item),
    }


def list_json(kind: str, to_json: Callable[[Any], Json]) -> Json:
    listing = list_items(database(), arguments.selection(kind), *arguments.paging())
    return {"total": listing.total, "items": [to_json(item) for item in listing.items]}
