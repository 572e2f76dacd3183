"""The tables of the year's report: what the library holds, what it added, and how that was used."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from viewer.collection.models import KIND_NAMES, PUBLISHED, Item, Section, StoredFile
from viewer.collection.usage import counts
from viewer.collection.usage.report import channel_name
from viewer.messages import Message

__all__: list[str] = []

Table = list[list[Any]]
_LISTED = 20
_AMOUNTS = (Message("Reads"), Message("Pages read"), Message("Minutes watched"), Message("Searches"))


def annual_tables(session: Session, first: datetime.date, last: datetime.date, language: str) -> dict[str, Table]:
    """Each table by its name, with its headings as the first row."""
    begins, ends = (_as_stored(day) for day in (first, last + datetime.timedelta(days=1)))
    now, before = (
        counts.days_by_channel(session, *days) for days in ((first, last), map(_a_year_before, (first, last)))
    )
    days = (first + datetime.timedelta(days=n) for n in range((last - first).days + 1))
    months = list(dict.fromkeys(f"{day:%Y-%m}" for day in days))
    by_month = [_sums(now, lambda day, _: f"{day:%Y-%m}"), _sums(before, lambda day, _: f"{day.year + 1}-{day:%m}")]
    by_channel = [_sums(rows, lambda _, channel: channel_name(channel, language)) for rows in (now, before)]
    most_read = [[title or item_id, *sums] for item_id, title, *sums in counts.totals(session, "item", first, last)]
    views = counts.exhibition_views(session, first, last)
    tables: list[tuple[Message, list[Any]]] = [
        (Message("All holdings"), _holdings(session, Item.added < ends)),
        (Message("Added in this period"), _holdings(session, Item.added < ends, Item.added >= begins)),
        (Message("By month"), _compared(Message("Month"), months, *by_month)),
        (Message("By channel"), _compared(Message("Channel"), sorted({*by_channel[0], *by_channel[1]}), *by_channel)),
        (Message("Most read"), [[Message("Title"), *_AMOUNTS[:3]], *most_read[:_LISTED]]),
        *([(Message("Exhibitions"), [[Message("Title"), Message("Views")], *map(list, views)])] if views else []),
        (
            Message("Searches that found nothing"),
            [[Message("Query"), Message("Times")], *map(list, counts.misses(session, first, last, _LISTED))],
        ),
    ]
    return {
        name.say(language): [
            [cell.say(language) if isinstance(cell, Message) else cell for cell in row] for row in rows
        ]
        for name, rows in tables
    }


def _as_stored(day: datetime.date) -> datetime.datetime:
    """Gives the day's first moment here, in UTC."""
    return datetime.datetime.combine(day, datetime.time()).astimezone(datetime.UTC).replace(tzinfo=None)


def _a_year_before(day: datetime.date) -> datetime.date:
    return day.replace(year=day.year - 1, day=28 if (day.month, day.day) == (2, 29) else day.day)


def _holdings(session: Session, *conditions: ColumnElement[bool]) -> Table:
    def by_kind(amount: Any, *joined: Any) -> dict[str, Any]:
        found = select(Item.kind, amount).where(Item.state == PUBLISHED, *conditions, *joined)
        return dict(session.execute(found.group_by(Item.kind)).all())

    # The pages of one PDF share its file.
    files = select(StoredFile.item_key, func.max(StoredFile.size).label("size"))
    distinct = files.group_by(StoredFile.item_key, func.substr(StoredFile.stored, 1, 64)).subquery()
    items, pages = by_kind(func.count()), by_kind(func.sum(Item.extent), Item.kind == "book")
    seconds = by_kind(func.sum(Section.seconds), Section.item_key == Item.key)
    sizes = by_kind(func.sum(distinct.c.size), distinct.c.item_key == Item.key)

    def row(name: Message, kinds: Iterable[str]) -> list[Any]:
        sums = [sum(each.get(kind) or 0 for kind in kinds) for each in (items, pages, seconds, sizes)]
        return [name, int(sums[0]), int(sums[1]), round(sums[2] / 3600, 1), round(float(sums[3]) / 1024**3, 2)]

    headings = [Message("Kind"), Message("Items"), Message("Number of pages"), Message("Hours"), "GB"]
    return [
        headings,
        *(row(name, [kind]) for kind, name in KIND_NAMES.items() if kind in items),
        row(Message("Total"), items),
    ]


def _sums(rows: list[tuple[Any, ...]], name_of: Callable[[datetime.date, str], str]) -> dict[str, list[int]]:
    sums: dict[str, list[int]] = defaultdict(lambda: [0] * len(_AMOUNTS))
    for day, channel, *amounts in rows:
        name = name_of(day, channel)
        sums[name] = [so_far + int(amount) for so_far, amount in zip(sums[name], amounts, strict=True)]
    return sums


def _compared(heading: Message, names: list[str], now: dict[str, list[int]], before: dict[str, list[int]]) -> Table:
    def row(label: Message | str, of: list[str]) -> list[Any]:
        sums = [sum(each[name][index] for name in of) for index in range(len(_AMOUNTS)) for each in (now, before)]
        return [label, *sums[:4], *(round(seconds / 60) for seconds in sums[4:6]), *sums[6:]]

    headings = [heading, *(label for amount in _AMOUNTS for label in (amount, Message("A year before")))]
    return [headings, *(row(name, [name]) for name in names), row(Message("Total"), names)]
