"""An item's chapters or sections, each as the run of passages that a search can be narrowed to."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from viewer.collection.models import ContentsEntry, CueRow, Item, Page, Passage, Section
from viewer.collection.revision import cached_by_revision
from viewer.collection.search.index import key_range
from viewer.formats.folding import fold

__all__: list[str] = []

# A heading that has no more than this before it, such as its number, stands at the head of its page.
_BEFORE_A_HEADING, _PAGE_HEAD = 8, 80


class Chapter(NamedTuple):
    title: str | None
    depth: int
    passages: tuple[int, int]


def chapters_of(session: Session, item: Item) -> dict[int, Chapter]:
    """By a section's number, or by an entry's place in the contents, from 1. Those without text are left out."""
    read = _book_chapters if item.kind == "book" else _sections
    return cached_by_revision(session, ("chapters", item.key), lambda: read(session, item.key))


def _sections(session: Session, item_key: int) -> dict[int, Chapter]:
    found = select(Section.number, Section.title, func.min(Passage.key), func.max(Passage.key)).select_from(Passage)
    found = found.join(CueRow, CueRow.key == Passage.source_key).join(Section)
    found = found.where(Passage.key.between(*key_range(item_key))).group_by(Section.number, Section.title)
    rows = session.execute(found.order_by(Section.number))
    return {number: Chapter(title, 0, (first, last)) for number, title, first, last in rows}


def _book_chapters(session: Session, item_key: int) -> dict[int, Chapter]:
    """A page on which one chapter ends and the next begins belongs to both."""
    pages = select(Page.name, Passage.key, func.substr(Passage.folded, 1, _PAGE_HEAD))
    pages = pages.join(Passage, Passage.source_key == Page.key).where(Passage.key.between(*key_range(item_key)))
    rows = session.execute(pages.order_by(Passage.key)).all()
    names, heads = [row[0] for row in rows], {name: head for name, _, head in rows}
    listed = select(ContentsEntry).where(ContentsEntry.item_key == item_key).order_by(ContentsEntry.position)
    entries = [(number, entry) for number, entry in enumerate(session.scalars(listed), 1) if entry.page]
    chapters = {}
    for place, (number, entry) in enumerate(entries):
        later = (entries[index][1] for index in range(place + 1, len(entries)))
        following = next((other for other in later if other.depth <= entry.depth), None)
        first, end = bisect_left(names, str(entry.page)), len(names)
        if following and str(following.page) >= str(entry.page):
            is_at_head = 0 <= heads.get(str(following.page), "").find(fold(following.title)) <= _BEFORE_A_HEADING
            end = (bisect_left if is_at_head else bisect_right)(names, str(following.page))
        if first < end:
            title = " ".join(filter(None, (entry.number, entry.title)))
            chapters[number] = Chapter(title, entry.depth, (rows[first][1], rows[end - 1][1]))
    return chapters
