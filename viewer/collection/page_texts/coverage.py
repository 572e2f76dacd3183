"""How much of a book can be searched, and its text as it now stands."""

from collections.abc import Iterator

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from viewer.collection.models import Book, Page, PageText
from viewer.collection.revision import cached_by_revision

__all__: list[str] = []


def searchable_pages(session: Session, book: Book) -> int:
    return sum(pages_by_source(session, book).values())


def pages_by_source(session: Session, book: Book) -> dict[str, int]:
    counts = select(PageText.source, func.count()).join(Page).where(Page.item_key == book.key, PageText.text != "")
    return cached_by_revision(
        session,
        ("pages by source", book.key),
        lambda: dict(session.execute(counts.group_by(PageText.source)).all()),
    )


def standing_texts(session: Session, book: Book) -> Iterator[str]:
    """Gives one for each page, in order."""
    texts = select(PageText.text).select_from(Page).outerjoin(PageText).where(Page.item_key == book.key)
    return (text or "" for text in session.scalars(texts.order_by(Page.position)))
