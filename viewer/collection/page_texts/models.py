"""The tables of corrections and suggestions. Both go by the page's scan too, since they say what is printed on it."""

import datetime

from sqlalchemy.orm import Mapped, mapped_column

from viewer.collection.models import Base, item_reference, now

__all__: list[str] = []


class _OfAPage:
    key: Mapped[int] = mapped_column(primary_key=True)
    item_key: Mapped[int] = item_reference(index=True)
    page: Mapped[str]
    # Empty for a damaged page.
    scan: Mapped[str]
    time: Mapped[datetime.datetime] = mapped_column(default=now)


class TextCorrection(_OfAPage, Base):
    """One step of a page's history. The latest for its scan stands."""

    __tablename__ = "text_corrections"

    # Null puts the uncorrected text back.
    text: Mapped[str | None]
    who: Mapped[str]


class TextSuggestion(_OfAPage, Base):
    """Nothing is kept about the reader who made it."""

    __tablename__ = "text_suggestions"

    # Where `was` began, and the characters on each side, by which it is found after other corrections.
    start: Mapped[int]
    before: Mapped[str]
    was: Mapped[str]
    after: Mapped[str]
    words: Mapped[str]
