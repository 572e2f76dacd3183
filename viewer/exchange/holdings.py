"""Every item as a row of a workbook."""

import datetime
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.kinds import KINDS
from viewer.collection.models import PUBLISHED, WAITING, WITHDRAWN, Item
from viewer.formats.partial_access import access_words
from viewer.messages import Message

__all__: list[str] = []

STATES = {
    PUBLISHED: Message("Published"),
    WITHDRAWN: Message("Withdrawn"),
    WAITING: Message("Waiting for its pages or video"),
}
_HEADINGS = [
    Message("Item"), Message("Kind"), Message("Title"), Message("Author"), Message("Publisher"),
    Message("Date of publication"),
    Message("CLC number"), "ISBN", Message("Pages or sections"), "CDOI", Message("State"),
    Message("Who may use it"), Message("Why it is limited"), Message("Featured"),
    Message("Day added"),
]  # fmt: skip


def holdings_table(session: Session, language: str) -> dict[str, list[list[Any]]]:
    rows = [_HEADINGS, *map(_row, session.scalars(select(Item).order_by(Item.id).execution_options(yield_per=500)))]
    said = [[cell.say(language) if isinstance(cell, Message) else cell for cell in row] for row in rows]
    return {Message("Collection").say(language): said}


def _row(item: Item) -> list[Any]:
    return [
        item.id,
        KINDS[item.kind].browsing.label,
        item.title,
        item.author,
        item.publisher,
        item.date,
        *("；".join(item.description.get(name, [])) for name in ("class", "isbn")),
        item.extent,
        item.cdoi,
        STATES[item.state],
        access_words(item.restriction),
        Message.from_json(item.restriction) if item.restriction else None,
        "✓" if item.featured else None,
        item.added.replace(tzinfo=datetime.UTC).astimezone().date(),
    ]
