"""Compares each item with what a centre has acknowledged, and gives the requests that would bring it up to date."""

import hashlib
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import select, union
from sqlalchemy.orm import Session

from viewer.collection.models import PUBLISHED, Item
from viewer.deliveries.books.sources import work_title
from viewer.exchange.marc import record_of, with_subfield
from viewer.exchange.union.centre import Request
from viewer.exchange.union.errors import DOCUMENTS, HOLDINGS
from viewer.exchange.union.holdings import call_number, volumes_held
from viewer.exchange.union.ledger import CONTROL_NUMBER, Acknowledgement, Ledger, UnionRecord, centre_key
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
_NO_ORIGIN = Message(
    "The code of the library that made its record (049$a) is not known. Enter it before the control number."
)
UNANSWERED = Message(
    "Its new record was sent, but no answer came. Look it up in the union catalogue, then enter its control number, "
    "or mark it as not there. Until then it is not sent again."
)
STEPS = {
    "create": Message("new record"),
    "update": Message("changed record"),
    "hold": Message("holding"),
    "drop": Message("deletion of the holding"),
}


class Step(NamedTuple):
    name: str
    request: Request
    record: Record
    # The digests of the `Acknowledgement` once the centre has accepted it.
    then: dict[str, str | None]
    # The item that it is sent with, and the 049$a and $b that it is sent under.
    item_id: str = ""
    origin: str | None = None
    control: str | None = None

    @property
    def subject(self) -> tuple[str, str]:
        """Is the same for all the volumes that wait for this step."""
        return self.name, self.control or self.item_id


@dataclass
class Plan:
    """All that stands between an item and being up to date, whichever volume it is sent with."""

    steps: list[Step]
    # What cannot be sent, by the item that it would be sent with.
    obstacles: dict[str, Message]
    # Whether this library keeps the record itself, and not only a holding on it.
    keeps_record: bool = False


def concerned_ids(centre: str | None = None) -> Any:
    """A subquery of every item that may have something to send, to that centre or to any."""
    noted = select(UnionRecord.item_id).where(*([] if centre is None else [UnionRecord.centre == centre]))
    return union(select(Item.id).where(Item.state == PUBLISHED), noted).subquery()


def standing(session: Session, item_id: str, centre: str | None = None) -> UnionRecord:
    """Gives a copy of what is known of the item at that centre, or else at the one that was last dealt with."""
    if centre is None:
        centre = session.scalar(select(UnionRecord.centre).order_by(UnionRecord.changed.desc()).limit(1)) or ""
    return standing_in(Ledger(session, centre), item_id)


def standing_in(ledger: Ledger, item_id: str) -> UnionRecord:
    (origin, control), row = ledger.number(item_id), ledger.row(item_id)
    known = ledger.acknowledged(control) or Acknowledgement()
    return UnionRecord(
        centre=ledger.centre,
        item_id=item_id,
        origin=origin,
        control=control,
        unanswered=ledger.is_unanswered(item_id),
        failure=row and row.failure,
        record_digest=known.record_digest,
        holding_digest=known.holding_digest,
    )


def steps_for(session: Session, settings: Settings, sent: UnionRecord) -> list[Step]:
    """Gives the steps that are sent with this item.

    Raises `Problem` if the record is beyond the centre's limits, or its source library is not known.
    """
    ledger = Ledger(session, centre_key(settings))
    plan = plan_for(ledger, settings, sent.item_id)
    if sent.item_id in plan.obstacles and not ledger.is_unanswered(sent.item_id):
        raise Problem(plan.obstacles[sent.item_id])
    return [step for step in plan.steps if step.item_id == sent.item_id]


def plan_for(ledger: Ledger, settings: Settings, item_id: str) -> Plan:
    if lost := list(filter(ledger.is_unanswered, ledger.volumes_on_its_record(item_id))):
        return Plan([], {lost[0]: UNANSWERED})
    planner, control = _Planner(ledger, settings), ledger.number(item_id)[1]
    sharing, known = ledger.published_on(control, item_id), ledger.acknowledged(control)
    if control:
        planner.update(known, sharing, item_id)
        planner.hold(control, known, sharing)
    elif sharing:
        planner.create(sharing)
    # A number that was corrected leaves a holding on the wrong record.
    for former in ledger.holdings_sent_with(item_id):
        if former.control != control and not any(
            ledger.number(volume)[1] == former.control for volume in ledger.volumes(item_id)
        ):
            planner.hold(former.control, former, ledger.published_on(former.control, item_id))
    return planner.plan


