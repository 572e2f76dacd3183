"""Exhibitions: stops among the library's items, in order, each with a caption."""

import datetime
from collections.abc import Sequence
from typing import Any

from sqlalchemy import ForeignKey, or_, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.models import Base

__all__: list[str] = []

# Its views are counted in the table of use, under this and its key.
USE_PREFIX = "exhibition:"


class Exhibition(Base):
    __tablename__ = "exhibitions"
    # So that a shared link never leads to a later one.
    __table_args__ = {"sqlite_autoincrement": True}  # noqa: RUF012

    key: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str]
    introduction: Mapped[str] = mapped_column(default="")
    # Its first and last day, either of which may be open.
    starts: Mapped[datetime.date | None]
    ends: Mapped[datetime.date | None]
    # The names of the kiosks that rest on it. With none, all do that have no exhibition of their own.
    screens: Mapped[list[Any]] = mapped_column(default=list)
    is_published: Mapped[bool] = mapped_column(default=False)

    @property
    def is_on(self) -> bool:
        today = datetime.date.today()
        return self.is_published and (self.starts or today) <= today <= (self.ends or today)


class Stop(Base):
    """It names its item by id, and so comes back with an item that is restored from the bin."""

    __tablename__ = "exhibition_stops"

    key: Mapped[int] = mapped_column(primary_key=True)
    exhibition_key: Mapped[int] = mapped_column(ForeignKey("exhibitions.key", ondelete="CASCADE"), index=True)
    position: Mapped[int]
    item_id: Mapped[str] = mapped_column(index=True)
    # A page's name, or the number of a section or panorama. Empty for the item as a whole.
    at: Mapped[str] = mapped_column(default="")
    second: Mapped[int] = mapped_column(default=0)
    # A detail, as left, top, right and bottom in fractions of the page.
    box: Mapped[list[Any] | None]
    # Quarter turns clockwise.
    turns: Mapped[int] = mapped_column(default=0)
    caption: Mapped[str] = mapped_column(default="")


def current_exhibitions(session: Session, with_item: str | None = None) -> Sequence[Exhibition]:
    """Those that are on today, the newest first."""
    today = datetime.date.today()
    found = select(Exhibition).where(
        Exhibition.is_published,
        or_(Exhibition.starts.is_(None), Exhibition.starts <= today),
        or_(Exhibition.ends.is_(None), Exhibition.ends >= today),
    )
    if with_item:
        found = found.where(Exhibition.key.in_(select(Stop.exhibition_key).where(Stop.item_id == with_item)))
    return session.scalars(found.order_by(Exhibition.key.desc())).all()


def for_screen(exhibitions: Sequence[Exhibition], screen: str) -> list[Exhibition]:
    own = [each for each in exhibitions if screen.casefold() in map(str.casefold, each.screens)]
    return own or [each for each in exhibitions if not each.screens]


def stops_of(session: Session, exhibition: Exhibition) -> Sequence[Stop]:
    return session.scalars(select(Stop).filter_by(exhibition_key=exhibition.key).order_by(Stop.position)).all()
