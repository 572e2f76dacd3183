"""Gives each character of a page's text its place, from what was recognised or from the PDF's own text layer."""

import functools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.library import Library
from viewer.collection.models import Book, Page, PageLayout, PageText, StoredFile
from viewer.collection.page_texts import TextSource
from viewer.collection.page_texts.standing import IS_LAYOUT_OF_PAGE
from viewer.formats import page_lines
from viewer.formats.folding import find_spans_again
from viewer.formats.page_lines import Box
from viewer.formats.placing import PackedPlaces, Place, boxes_of, place_text
from viewer.media.page_references import split_reference
from viewer.messages import Problem

__all__: list[str] = []

# In each process. A page of 700 characters takes 36 KB.
_PAGES_REMEMBERED = 512


@dataclass(frozen=True)
class PageWords:
    """All that the database has of a page's words. Nothing more is asked of it, so a reader's session can end."""

    book: Book
    scan: str | None
    text: str | None
    # None if the page has not been through recognition.
    recognised: str | None
    boxes: str | None
    source: str | None
    # Of the scan, in pixels.
    width: int | None
    height: int | None

    @property
    def is_machine_made(self) -> bool:
        return self.source == TextSource.MACHINE

    def places(
        self, library: Library, before_reading: Callable[[str], None] = lambda _: None
    ) -> Sequence[Place | None] | None:
        """None while they are not known. `before_reading` hears of a scan whose text layer is about to be asked for."""
        if not (self.text and self.scan):
            return None
        if self.recognised and self.boxes and (found := _placed(self.text, self.recognised, self.boxes)):
            return found
        if not split_reference(self.scan)[0].endswith(".pdf"):
            return None
        before_reading(self.scan)
        try:
            layer = library.pictures.jpeg(library.store.path(self.book.id, self.scan), self.scan, "layer")
        except Problem:
            return None
        return _placed(self.text, *json.loads(layer))

    def hit_boxes(self, places: Sequence[Place | None], words: Sequence[str]) -> list[list[Box]]:
        return [boxes_of(places, start, end) for start, end in find_spans_again(self.text or "", words)]


@functools.lru_cache(maxsize=_PAGES_REMEMBERED)
def _placed(text: str, seen: str, boxes: str) -> Sequence[Place | None] | None:
    places = place_text(text, page_lines.unpack(seen, boxes)) if seen else None
    return PackedPlaces(places) if places else None


def words_of(session: Session, book: Book, name: str) -> PageWords | None:
    """None if the book has no such page."""
    return words_of_pages(session, book, [name]).get(name) if name.isprintable() else None


def words_of_pages(session: Session, book: Book, names: Sequence[str]) -> dict[str, PageWords]:
    columns = Page.scan, PageText.text, PageLayout.text, PageLayout.boxes, PageText.source, Page.width, Page.height
    found = select(Page.name, *columns).select_from(Page).outerjoin(PageText).outerjoin(PageLayout, IS_LAYOUT_OF_PAGE)
    rows = session.execute(found.where(Page.item_key == book.key, Page.name.in_(names)))
    return {row[0]: PageWords(book, *row[1:]) for row in rows}


def pages_with_places(session: Session, book: Book, names: Sequence[str]) -> set[str]:
    """Gives those of the pages that were recognised or have a text layer, without opening their scans."""
    is_scan_of_page = (
        (StoredFile.item_key == Page.item_key) & (StoredFile.role == "scan") & (StoredFile.name == Page.name)
    )
    is_layer = (PageText.source == TextSource.LAYER) | (PageText.uncorrected_source == TextSource.LAYER)
    found = select(Page.name, is_layer | (PageLayout.text != ""), StoredFile.facts).select_from(Page).join(PageText)
    found = found.outerjoin(PageLayout, IS_LAYOUT_OF_PAGE).join(StoredFile, is_scan_of_page)
    rows = session.execute(found.where(Page.item_key == book.key, Page.name.in_(names)))
    return {name for name, is_placed, facts in rows if is_placed or facts.get("has_text")}
