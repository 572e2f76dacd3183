"""Decides which of a page's texts stands, and stores that. A new source of text begins here."""

import enum
from typing import Any, NamedTuple

from sqlalchemy import Row, delete, select, update
from sqlalchemy.orm import Session

from viewer.collection.models import Page, PageLayout, PageText
from viewer.collection.page_texts.models import TextCorrection

__all__: list[str] = []

IS_LAYOUT_OF_PAGE = (PageLayout.item_key == Page.item_key) & (PageLayout.scan == Page.scan)

# A scan's text layer that is shorter may be only a stamp or a page number.
_STAMP_CHARACTERS, _STAMP_LINES = 30, 2
_PAGES_AT_ONCE = 256


class TextSource(enum.StrEnum):
    DELIVERED = "delivered"
    LAYER = "layer"
    MACHINE = "machine"
    CORRECTED = "corrected"


class Text(NamedTuple):
    words: str
    source: TextSource


def standing_text(held: Text | None, seen: Text | None, correction: str | None = None) -> Text | None:
    """`held` came with the page, and `seen` was found on its scan afterwards."""
    if correction is not None:
        return Text(correction, TextSource.CORRECTED)
    if held and held.source is TextSource.DELIVERED:
        return held
    if held and held.source is TextSource.LAYER:
        return seen if seen and is_thin(held.words) and len(seen.words) > len(held.words) * 3 else held
    return seen


def is_thin(layer: str) -> bool:
    return len(layer) < _STAMP_CHARACTERS or sum(map(bool, layer.split("\n"))) <= _STAMP_LINES


def settle_texts(session: Session, item_key: int, page: str | None = None) -> int:
    """Returns how many pages' text changed. The caller brings the search index up to date."""
    corrections = _corrections(session, item_key)
    pages = select(Page.key).outerjoin(PageLayout, IS_LAYOUT_OF_PAGE).where(Page.item_key == item_key)
    has_rival = PageLayout.scan.is_not(None) | Page.name.in_(
        select(TextCorrection.page).where(TextCorrection.item_key == item_key)
    )
    keys = session.scalars(pages.where(Page.name == page if page else has_rival)).all()
    found = select(Page.key, Page.name, Page.scan, PageText, PageLayout.text.label("seen"), PageLayout.is_layer)
    found = found.select_from(Page).outerjoin(PageText).outerjoin(PageLayout, IS_LAYOUT_OF_PAGE)
    changed = 0
    for start in range(0, len(keys), _PAGES_AT_ONCE):
        for row in session.execute(found.where(Page.key.in_(keys[start : start + _PAGES_AT_ONCE]))).all():
            changed += _settle(session, row, corrections.get((row.name, row.scan or "")))
        session.flush()
    if not page:
        offered = update(PageLayout).where(PageLayout.item_key == item_key, PageLayout.is_new)
        session.execute(offered.values(is_new=False))
    return changed


def _settle(session: Session, row: Row[*tuple[Any, ...]], correction: str | None) -> bool:
    stored: PageText | None = row.PageText
    seen = Text(row.seen, TextSource.LAYER if row.is_layer else TextSource.MACHINE) if row.seen else None
    uncorrected = standing_text(uncorrected_text(stored), seen)
    standing = standing_text(uncorrected, seen, correction)
    is_changed = (stored and stored.text) != (standing and standing.words)
    if standing:
        session.add(stored := stored or PageText(page_key=row.key))
        stored.text, stored.source = standing
        kept = uncorrected if correction is not None else None
        stored.uncorrected, stored.uncorrected_source = kept or (None, None)
    elif stored:
        session.delete(stored)
    return is_changed


def uncorrected_text(stored: PageText | None) -> Text | None:
    if stored and stored.source != TextSource.CORRECTED:
        return Text(stored.text, TextSource(stored.source))
    return (
        Text(stored.uncorrected, TextSource(str(stored.uncorrected_source))) if stored and stored.uncorrected else None
    )


def _corrections(session: Session, item_key: int) -> dict[tuple[str, str], str | None]:
    steps = select(TextCorrection.page, TextCorrection.scan, TextCorrection.text).order_by(TextCorrection.key)
    return {
        (page, scan): text for page, scan, text in session.execute(steps.where(TextCorrection.item_key == item_key))
    }


def drop_unused_layouts(session: Session, item_key: int) -> None:
    scans = select(Page.scan).where(Page.item_key == item_key, Page.scan.is_not(None))
    session.execute(delete(PageLayout).where(PageLayout.item_key == item_key, PageLayout.scan.not_in(scans)))