class _Planner:
    def __init__(self, ledger: Ledger, settings: Settings) -> None:
        self.ledger, self.settings, self.plan = ledger, settings, Plan([], {})

    def create(self, sharing: list[Item]) -> None:
        item = sharing[0]
        (record, digest), holding = self._record(item, sharing), self._holding(item.id, sharing)
        whole = Record(record.leader, [*record.fields, holding])
        self._add("create", item.id, (None, None), whole, record_digest=digest, holding_digest=_digest([holding]))

    def update(self, known: Acknowledgement | None, sharing: list[Item], item_id: str) -> None:
        """Another book that was given this number shares the holding, but never writes the record."""
        authors = self.ledger.volumes(known.creator) if known and known.creator else []
        if not known or not (item := next((item for item in sharing if item.id in authors), None)):
            return
        self.plan.keeps_record = item_id in authors
        record, digest = self._record(item, sharing)
        # An earlier release noted only the first part of the digest.
        if known.record_digest not in (digest, digest.partition(" ")[0]):
            self._add("update", item.id, self.ledger.number(item.id), record, record_digest=digest)

    def hold(self, control: str, known: Acknowledgement | None, sharing: list[Item]) -> None:
        if sharing:
            holding = self._holding(sharing[0].id, sharing)
            if (digest := _digest([holding])) != (known and known.holding_digest):
                number = self.ledger.number(sharing[0].id)
                self._add("hold", sharing[0].id, number, Record("", [holding]), holding_digest=digest)
        elif known and known.holding_digest and known.holder:
            record = Record("", [self._holding(known.holder, [])])
            self._add("drop", known.holder, (known.origin, control), record, holding_digest=None)

    def _record(self, item: Item, sharing: list[Item]) -> tuple[Record, str]:
        record = record_of(item, self.settings.public_url)
        if len(sharing) > 1 or len(self.ledger.volumes_on_its_record(item.id)) > 1:
            record = _of_the_whole_work(record, item)
        # The time of the last change moves with things that are not in the record, such as a new cover.
        fields = _digest([found for found in record.fields if found.tag != "005"])
        around = Field("", f"{record.leader[5:10]}{record.leader[17:]} {self._form(item.id)}", [])
        return record, f"{fields} {_digest([around, field('049', d=self.settings.union_base)])[:16]}"

    def _holding(self, item_id: str, sharing: list[Item]) -> Field:
        item = self.ledger.item(item_id)
        return field(
            "910",
            a=self.settings.union_member,
            b=call_number(item) if item else None,
            l=self.settings.union_base,
            i=volumes_held(sharing),
            n=item_id,
            z=self.settings.union_services,
        )

    def _form(self, item_id: str) -> str:
        item, forms = self.ledger.item(item_id), dict(re.findall(r"(\w+)=(\w+)", self.settings.union_formats))
        return str(forms.get(item.kind, "")).upper() if item else ""

    def _add(
        self, name: str, item_id: str, number: tuple[str | None, str | None], record: Record, **then: str | None
    ) -> None:
        origin, control = number
        fields = [field("049", a=origin, b=control, c=item_id, d=self.settings.union_base), *record.fields]
        record = Record(record.leader, fields)
        try:
            if control and not origin:
                raise Problem(_NO_ORIGIN)
            xml = _xml(record, self.settings)
        except Problem as problem:
            self.plan.obstacles[item_id] = problem.message
            return
        action = {"create": "N", "drop": "D"}.get(name, "U")
        operation, form = (DOCUMENTS, self._form(item_id)) if record.leader else (HOLDINGS, "")
        self.plan.steps.append(
            Step(name, Request(operation, action, xml, form), record, then, item_id, origin, control)
        )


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
