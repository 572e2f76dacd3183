"""A stored immersive resource: its indexes, and the resources that it is linked with."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import delete, insert, or_, select
from sqlalchemy.orm import Session

from viewer.collection.models import PUBLISHED, Immersive, Item, NameKey, Reference
from viewer.collection.search.names import index_names
from viewer.deliveries.immersive import sources
from viewer.deliveries.records import title_key
from viewer.formats.immersive import INVERSES
from viewer.formats.immersive_linked import Described
from viewer.formats.projections import Projection, projection_of

__all__ = ["Link", "as_linked_data", "index_resource", "links_of", "published_resources"]

_ITSELF = "itself"
# PostgreSQL indexes no long value.
_LONGEST_KEY = 200
_MOST_LINKS = 500


class Link(NamedTuple):
    text: str
    # None if the library has no such resource on show.
    item: Item | None


def _key(text: str) -> str:
    return title_key(text)[:_LONGEST_KEY]


def index_resource(session: Session, item: Immersive) -> None:
    index_names(session, item, sources.names_of(item.properties))
    pairs = {(_ITSELF, key[:_LONGEST_KEY]) for key in sources.known_as(item.id, item.properties)}
    pairs |= {(name, _key(key)) for name, text in sources.references(item.properties) for key in sources.keys_in(text)}
    session.execute(delete(Reference).where(Reference.item_key == item.key))
    rows = [{"item_key": item.key, "property": name, "target": key} for name, key in pairs if key]
    session.connection().execute(insert(Reference), rows)


def projection_in(properties: dict[str, list[str]], file: dict[str, Any]) -> Projection | None:
    statements = [text for name in ("format", "technique") for text in properties.get(name, [])]
    return projection_of(file, statements) if "width" in file else None


def media_of(item: Immersive) -> list[dict[str, Any]]:
    """Its files, each with its projection. That is judged when shown, so that a correction of 格式 takes effect."""
    projections = ((file, projection_in(item.properties, file)) for file in item.presentation["media"])
    return [file | {"projection": found, "panorama": bool(found)} for file, found in projections]


def links_of(session: Session, item: Immersive) -> dict[str, list[Link]]:
    """By property: what it names, and what names it, the other way round."""
    shown = (Item.state == PUBLISHED, Item.key != item.key)
    links: dict[str, list[Link]] = {name: [] for name in INVERSES}
    for name, text in sources.references(item.properties)[:_MOST_LINKS]:
        keys = sources.keys_in(text)
        known = select(Reference.item_key).where(Reference.property == _ITSELF, Reference.target.in_(map(_key, keys)))
        # A book or a course is found by its number or its whole title.
        titled = select(NameKey.item_key).where(NameKey.field == "title", NameKey.name.in_(keys))
        found = select(Item).where(*shown, or_(Item.key.in_(known), Item.id.in_(keys), Item.key.in_(titled)))
        links[name].append(Link(text, session.scalar(found.order_by(Item.id).limit(1))))
    own = select(Reference.target).where(Reference.item_key == item.key, Reference.property == _ITSELF).correlate(None)
    naming = (
        select(Reference.property, Item)
        .join(Item)
        .where(*shown, Reference.property.in_(INVERSES), Reference.target.in_(own))
    )
    for name, other in session.execute(naming.order_by(Item.sort_title).limit(_MOST_LINKS)):
        if all(link.item is not other for link in links[INVERSES[name]]):
            links[INVERSES[name]].append(Link(other.title, other))
    return {name: found for name, found in links.items() if found}


def as_linked_data(item: Immersive, site: str) -> Described:
    return Described(site + item.path, item.properties, item.presentation["extensions"])


def published_resources(session: Session) -> Sequence[Immersive]:
    return session.scalars(select(Immersive).where(Immersive.state == PUBLISHED).order_by(Immersive.id)).all()
