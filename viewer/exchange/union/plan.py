"""What the centre has of each item, and the requests that would bring it up to date."""

import hashlib
import re
from typing import Any, NamedTuple

from sqlalchemy import select, union
from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.listing import find_item
from viewer.collection.models import PUBLISHED, Base, Item
from viewer.exchange.marc import delivered_record, record_of
from viewer.exchange.union.centre import Request
from viewer.exchange.union.errors import DOCUMENTS, HOLDINGS
from viewer.formats.cnmarc import Field, Record
from viewer.formats.marc_writing import field, to_marcxml, to_oaixml
from viewer.formats.xml import fragment
from viewer.messages import Message, Problem
from viewer.settings import Settings

MOST_BYTES, MOST_FIELDS = 45_000, 2_000
CONTROL_NUMBER = re.compile(r"UCS\d{11}")
STEPS = {
    "create": Message("new record"),
    "update": Message("changed record"),
    "hold": Message("holding"),
    "drop": Message("deletion of the holding"),
}


class UnionRecord(Base):
    __tablename__ = "union_records"

    # No foreign key: a deleted item's holding still has to be deleted.
    item_id: Mapped[str] = mapped_column(primary_key=True)
    # 049$a and 049$b. The second is empty, not null, once staff have found that the centre has no record.
    origin: Mapped[str | None]
    control: Mapped[str | None] = mapped_column(index=True)
    # Of what was last accepted. A record that this library did not create has none, and is never overwritten.
    record_digest: Mapped[str | None]
    holding_digest: Mapped[str | None]
    # Set before a creation is sent, and cleared by its answer. While it is set, nothing is sent for the item.
    unanswered: Mapped[bool] = mapped_column(default=False)
    failure: Mapped[dict[str, Any] | None]


class Step(NamedTuple):
    name: str
    request: Request
    record: Record
    # The columns of `UnionRecord` once the centre has accepted it.
    then: dict[str, str | None]


def concerned_ids() -> Any:
    """A subquery of every item that may have something to send."""
    return union(select(Item.id).where(Item.state == PUBLISHED), select(UnionRecord.item_id)).subquery()


def standing(session: Session, item_id: str) -> UnionRecord:
    """A delivered record that came from the centre already has its control number."""
    found = session.get(UnionRecord, item_id)
    if found and (found.control is not None or found.unanswered):
        return found
    item = find_item(session, item_id)
    record = (item and delivered_record(item)) or Record("", [])
    origin, control = record.first("049", "a"), record.first("049", "b")
    if origin and CONTROL_NUMBER.fullmatch(control or ""):
        return UnionRecord(item_id=item_id, unanswered=False, origin=origin, control=control, failure=None)
    return found or UnionRecord(item_id=item_id, unanswered=False)


def steps_for(session: Session, settings: Settings, sent: UnionRecord) -> list[Step]:
    """Raises `Problem` if the record is beyond the centre's limits."""
    item, base = find_item(session, sent.item_id), settings.union_base
    number = field("049", a=sent.origin, b=sent.control, c=sent.item_id, d=base)
    holding = field("910", a=settings.union_member, l=base, n=sent.item_id, z=settings.union_services)

    def step(name: str, action: str, record: Record, **then: str | None) -> Step:
        return Step(
            name, Request(DOCUMENTS if record.leader else HOLDINGS, action, _xml(record, settings)), record, then
        )

    if sent.unanswered:
        return []
    if not item or item.state != PUBLISHED:
        dropping = sent.holding_digest and not _held_by_another(session, sent)
        return [step("drop", "D", Record("", [number, holding]), holding_digest=None)] if dropping else []
    record = record_of(item, settings.public_url)
    # The time of the last change moves with things that are not in the record, such as a new cover.
    digest, held = _digest([found for found in record.fields if found.tag != "005"]), _digest([holding])
    if not sent.control:
        whole = Record(record.leader, [*record.fields, number, holding])
        return [step("create", "N", whole, record_digest=digest, holding_digest=held)]
    steps = []
    if sent.record_digest not in (None, digest):
        steps.append(step("update", "U", Record(record.leader, [*record.fields, number]), record_digest=digest))
    if sent.holding_digest != held:
        steps.append(step("hold", "U", Record("", [number, holding]), holding_digest=held))
    return steps


def _held_by_another(session: Session, sent: UnionRecord) -> bool:
    """A library has one holding on a record, which the volumes of a work may share."""
    others = select(Item.id).join(UnionRecord, UnionRecord.item_id == Item.id)
    return bool(session.scalar(others.where(UnionRecord.control == sent.control, Item.state == PUBLISHED).limit(1)))


def _digest(fields: list[Field]) -> str:
    return hashlib.sha256(repr([tuple(found) for found in fields]).encode()).hexdigest()


def _xml(record: Record, settings: Settings) -> str:
    fields = [
        found._replace(subfields=[(code, value.replace(" ", "^")) for code, value in found.subfields])
        if found.tag[0] in "14"
        else found
        for found in sorted(record.fields, key=lambda found: found.tag)
    ]
    write = to_oaixml if settings.union_schema == "oaixml" else to_marcxml
    xml = fragment(write(Record(record.leader.replace(" ", "^"), fields)))
    if len(fields) > MOST_FIELDS or len(xml.encode()) > MOST_BYTES:
        raise Problem(
            Message(
                "The record has {size:,} bytes in {fields:,} fields; the centre takes 45,000 and 2,000. Shorten its "
                "description.",
                size=len(xml.encode()),
                fields=len(fields),
            )
        )
    return xml
