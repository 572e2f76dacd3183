"""Logs who changed what."""

import datetime
from typing import Any

from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.models import Base, now
from viewer.messages import Message

__all__: list[str] = []

# Who did what was done from a terminal.
BY_COMMAND = "(shuying)"


class Change(Base):
    """The log of who changed what."""

    __tablename__ = "changes"

    key: Mapped[int] = mapped_column(primary_key=True)
    time: Mapped[datetime.datetime] = mapped_column(default=now)
    who: Mapped[str]
    what: Mapped[dict[str, Any]]
    item_id: Mapped[str | None] = mapped_column(index=True)


def record(session: Session, who: str, what: Message, item_id: str | None = None) -> None:
    session.add(Change(who=who, what=what.to_json(), item_id=item_id))


def record_outcome(session: Session, who: str, task: Message, subject: str, outcome: Message) -> None:
    """Logs how a load, a backup or the like ended. `subject` is its folder or item, if it has one."""
    named = Message("{task} ({subject})", task=task, subject=subject) if subject else task
    record(session, who, Message("{task}: {outcome}", task=named, outcome=outcome))
