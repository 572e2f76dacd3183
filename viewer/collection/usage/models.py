"""The tables of use."""

import datetime

from sqlalchemy.orm import Mapped, mapped_column

from viewer.collection.models import Base

__all__: list[str] = []


class Use(Base):
    """Totals only: nothing here tells one reader from another."""

    __tablename__ = "use"

    day: Mapped[datetime.date] = mapped_column(primary_key=True)
    item_id: Mapped[str] = mapped_column(primary_key=True)
    channel: Mapped[str] = mapped_column(primary_key=True)
    reads: Mapped[int]
    pages: Mapped[int]
    seconds: Mapped[int]


class Miss(Base):
    """A search that found nothing."""

    __tablename__ = "misses"

    day: Mapped[datetime.date] = mapped_column(primary_key=True)
    query: Mapped[str] = mapped_column(primary_key=True)
    times: Mapped[int]
