"""Staff's corrections of a page's text. Each is a step in the page's history, and none is ever deleted."""

import hashlib
from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from viewer.collection.change_log import record
from viewer.collection.library import Library
from viewer.collection.models import Book, Page, PageText
from viewer.collection.page_texts.models import TextCorrection
from viewer.collection.page_texts.standing import TextSource, settle_texts
from viewer.collection.revision import lock_for_write
from viewer.collection.search.index import index_text
from viewer.collection.search.rebuilding import refuse_during_rebuild
from viewer.formats.encodings import storable
from viewer.formats.placing import MAX_CHARACTERS
from viewer.messages import Message, Problem

__all__: list[str] = []


def version_of(scan: str | None, text: str | None) -> str:
    """Names what a form showed, so that it cannot overwrite a later change."""
    return hashlib.sha256(f"{scan}\n{text or ''}".encode()).hexdigest()[:16]


def page_and_text(session: Session, item_key: int, name: str) -> tuple[Page, PageText | None]:
    found = select(Page, PageText).outerjoin(PageText).where(Page.item_key == item_key, Page.name == name)
    if not (row := session.execute(found).first()):
        raise Problem(Message("The book no longer has that page."))
    return row[0], row[1]


def correct_page(library: Library, who: str, book: Book, name: str, text: str | None, version: str) -> bool:
    """None puts the uncorrected text back. Says whether anything changed."""
    with library.writing() as session:
        lock_for_write(session)
        page, stored = page_and_text(session, book.key, name)
        if version != version_of(page.scan, stored.text if stored else None):
            raise Problem(
                Message("This page changed while it was open, so nothing was saved. Compare, then save again.")
            )
        is_corrected = bool(stored and stored.source == TextSource.CORRECTED)
        is_same = not is_corrected if text is None else _tidied(text) == _tidied(stored.text if stored else "")
        if is_same and name not in waiting_for_a_look(session, book.key):
            return False
        add_correction(library, session, who, page, None if is_same and not is_corrected else text)
        return True


def add_correction(library: Library, session: Session, who: str, page: Page, text: str | None) -> None:
    if len(text or "") > MAX_CHARACTERS:
        raise Problem(Message("A page's text may have at most {count:,} characters.", count=MAX_CHARACTERS))
    refuse_during_rebuild(library, session)
    tidied = text and _tidied(text)
    session.add(TextCorrection(item_key=page.item_key, page=page.name, scan=page.scan or "", text=tidied, who=who))
    if settle_texts(session, page.item_key, page.name):
        index_text(session.connection(), page.item_key)
    place = page.position + 1
    corrected = Message("Corrected the text of scan {number}", number=place)
    undone = Message("Put back the uncorrected text of scan {number}", number=place)
    record(session, who, undone if text is None else corrected, session.get_one(Book, page.item_key).id)


def _tidied(text: str) -> str:
    """Keeps the indent of its first line."""
    return storable(text).lstrip("\n").rstrip()


def history_of(session: Session, item_key: int, name: str) -> Sequence[TextCorrection]:
    """The latest first."""
    steps = select(TextCorrection).where(TextCorrection.item_key == item_key, TextCorrection.page == name)
    return session.scalars(steps.order_by(TextCorrection.key.desc())).all()


def waiting_for_a_look(session: Session, item_key: int) -> list[str]:
    return [step.page for step in corrections_of_other_scans(session, item_key)]


def corrections_of_other_scans(session: Session, item_key: int | None = None) -> Sequence[TextCorrection]:
    """Gives each that was the last word on a page whose scan has since changed."""
    step = TextCorrection
    latest = select(func.max(step.key)).group_by(step.item_key, step.page)
    latest = latest.where(step.item_key == item_key) if item_key else latest
    found = select(step).join(Page, (Page.item_key == step.item_key) & (Page.name == step.page))
    found = found.where(step.key.in_(latest), step.text.is_not(None), step.scan != func.coalesce(Page.scan, ""))
    return session.scalars(found.order_by(step.item_key, Page.position)).all()
