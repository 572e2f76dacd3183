"""From an identifier to the place that it names."""

import re
from dataclasses import replace
from typing import Literal, NamedTuple
from urllib.parse import quote

from sqlalchemy import ColumnElement, and_, exists, select
from sqlalchemy.orm import Session, aliased

from viewer.collection.courses import find_section
from viewer.collection.identifiers import Identifier, in_work, registered
from viewer.collection.institutions import APPROVED
from viewer.collection.kinds import KINDS
from viewer.collection.listing import find_item
from viewer.collection.models import PUBLISHED, Item, Page
from viewer.exchange.cdoi import prefixes
from viewer.formats.cdoi import LEVELS, Cdoi, parse
from viewer.settings import Settings

__all__ = ["Resolution", "resolve"]


class Resolution(NamedTuple):
    status: Literal["here", "elsewhere", "no address", "withdrawn", "unknown"]
    # A path of this site if it is here, and a whole address if it is elsewhere.
    address: str = ""
    identifier: Identifier | None = None


_UNKNOWN = Resolution("unknown")


def resolve(session: Session, settings: Settings, cdoi: Cdoi, *, upwards: bool = True) -> Resolution:
    """Without `upwards`, as for what the node above has sent here, nothing is sent back to it."""
    exact = registered(session, cdoi)
    if exact and exact.addresses and not (exact.item_id and find_item(session, exact.item_id)):
        return Resolution("elsewhere", exact.addresses[0].url, exact)
    if holders := _holders(session, cdoi, exact):
        return _within(session, holders, cdoi, exact)
    if exact:
        return Resolution("withdrawn" if exact.withdrawn else "no address", identifier=exact)
    if owner := prefixes.owner_of(cdoi.prefix, settings.cdoi_prefix, prefixes.holders(session)):
        # Only its own node knows its pages and moments, and what it has registered since the last harvest.
        has_node = owner.node_url and owner.state == APPROVED
        return Resolution("elsewhere", f"{owner.node_url}/cdoi/{quote(str(cdoi))}?from=above") if has_node else _UNKNOWN
    if upwards and settings.cdoi_parent and cdoi.prefix != settings.cdoi_prefix:
        return Resolution("elsewhere", _at_parent(settings.cdoi_parent, cdoi))
    return _UNKNOWN


def _at_parent(parent: str, cdoi: Cdoi) -> str:
    return parent.replace("{cdoi}", quote(str(cdoi))) if "{cdoi}" in parent else parent + quote(str(cdoi))


def may_lie_in_an_item() -> ColumnElement[bool]:
    """Selects the identifiers that have no item or address of their own, in a work of which an item is or was held."""
    held = aliased(Identifier)
    has_item = exists().where(held.work == Identifier.work, held.item_id.is_not(None))
    return and_(Identifier.item_id.is_(None), has_item, ~Identifier.addresses.any())


def resolve_held(session: Session, row: Identifier) -> Resolution | None:
    """Resolves a registered page, run or work by the library's own items, if it lies in any."""
    cdoi = parse(row.cdoi)
    return _within(session, holders, cdoi, row) if (holders := _holders(session, cdoi, row)) else None


def held_items(session: Session, cdoi: Cdoi) -> list[Item]:
    """Gives the items, published or withdrawn, that the identifier would lie in if it were registered."""
    first = replace(cdoi, volume=cdoi.volume and cdoi.volume._replace(run=None))
    return list({item.id: item for _, item in _holders(session, first, None) if item and item.extent}.values())


def _holders(session: Session, cdoi: Cdoi, exact: Identifier | None) -> list[tuple[Identifier, Item | None]]:
    """The library's own items that the identifier is, or is a part of: for a whole work, its volumes in order."""
    spans = []
    if exact and (cdoi.volume and cdoi.volume.run) and not exact.item_id:
        cdoi = replace(cdoi, volume=cdoi.volume._replace(run=None))
        # A run of volumes lasts as long as any of them does.
        spans = re.findall(r"(\d+)(?:-(\d+))?", exact.holds) if cdoi == cdoi.unit else []
    rows = [] if spans else [registered(session, cdoi.unit)]
    if not (rows and rows[0] and rows[0].item_id):
        rows = list(in_work(session, cdoi))
    held = [(row, find_item(session, row.item_id)) for row in rows if row and row.item_id]

    def number(row: Identifier, item: Item | None) -> int:
        volume = parse(row.cdoi).volume
        return volume.number if volume else (item and KINDS[item.kind].volume(item)) or 1

    def has_it(row: Identifier, item: Item | None) -> bool:
        if row.name == cdoi.unit.key or (not cdoi.serial and not cdoi.volume):
            return True
        # A course's m is a section, and so is that of a deleted work which had no volumes.
        whole = KINDS[item.kind].vocabulary.cdoi_numbers_sections if item else row.name == row.work
        if any(int(first) <= number(row, item) <= int(last or first) for first, last in spans):
            return True
        return bool(cdoi.volume and not cdoi.volume.run and (whole or number(row, item) == cdoi.volume.number))

    return sorted((pair for pair in held if has_it(*pair)), key=lambda pair: number(*pair))


def _within(
    session: Session, holders: list[tuple[Identifier, Item | None]], cdoi: Cdoi, exact: Identifier | None
) -> Resolution:
    shown = [(row, item) for row, item in holders if item and item.state == PUBLISHED]
    if not shown:
        return Resolution("withdrawn", identifier=holders[0][0])
    # Only the register knows what a run holds, and a page means nothing without its volume.
    is_run = any(part and part.run for part in (getattr(cdoi, level) for level in LEVELS[2:]))
    if (is_run and not exact) or (len({row.item_id for row, _ in holders}) > 1 and cdoi != cdoi.unit):
        return _UNKNOWN
    row, item = shown[0]
    path = place_in(session, item, cdoi, itself=row.name == cdoi.key)
    return Resolution("here", path, row) if path else _UNKNOWN


def place_in(session: Session, item: Item, cdoi: Cdoi, *, itself: bool = False) -> str | None:
    """Gives the path of the page, section or moment, if the item has it. `itself` says that it is the item's own."""
    if cdoi.page:
        first = f"{cdoi.page.place}{cdoi.page.number:05}_"
        named = select(Page.name).where(Page.item_key == item.key, Page.name.startswith(first, autoescape=True))
        name = session.scalar(named.order_by(Page.position).limit(1))
        return name and f"{item.path}/read/{name}"
    if KINDS[item.kind].vocabulary.cdoi_numbers_sections and (cdoi.volume or cdoi.time) and not itself:
        section = find_section(session, item, cdoi.volume.number if cdoi.volume else 1)
        if not section or (cdoi.time and cdoi.time.seconds > (section.seconds or 0)):
            return None
        return f"{item.path}/{section.number}" + (f"?t={cdoi.time.seconds}" if cdoi.time else "")
    return None if cdoi.time else item.path
