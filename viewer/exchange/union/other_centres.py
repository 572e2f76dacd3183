"""Finds what was sent to another address, or to one that is not known, and lets staff say that it was this centre."""

from typing import NamedTuple

from sqlalchemy import delete, func, or_, select, update
from sqlalchemy.orm import Session

from viewer.collection.change_log import record
from viewer.exchange.union.ledger import Acknowledgement, Ledger, UnionRecord, centre_key
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__: list[str] = []

# The centre of an earlier release's rows: before staff are asked, and once they have said that it was another.
UNPLACED, _EARLIER = "", "earlier"
_SAYS_SOMETHING = or_(UnionRecord.unanswered, UnionRecord.control.is_not(None) & ~UnionRecord.is_delivered)


class OtherCentre(NamedTuple):
    key: str
    items: int
    # One that staff can look up, to tell which centre it was.
    title: str
    control: str | None


def has_unplaced(session: Session) -> bool:
    return session.scalar(select(UnionRecord.item_id).where(UnionRecord.centre == UNPLACED).limit(1)) is not None


def require_placed(session: Session) -> None:
    if has_unplaced(session):
        raise Problem(
            Message(
                "An earlier release did not note which centre it sent to. Say first whether it was this one: on the "
                "union catalogue's page, or with “shuying union earlier”."
            )
        )


def other_centres(session: Session, settings: Settings) -> list[OtherCentre]:
    """Gives those that may be this one, the last used first. There are none once this one has accepted anything."""
    here = centre_key(settings)
    accepted = or_(Acknowledgement.record_digest.is_not(None), Acknowledgement.holding_digest.is_not(None))
    if session.scalar(select(Acknowledgement.control).where(Acknowledgement.centre == here, accepted).limit(1)):
        return []
    counted = select(UnionRecord.centre, func.count()).where(UnionRecord.centre != here).group_by(UnionRecord.centre)
    noted = counted.where(or_(UnionRecord.unanswered, UnionRecord.control.is_not(None)))
    return [
        OtherCentre(key, count, *_example(Ledger(session, key)))
        for key, count in session.execute(noted.order_by(func.max(UnionRecord.changed).desc())).all()
        if key in (UNPLACED, _EARLIER) or key.startswith(f"{settings.union_member}-")
    ]


def _example(ledger: Ledger) -> tuple[str, str | None]:
    """Prefers a record that was created there, since a delivered number is the same at every centre."""
    created = select(Acknowledgement.creator, Acknowledgement.control).where(
        Acknowledgement.centre == ledger.centre, Acknowledgement.creator.is_not(None)
    )
    noted = select(UnionRecord.item_id, UnionRecord.control).where(UnionRecord.centre == ledger.centre)
    found = ledger.session.execute(created.order_by(Acknowledgement.control.desc()).limit(1)).first()
    item_id, control = found or ledger.session.execute(noted.order_by(UnionRecord.item_id).limit(1)).one()
    item = ledger.item(str(item_id))
    return item.title if item else str(item_id), control


def place(session: Session, settings: Settings, who: str, key: str | None, *, is_this_centre: bool) -> None:
    """Makes the rows of that centre, or of the last used, this one's. Or it sets an earlier release's aside."""
    here, offered = centre_key(settings), [other.key for other in other_centres(session, settings)]
    key = offered[0] if key is None and offered else key
    if key not in offered:
        raise Problem(Message("Nothing that was sent earlier waits to be assigned to this centre."))
    if is_this_centre:
        # What staff have entered here, or what was sent here with no answer, stands.
        of_here = UnionRecord.centre == here
        session.execute(delete(Acknowledgement).where(Acknowledgement.centre == here))
        session.execute(delete(UnionRecord).where(of_here, ~_SAYS_SOMETHING))
        kept = session.scalars(select(UnionRecord.item_id).where(of_here)).all()
        session.execute(delete(UnionRecord).where(UnionRecord.centre == key, UnionRecord.item_id.in_(kept)))
        _rename(session, key, here)
        record(session, who, Message("Said that what was sent earlier went to this centre of the union catalogue"))
    elif key == UNPLACED:
        _rename(session, key, _EARLIER)
        record(session, who, Message("Said that what was sent earlier went to another centre of the union catalogue"))


def _rename(session: Session, old: str, new: str) -> None:
    for table in (UnionRecord, Acknowledgement):
        session.execute(update(table).where(table.centre == old).values(centre=new))
