"""The register by OAI-PMH, for the node above. What is withdrawn, or deleted with no other address, is deleted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple
from xml.etree.ElementTree import Element

from sqlalchemy import ColumnElement, Row, case, func, select
from sqlalchemy.orm import aliased, selectinload

from viewer.collection.identifiers import Identifier
from viewer.collection.models import PUBLISHED, Deletion, Item
from viewer.exchange.cdoi.resolving import may_lie_in_an_item, resolve_held
from viewer.exchange.node.records import to_dublin_core
from viewer.exchange.oai_protocol import OAI_DC, Provider, oai_dc

__all__: list[str] = []

PATH = "/oai/cdoi"
RECORDS_A_REPLY = 500


def _later(time: Any, other_or_null: Any) -> ColumnElement[Any]:
    return case((other_or_null > time, other_or_null), else_=time)


def _work_changed() -> ColumnElement[Any]:
    """Gives when an item of the identifier's work last changed, which may have moved or withdrawn a part of it."""
    held, item, deletion = aliased(Identifier), aliased(Item), aliased(Deletion)
    return (
        select(func.max(_later(_later(held.changed, item.changed), deletion.changed)))
        .select_from(held)
        .outerjoin(item, item.id == held.item_id)
        .outerjoin(deletion, deletion.id == held.item_id)
        .where(held.work == Identifier.work, held.item_id.is_not(None))
        .scalar_subquery()
    )


_CHANGED = case(
    (may_lie_in_an_item(), _later(Identifier.changed, _work_changed())),
    else_=_later(_later(Identifier.changed, Item.changed), Deletion.changed),
)
_IS_DELETED = case(
    (Item.id.is_not(None), Item.state != PUBLISHED),
    (Identifier.item_id.is_not(None), Identifier.withdrawn | ~Identifier.addresses.any()),
    else_=Identifier.withdrawn,
)
_ENTRIES = (
    select(
        Identifier.cdoi.label("id"),
        _CHANGED.label("changed"),
        _IS_DELETED.label("deleted"),
        may_lie_in_an_item().label("may_be_part"),
    )
    .outerjoin(Item, Item.id == Identifier.item_id)
    .outerjoin(Deletion, Deletion.id == Identifier.item_id)
    .subquery()
)


class _Entry(NamedTuple):
    id: str
    changed: Any
    deleted: bool


@dataclass(frozen=True)
class Register(Provider):
    _path, _entries = PATH, _ENTRIES
    _formats: ClassVar = {"oai_dc": OAI_DC}

    def _records_a_reply(self) -> int:
        return RECORDS_A_REPLY

    def _entry(self, identifier: str) -> Any:
        return self._as_resolved(super()._entry(identifier))

    def _portion(self, given: dict[str, str]) -> tuple[Sequence[Any], str, list[Element]]:
        entries, prefix, token = super()._portion(given)
        return list(map(self._as_resolved, entries)), prefix, token

    def _as_resolved(self, entry: Row[Any]) -> _Entry:
        """A page or run of an item is deleted while it leads nowhere."""
        row = entry.may_be_part and self.session.scalar(select(Identifier).where(Identifier.cdoi == entry.id))
        held = resolve_held(self.session, row) if row else None
        return _Entry(entry.id, entry.changed, not held.address if held else entry.deleted)

    def _metadata(self, ids: list[str], prefix: str) -> dict[str, Element]:
        rows = select(Identifier, Item.kind, may_lie_in_an_item()).outerjoin(Item, Item.id == Identifier.item_id)
        found = self.session.execute(rows.where(Identifier.cdoi.in_(ids)).options(selectinload(Identifier.addresses)))
        return {row.cdoi: oai_dc(to_dublin_core(row, self._addresses(row, kind, part))) for row, kind, part in found}

    def _addresses(self, row: Identifier, kind: str | None, may_be_part: bool) -> list[str]:
        if may_be_part and (held := resolve_held(self.session, row)):
            return [self.site + held.address]
        if kind:
            return [f"{self.site}/{Item.of_kind(kind).area}/{row.item_id}"]
        return [address.url for address in row.addresses]
