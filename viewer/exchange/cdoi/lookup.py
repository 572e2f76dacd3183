"""Reverse lookup: from a title, author, ISBN, system number or address to identifiers."""

import re
from collections.abc import Sequence

from sqlalchemy import ColumnElement, and_, exists, false, func, or_, select
from sqlalchemy.orm import Session, aliased, selectinload

from viewer.collection.identifiers import Address, Identifier
from viewer.collection.models import PUBLISHED, Item
from viewer.collection.search.names import query_words
from viewer.exchange.cdoi.resolving import may_lie_in_an_item
from viewer.formats.folding import fold, letters_only
from viewer.messages import Message

FIELDS = {
    "title": Message("Title"),
    "author": Message("Author"),
    "isbn": Message("ISBN"),
    "system_number": Message("System number"),
    "url": Message("Address"),
}
_OWN_PAGE = re.compile(r"/(?:books|courses|immersive)/([\w.-]+)")


def look_up(
    session: Session,
    site: str,
    query: str,
    field: str | None,
    page: int,
    per_page: int,
    *,
    with_withdrawn: bool = False,
    prefix: str = "",
    work: str = "",
) -> tuple[int, Sequence[Identifier]]:
    """The total, and one page with the newest first. An empty query finds all."""
    conditions = [or_(*(_matches(site, query, name) for name in ([field] if field else FIELDS)))] if query else []
    if prefix:
        conditions.append(Identifier._is_under(prefix))
    if work:
        conditions.append(Identifier.work == work)
    if not with_withdrawn:
        published, present = select(Item.id).where(Item.state == PUBLISHED), select(Item.id)
        moved = and_(Identifier.addresses.any(), Identifier.item_id.not_in(present))
        elsewhere = and_(Identifier.item_id.is_(None), ~Identifier.withdrawn, ~_lies_in_what_is_withdrawn())
        conditions.append(or_(elsewhere, Identifier.item_id.in_(published), moved))
    found = select(Identifier).where(*conditions).options(selectinload(Identifier.addresses))
    rows = session.scalars(found.order_by(Identifier.key.desc()).limit(per_page).offset((page - 1) * per_page))
    return session.scalar(select(func.count(Identifier.key)).where(*conditions)) or 0, rows.all()


def _lies_in_what_is_withdrawn() -> ColumnElement[bool]:
    """Selects the pages of a volume that is withdrawn or deleted, and the parts of a work whose volumes all are."""
    held = aliased(Identifier)
    of_its_work = held.work == Identifier.work, held.item_id.is_not(None)
    is_shown = exists().where(Item.id == held.item_id, Item.state == PUBLISHED)

    def begins_with_it(mark: str) -> ColumnElement[bool]:
        return func.substr(Identifier.name, 1, func.length(held.name) + 1) == held.name + mark

    has_it = or_(held.name == held.work, Identifier.name == held.work, begins_with_it("."), begins_with_it("a"))
    is_a_page_of_it = and_(held.name != held.work, begins_with_it("."))
    none_shown = ~exists().where(*of_its_work, is_shown)
    its_volume_is_gone = exists().where(*of_its_work, ~is_shown, is_a_page_of_it)
    return and_(may_lie_in_an_item(), its_volume_is_gone | (none_shown & exists().where(*of_its_work, has_it)))


def _matches(site: str, query: str, field: str) -> ColumnElement[bool]:
    if field == "isbn":
        number = letters_only(fold(query)).removeprefix("isbn").removeprefix("issn")
        # The ten-digit and thirteen-digit forms of one ISBN share nine digits.
        core = number[-10:-1] if len(number) in (10, 13) else number
        return Identifier.isbn.contains(core, autoescape=True) if len(number) >= 8 else false()
    if field == "system_number":
        return or_(Identifier.system_number == fold(query), Identifier.name == fold(query).removeprefix("cdoi:"))
    if field == "url":
        own = _OWN_PAGE.match(query.removeprefix(site))
        listed = Identifier.addresses.any(Address.url.in_([query, query.rstrip("/"), f"{query}/"]))
        return or_(listed, Identifier.item_id == own[1]) if own else listed
    column, words = getattr(Identifier, field), query_words(query)
    return and_(*(column.contains(word, autoescape=True) for word in words)) if words else false()
