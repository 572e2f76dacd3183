"""What the centre has of each item, and the requests that would bring it up to date."""

import hashlib
import re
from typing import Any, NamedTuple

from sqlalchemy import select, union
from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.listing import find_item
from viewer.collection.models import PUBLISHED, Base, Item
from viewer.deliveries.books.sources import work_title
from viewer.exchange.marc import delivered_record, record_of, with_subfield
from viewer.exchange.union.centre import Request
from viewer.exchange.union.errors import DOCUMENTS, HOLDINGS
from viewer.exchange.union.holdings import call_number, ids_of_its_record, volume_of, volumes_held
from viewer.formats.cnmarc import Field, Record
from viewer.formats.marc_writing import field, to_marcxml, to_oaixml
from viewer.formats.xml import fragment
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__ = [
    "CONTROL_NUMBER", "MOST_BYTES", "MOST_FIELDS", "STEPS", "Step", "UnionRecord", "concerned_ids", "standing",
    "steps_for",
]  # fmt: skip

MOST_BYTES, MOST_FIELDS = 45_000, 2_000
CONTROL_NUMBER = re.compile(r"UCS\d{11}")
_NO_ORIGIN = Message(
    "The code of the library that made its record (049$a) is not known. Enter it before the control number."
)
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
    """A volume with no control number of its own has that of the others that share its record."""
    own = _own_standing(session, item_id)
    if own.control or own.unanswered:
        return own
    others = (_own_standing(session, other) for other in ids_of_its_record(session, find_item(session, item_id)))
    if known := next((other for other in others if other.control), None):
        return UnionRecord(
            item_id=item_id, unanswered=False, origin=known.origin, control=known.control, failure=own.failure
        )
    return own


def _own_standing(session: Session, item_id: str) -> UnionRecord:
    """Each volume of a work asks for all the others'. A session that only reads looks each up once."""
    known: dict[str, UnionRecord] = session.info.setdefault("standings", {}) if "memo" in session.info else {}
    if item_id not in known:
        known[item_id] = _read_standing(session, item_id)
    return known[item_id]


def _read_standing(session: Session, item_id: str) -> UnionRecord:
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


def _sharing(session: Session, sent: UnionRecord) -> list[Item]:
    """Gives the published items on the same record of the centre's, first the one that sends for them all."""
    ids = {sent.item_id, *ids_of_its_record(session, find_item(session, sent.item_id))}
    if sent.control:
        ids.update(session.scalars(select(UnionRecord.item_id).where(UnionRecord.control == sent.control)))
    # An earlier release made a record for each volume, and those stay apart.
    same = [other for other in ids if _own_standing(session, other).control in (None, "", sent.control)]
    items = session.scalars(select(Item).where(Item.id.in_(same), Item.state == PUBLISHED))
    return sorted(items, key=lambda item: (volume_of(item), item.id))


def sender_for(session: Session, sent: UnionRecord, sharing: list[Item] | None = None) -> str:
    """Gives the id of the volume with which its record and holding are sent, which may be its own."""
    ids = ids_of_its_record(session, find_item(session, sent.item_id))
    lost = select(UnionRecord.item_id).where(UnionRecord.item_id.in_(ids), UnionRecord.unanswered)
    sharing = _sharing(session, sent) if sharing is None else sharing
    return session.scalar(lost.limit(1)) or (sharing[0].id if sharing else sent.item_id)


def steps_for(session: Session, settings: Settings, sent: UnionRecord) -> list[Step]:
    """Raises `Problem` if the record is beyond the centre's limits, or its source library is not known."""
    item, base, sharing = find_item(session, sent.item_id), settings.union_base, _sharing(session, sent)
    number = field("049", a=sent.origin, b=sent.control, c=sent.item_id, d=base)
    holding = field(
        "910",
        a=settings.union_member,
        b=call_number(item) if item else None,
        l=base,
        i=volumes_held(sharing),
        n=sent.item_id,
        z=settings.union_services,
    )
    forms = dict(re.findall(r"(\w+)=(\w+)", settings.union_formats))

    def step(name: str, action: str, record: Record, **then: str | None) -> Step:
        if sent.control and not sent.origin:
            raise Problem(_NO_ORIGIN)
        form = forms.get(item.kind, "").upper() if item and record.leader else ""
        request = Request(DOCUMENTS if record.leader else HOLDINGS, action, _xml(record, settings), form)
        return Step(name, request, record, then)

    if sent.unanswered:
        return []
    if not item or item.state != PUBLISHED:
        dropping = sent.holding_digest and not sharing
        return [step("drop", "D", Record("", [number, holding]), holding_digest=None)] if dropping else []
    record, sends = record_of(item, settings.public_url), sender_for(session, sent, sharing) == item.id
    if len(sharing) > 1:
        record = _of_the_whole_work(record, item)
    # The time of the last change moves with things that are not in the record, such as a new cover.
    digest, held = _digest([found for found in record.fields if found.tag != "005"]), _digest([holding])
    if not sent.control:
        whole = Record(record.leader, [*record.fields, number, holding])
        return [step("create", "N", whole, record_digest=digest, holding_digest=held)] if sends else []
    steps = []
    if sent.record_digest not in (None, digest):
        steps.append(step("update", "U", Record(record.leader, [*record.fields, number]), record_digest=digest))
    if sends and sent.holding_digest != held:
        steps.append(step("hold", "U", Record("", [number, holding]), holding_digest=held))
    return steps


def _of_the_whole_work(record: Record, volume: Item) -> Record:
    title = work_title(volume.title)
    return Record(
        record.leader, [with_subfield(found, "a", title) if found.tag == "200" else found for found in record.fields]
    )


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
