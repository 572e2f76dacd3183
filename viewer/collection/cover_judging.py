"""Looks in idle time at each book's cover picture, which may be a real cover or only its first leaf."""

import io
import time

from PIL import Image, ImageChops
from sqlalchemy import select, update

from viewer.collection.kinds import KINDS
from viewer.collection.library import Library
from viewer.collection.models import Book, Item
from viewer.deliveries.description import OWN_PREFIX
from viewer.messages import Problem

__all__: list[str] = []

# Out of 255. Yellowed paper is still paler and greyer than a coloured cover.
_LEAST_BRIGHTNESS, _MOST_SATURATION = 140, 100
_SHARE_OF_PAPER = 0.7


def has_own_cover(item: Item) -> bool:
    if not item.cover or "cover" in (item.corrections or {}):
        return bool(item.cover)
    if isinstance(item, Book):
        # Until it has been looked at: a contractor scans the cover, and a library's own file often begins without.
        return not (item.cover_is_leaf if item.judged_cover == item.cover else item.id.startswith(OWN_PREFIX))
    return item.kind != "course" or not item.presentation.get("cover_is_content")  # type: ignore[attr-defined]


def judge_covers(library: Library, seconds: float = float("inf")) -> bool:
    """Works for about that long. Returns whether any may be left."""
    deadline, verdicts = time.monotonic() + seconds, []
    unjudged = select(Book).where(Book.cover.is_not(None), Book.judged_cover.is_distinct_from(Book.cover))
    with library.reading() as session:
        found = session.scalars(unjudged.order_by(Book.key.desc()).limit(200)).all()
        books = [(book, KINDS["book"].cover_is_content(session, book, str(book.cover))) for book in found]
    for book, is_content in books:
        verdicts.append((book, is_content and _is_paper(library, book.id, str(book.cover))))
        if time.monotonic() > deadline:
            break
    if verdicts:
        with library.writing() as session:
            for book, is_leaf in verdicts:
                judged = {"judged_cover": book.cover, "cover_is_leaf": is_leaf}
                session.execute(update(Book).where(Book.key == book.key).values(judged))
    return bool(verdicts)


def _is_paper(library: Library, item_id: str, stored: str) -> bool:
    try:
        jpeg = library.pictures.jpeg(library.store.path(item_id, stored), stored, "cover")
    except Problem:
        return True  # A made cover is better than none.
    _, saturation, brightness = Image.open(io.BytesIO(jpeg)).convert("RGB").resize((48, 64)).convert("HSV").split()
    paper = ImageChops.multiply(
        saturation.point(lambda level: 255 * (level <= _MOST_SATURATION)),
        brightness.point(lambda level: 255 * (level >= _LEAST_BRIGHTNESS)),
    )
    return paper.histogram()[255] >= _SHARE_OF_PAPER * 48 * 64
