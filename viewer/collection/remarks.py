"""An item's remarks that were not understood, and what people have ruled on their wordings."""

import datetime
from collections.abc import Mapping
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.models import Base, now
from viewer.deliveries.rights import Remark
from viewer.messages import Message

__all__: list[str] = []

# As `Item.remarks` has them: each remark's key, text and file, and whether it holds the item until someone has looked.
Stored = list[Any] | None


class RemarkRuling(Base):
    """It holds for every item that has the wording, now or later."""

    __tablename__ = "remark_rulings"

    wording_key: Mapped[str] = mapped_column(primary_key=True)
    text: Mapped[str]
    # False if the wording is a limit.
    opens: Mapped[bool]
    who: Mapped[str]
    time: Mapped[datetime.datetime] = mapped_column(default=now)


def as_stored(remarks: Mapping[Remark, bool]) -> Stored:
    return [[*remark, holds] for remark, holds in remarks.items()] or None


def from_stored(stored: Stored) -> dict[Remark, bool]:
    return {Remark(key, text, file): holds for key, text, file, holds in stored or []}


def rulings_on(session: Session, stored: Stored) -> dict[str, bool]:
    """Gives, by key, whether each wording that has been ruled on opens."""
    if not stored:
        return {}
    keys = [remark.key for remark in from_stored(stored)]
    found = select(RemarkRuling.wording_key, RemarkRuling.opens).where(RemarkRuling.wording_key.in_(keys))
    return dict(session.execute(found).all())


def unanswered(stored: Stored, rulings: Mapping[str, bool]) -> list[Remark]:
    """Gives the remarks that a person should look at. There are none once one has been ruled a limit."""
    remarks = from_stored(stored)
    if any(rulings.get(remark.key) is False for remark in remarks):
        return []
    return [remark for remark, holds in remarks.items() if holds and remark.key not in rulings]


def restriction_by(stored: Stored, rulings: Mapping[str, bool]) -> dict[str, Any] | None:
    for remark in from_stored(stored):
        if rulings.get(remark.key) is False:
            return Message("staff have read the remark “{wording}” as a limit", wording=remark.brief).to_json()
    return next((remark.as_reason().to_json() for remark in unanswered(stored, rulings)), None)
