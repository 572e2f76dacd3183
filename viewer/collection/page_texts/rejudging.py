"""Judges again, from the stored files, the text of the books that an earlier release loaded."""

import functools
import logging
from typing import NamedTuple

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from viewer.collection.library import Library
from viewer.collection.models import Book, ContentsEntry, Page, PageLayout, PageText, StoredFile
from viewer.collection.page_texts.standing import IS_LAYOUT_OF_PAGE, TextSource, is_thin, settle_texts, uncorrected_text
from viewer.collection.revision import lock_for_write
from viewer.collection.search.index import index_text
from viewer.collection.upgrades import upgrade_items
from viewer.formats import page_lines
from viewer.formats.layer_characters import mended, reads_as_text
from viewer.formats.reading_order import in_reading_order
from viewer.media.page_references import page_reference
from viewer.messages import Problem

__all__: list[str] = []

log = logging.getLogger(__name__)


class _Layers(NamedTuple):
    # By scan. A page that could not be read is not among them, and keeps its text.
    texts: dict[str, str | None]
    are_in_columns: bool = False


def rejudge(library: Library, seconds: float = float("inf")) -> bool:
    """Works for about that long, and returns whether any is left."""
    return upgrade_items(library, Book, "rejudge", functools.partial(_rejudge_book, library), seconds)


def _rejudge_book(library: Library, book: Book) -> None:
    layers = _read_layers(library, book)
    with library.writing() as session:
        lock_for_write(session)
        _replace_layers(session, book, layers.texts)
        has_layouts = _reorder_layouts(session, book)
        settle_texts(session, book.key)
        if layers.texts or has_layouts:
            index_text(session.connection(), book.key)
        if layers.texts and (stored := session.get(Book, book.key)):
            _mend_description(session, stored, layers)


def _read_layers(library: Library, book: Book) -> _Layers:
    from viewer.media.scans.whole_pdf_reading import read_all_pages

    with library.reading() as session:
        file = session.scalar(select(StoredFile).where(StoredFile.item_key == book.key, StoredFile.role == "document"))
    if not (file and file.stored):
        return _Layers({})
    try:
        pages = list(read_all_pages(library.store.path(book.id, file.stored), file.facts["pages"]))
    except (OSError, Problem) as error:
        log.warning("%r could not be read again, and keeps its text: %s", book.id, error)
        return _Layers({})
    layers = {page_reference(file.stored, index): page.layer for index, page in enumerate(pages) if not page.damage}
    in_columns = sum(1 if layer.is_in_columns else -1 for layer in layers.values() if layer.text)
    return _Layers({scan: layer.text for scan, layer in layers.items()}, in_columns > 0)


def _replace_layers(session: Session, book: Book, texts: dict[str, str | None]) -> None:
    pages = select(Page, PageText).outerjoin(PageText).where(Page.item_key == book.key)
    for page, stored in session.execute(pages).all() if texts else ():
        held = uncorrected_text(stored)
        if page.scan not in texts or (held and held.source is TextSource.DELIVERED):
            continue
        if texts[page.scan] is None and held and held.source is TextSource.LAYER and reads_as_text(held.words):
            continue  # Two judgements differ, and what could be searched is not taken away on a doubt.
        text = texts[page.scan] or ""
        if held and held.source is TextSource.LAYER and not _has_other_lines(text, held.words):
            text = held.words
        if stored and stored.source == TextSource.CORRECTED:
            stored.uncorrected, stored.uncorrected_source = text or None, TextSource.LAYER
        elif text:
            session.merge(PageText(page_key=page.key, text=text, source=TextSource.LAYER))
        elif stored:
            session.delete(stored)
        if is_thin(text):  # Recognition passed it by, since it seemed to have text.
            of_page = PageLayout.item_key == book.key, PageLayout.scan == page.scan
            session.execute(delete(PageLayout).where(*of_page, PageLayout.text == ""))


def _has_other_lines(text: str, stored: str) -> bool:
    """Blank lines alone are no reason to move the offsets that programs have been given."""
    return [*filter(None, text.split("\n"))] != [*filter(None, stored.split("\n"))]


def _reorder_layouts(session: Session, book: Book) -> bool:
    """Needs no new recognition. A page that gave little, or no words, may lie upside down, and is recognised again."""
    found = select(PageLayout, Page.width, Page.height).join(Page, IS_LAYOUT_OF_PAGE)
    rows = session.execute(found.where(Page.item_key == book.key, PageLayout.text != "")).all()
    for layout, *size in rows:
        width, height = (side or 1 for side in size)
        lines = page_lines.unpack(layout.text, layout.boxes)
        square = [
            line._replace(boxes=[(a * width, b * height, c * width, d * height) for a, b, c, d in line.boxes])
            for line in lines
        ]
        lines = page_lines.as_fractions(in_reading_order(square), width, height)
        if _has_other_lines(text := page_lines.text_of(lines), layout.text):
            layout.text, layout.boxes = text, page_lines.pack(lines)
        layout.is_outdated = is_thin(layout.text) or not reads_as_text(layout.text)
    return bool(rows)


def _mend_description(session: Session, book: Book, layers: _Layers) -> None:
    corrected = book.corrections or {}
    if layers.are_in_columns and "direction" not in corrected:
        book.direction = "rtl"
    entries = select(ContentsEntry.position, ContentsEntry.title).where(ContentsEntry.item_key == book.key)
    for position, title in session.execute(entries).all() if "contents" not in corrected else ():
        if (right := mended(title)) != title:
            entry = ContentsEntry.item_key == book.key, ContentsEntry.position == position
            session.execute(update(ContentsEntry).where(*entry).values(title=right))
    if base := book.uncorrected:  # The next correction is laid over this.
        contents = [[number, mended(title), *rest] for number, title, *rest in base["contents"]]
        book.uncorrected = base | {
            "contents": contents,
            "direction": "rtl" if layers.are_in_columns else base["direction"],
        }
