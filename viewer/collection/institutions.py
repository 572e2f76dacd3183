"""The institutions under a CDOI node, and their accounts, which are no accounts of the desk."""

import datetime
from typing import Any

from sqlalchemy import ForeignKey, select
from sqlalchemy.orm import Mapped, Session, mapped_column, relationship

from viewer.collection.models import Base, now

__all__: list[str] = []

APPLIED, CONFIRMED, APPROVED, REFUSED, SUSPENDED = "applied", "confirmed", "approved", "refused", "suspended"


class Institution(Base):
    __tablename__ = "institutions"

    key: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    # The twelve digits of its region and industry.
    code: Mapped[str]
    # One that it says it was given before.
    asked_prefix: Mapped[str] = mapped_column(default="")
    contact: Mapped[str]
    email: Mapped[str]
    phone: Mapped[str] = mapped_column(default="")
    state: Mapped[str] = mapped_column(default=APPLIED)
    reason: Mapped[str] = mapped_column(default="")
    applied: Mapped[datetime.datetime] = mapped_column(default=now)
    # A digest of the address that applied, for the rate limit.
    sender: Mapped[str]
    # Given at approval, and never changed or given again.
    prefix: Mapped[str | None] = mapped_column(unique=True)
    # Of the one-time link that makes its administrator.
    token: Mapped[str | None]
    token_made: Mapped[datetime.datetime | None]
    mail_failure: Mapped[dict[str, Any] | None]
    # The site of its own Shuying, which is harvested.
    node_url: Mapped[str] = mapped_column(default="")
    # Its node also answers for institution codes that begin so: 35 for Fujian.
    region: Mapped[str] = mapped_column(default="")
    # Null while a harvest is asked for.
    harvest_tried: Mapped[datetime.datetime | None]
    # How the last one went, and where the next one goes on.
    harvest: Mapped[dict[str, Any]] = mapped_column(default=dict)
    accounts: Mapped[list["Registrant"]] = relationship(
        back_populates="institution", order_by="Registrant.name", cascade="all, delete-orphan"
    )


class Registrant(Base):
    __tablename__ = "registrants"

    name: Mapped[str] = mapped_column(primary_key=True)
    institution_key: Mapped[int] = mapped_column(ForeignKey("institutions.key"))
    administrator: Mapped[bool]
    password_hash: Mapped[str]
    # Each sign-in carries this, so changing it ends them all.
    token: Mapped[str]
    institution: Mapped[Institution] = relationship(back_populates="accounts")

    @property
    def in_the_log(self) -> str:
        return f"{self.name} ({self.institution.name})"


def holder_name(session: Session, prefix: str) -> str | None:
    return session.scalar(select(Institution.name).where(Institution.prefix == prefix))
