"""The tables of use that the desk shows and exports."""

import datetime
from typing import Any

from sqlalchemy.orm import Session

from viewer.collection.usage import counts
from viewer.messages import Message

__all__: list[str] = []


def channel_name(channel: str, language: str) -> str:
    if channel == "web":
        return Message("Web").say(language)
    return Message("Kiosk").say(language) + channel.removeprefix("kiosk")


def use_tables(session: Session, first: datetime.date, last: datetime.date, language: str) -> dict[str, list[Any]]:
    """Each table by its name, with its headings as the first row."""

    def say(*messages: Message) -> list[str]:
        return [message.say(language) for message in messages]

    amounts = say(Message("Reads"), Message("Pages read"), Message("Minutes watched"))
    channels = [(channel_name(name, language), *rest) for name, *rest in counts.totals(session, "channel", first, last)]
    names = say(Message("By channel"), Message("By item"), Message("Searches that found nothing"), Message("By day"))
    tables = [
        [say(Message("Channel")) + amounts, *channels],
        [say(Message("Item"), Message("Title")) + amounts, *counts.totals(session, "item", first, last)],
        [say(Message("Query"), Message("Times")), *counts.misses(session, first, last, 5000)],
        [say(Message("Day")) + amounts, *counts.totals(session, "day", first, last)],
    ]
    if views := counts.exhibition_views(session, first, last):
        names.insert(-1, Message("Exhibitions").say(language))
        tables.insert(-1, [say(Message("Title"), Message("Views")), *views])
    return dict(zip(names, tables, strict=True))
