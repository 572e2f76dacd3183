"""Gives recognised text to the pages that have none of their own."""

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from viewer.collection.models import Page, PageLayout, PageText

__all__: list[str] = []

# A scan's text layer that is shorter is only a stamp or a page number.
STAMP_CHARACTERS = 30


def give_recognised_texts(session: Session, item_key: int) -> int:
    """Returns how many pages got one. The caller brings the search index up to date."""
    is_of_scan = (PageLayout.item_key == Page.item_key) & (PageLayout.scan == Page.scan)
    own = func.length(PageText.text)
    # Only within a whole PDF does a page's text come from its layer. A delivered text always stays.
    is_stamp = Page.scan.contains("#") & (own < STAMP_CHARACTERS) & (func.length(PageLayout.text) > own * 3)
    lacking = select(Page.key).join(PageLayout, is_of_scan).outerjoin(PageText)
    lacking = lacking.where(Page.item_key == item_key, PageLayout.text != "", PageText.text.is_(None) | is_stamp)
    keys = session.scalars(lacking).all()
    for key in keys:
        text = session.scalar(select(PageLayout.text).join(Page, is_of_scan).where(Page.key == key))
        session.merge(PageText(page_key=key, text=text))
    session.flush()
    session.execute(update(PageLayout).where(PageLayout.item_key == item_key, PageLayout.is_new).values(is_new=False))
    return len(keys)


def drop_unused_layouts(session: Session, item_key: int) -> None:
    scans = select(Page.scan).where(Page.item_key == item_key, Page.scan.is_not(None))
    session.execute(delete(PageLayout).where(PageLayout.item_key == item_key, PageLayout.scan.not_in(scans)))
