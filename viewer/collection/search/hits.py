"""Reads the passages that a search has found, with their places and snippets."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Text, bindparam, null, select, union_all
from sqlalchemy.orm import Session

from viewer.collection.models import Book, Course, CueRow, Item, Page, PageText, Passage, PassageSeam, Section
from viewer.collection.search.index import PLACE_BITS, key_range
from viewer.collection.search.query import NO_SEAM, Seam, TextQuery
from viewer.collection.search.scope import item_key_of
from viewer.collection.search.seams import seams_between, without_page_number
from viewer.collection.search.snippets import Span, snippet
from viewer.formats.folding import fold, fold_variants
from viewer.formats.subtitles import Cue

__all__: list[str] = []


class Hit(NamedTuple):
    item_key: int
    item_id: str
    # A page's name, or else a section's number and a time in seconds.
    page: str | None
    section: int | None
    start: float | None
    # In the original characters, with the words' places in it.
    snippet: str
    spans: list[Span]
    # The whole passage, and where in it the first match begins.
    folded: str
    offset: int


def read_hits(session: Session, query: TextQuery, keys: Sequence[int]) -> list[Hit]:
    rows = {row[0]: row[1:] for row in session.execute(_SOURCES, {"keys": keys})} if keys else {}
    hits = []
    for key in keys:
        item_id, page, section, start_ms, text, folded = rows[key]
        original = text if page else Cue(0, 0, text).text
        if not (words := query.words_in(folded)):
            seam = session.get_one(PassageSeam, key)
            words = query.words_in(folded, Seam(seam.ending, seam.sequel))
            original = (without_page_number(original) if page else original) + "\n" + seam.written_sequel
            folded = fold(original)
        # The index may still be as an earlier release folded it.
        shown, spans = snippet(original, folded, list(map(fold_variants, words)))
        start = None if page else start_ms / 1000
        offset = min(map(folded.find, words))
        hits.append(Hit(key >> PLACE_BITS, item_id, page, section, start, shown, spans, folded, offset))
    return hits


def _sources() -> Any:
    chosen = Passage.key.in_(bindparam("keys", expanding=True))
    owner = Item.key == item_key_of(Passage.key)
    pages = select(
        Passage.key, Book.id, Page.name, null().cast(BigInteger), null().cast(BigInteger), PageText.text, Passage.folded
    ).select_from(Passage)
    pages = pages.join(Book, owner).join(Page, Page.key == Passage.source_key).join(PageText)
    cues = select(
        Passage.key, Course.id, null().cast(Text), Section.number, CueRow.start_ms, CueRow.markup, Passage.folded
    ).select_from(Passage)
    cues = (
        cues.join(Course, owner)
        .join(CueRow, CueRow.key == Passage.source_key)
        .join(Section, Section.key == CueRow.section_key)
    )
    return union_all(pages.where(chosen), cues.where(chosen))


_SOURCES = _sources()


def seams_of_page(session: Session, item_key: int, name: str) -> tuple[Seam, Seam]:
    """Gives the page's own, and that of the page before it."""
    of_page = select(Passage.key).join(Page, Page.key == Passage.source_key)
    key = session.scalar(
        of_page.where(Page.item_key == item_key, Page.name == name, Passage.key.between(*key_range(item_key)))
    )
    seams = {} if key is None else seams_between(session, key - 1, key)
    return seams.get(key or 0, NO_SEAM), seams.get((key or 0) - 1, NO_SEAM)
