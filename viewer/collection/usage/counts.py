"""How much the collection is used, for the annual report. No address or identity of a reader is stored."""

import datetime
import time
from collections.abc import Sequence
from typing import Any

from sqlalchemy import case, func, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from viewer.collection.exhibitions import USE_PREFIX, Exhibition
from viewer.collection.models import PUBLISHED, Item
from viewer.collection.revision import cached_by_revision
from viewer.collection.usage.models import Miss, Use

__all__ = ["count_miss", "count_use", "featured", "misses", "most_read", "totals"]

_RECENT = datetime.timedelta(days=90)
MAX_QUERY = 50
# One person's reading is not shown to the next.
_LEAST_READS = 3
# Searches are counted in the table of use too, as the reads of this.
SEARCHES = "search:"
_OF_AN_EXHIBITION = Use.item_id.startswith(USE_PREFIX)
_OF_AN_ITEM = ~_OF_AN_EXHIBITION & (Use.item_id != SEARCHES)


def add_to_day(session: Session, table: Any, key: dict[str, Any], amounts: dict[str, int]) -> None:
    insert = (sqlite if session.connection().dialect.name == "sqlite" else postgresql).insert(table)
    added = {name: getattr(table, name) + amount for name, amount in amounts.items()}
    key = key | {"day": datetime.date.today()}
    session.execute(insert.values(key | amounts).on_conflict_do_update(index_elements=list(key), set_=added))


def count_use(session: Session, item_id: str, channel: str, *, reads: int, pages: int, seconds: int) -> None:
    add_to_day(
        session, Use, {"item_id": item_id, "channel": channel}, {"reads": reads, "pages": pages, "seconds": seconds}
    )


def count_miss(session: Session, query: str) -> None:
    add_to_day(session, Miss, {"query": query[:MAX_QUERY]}, {"times": 1})


def totals(session: Session, by: str, first: datetime.date, last: datetime.date) -> list[tuple[Any, ...]]:
    """Rows of the day, item or channel, then reads, pages and minutes. An item's row has its title too."""
    groups: dict[str, list[Any]] = {"day": [Use.day], "item": [Use.item_id, Item.title], "channel": [Use.channel]}
    sums = [func.sum(column) for column in (Use.reads, Use.pages, Use.seconds)]
    found = (
        select(*groups[by], *sums)
        .select_from(Use)
        .where(Use.day.between(first, last), _OF_AN_ITEM)
        .group_by(*groups[by])
    )
    found = found.outerjoin(Item, Item.id == Use.item_id) if by == "item" else found
    rows = session.execute(found.order_by(Use.day if by == "day" else sums[0].desc()))
    return [(*row[:-1], round(row[-1] / 60, 1)) for row in rows]


def days_by_channel(session: Session, first: datetime.date, last: datetime.date) -> list[tuple[Any, ...]]:
    """Gives each day and channel with its reads, pages, seconds and searches."""
    of_items = (func.sum(case((_OF_AN_ITEM, column), else_=0)) for column in (Use.reads, Use.pages, Use.seconds))
    searches = func.sum(case((Use.item_id == SEARCHES, Use.reads), else_=0))
    sums = select(Use.day, Use.channel, *of_items, searches).where(Use.day.between(first, last))
    return list(map(tuple, session.execute(sums.group_by(Use.day, Use.channel))))


def exhibition_views(session: Session, first: datetime.date, last: datetime.date) -> list[tuple[str, int]]:
    """One that has been deleted goes by its number."""
    titles = {f"{USE_PREFIX}{key}": title for key, title in session.execute(select(Exhibition.key, Exhibition.title))}
    views = select(Use.item_id, func.sum(Use.reads)).where(Use.day.between(first, last), _OF_AN_EXHIBITION)
    rows = session.execute(views.group_by(Use.item_id).order_by(func.sum(Use.reads).desc()))
    return [(titles.get(name, name.replace(USE_PREFIX, "#")), count) for name, count in rows]


def misses(session: Session, first: datetime.date, last: datetime.date, most: int) -> list[tuple[str, int]]:
    found = select(Miss.query, func.sum(Miss.times)).where(Miss.day.between(first, last)).group_by(Miss.query)
    return [
        (query, times)
        for query, times in session.execute(found.order_by(func.sum(Miss.times).desc(), Miss.query).limit(most))
    ]


def most_read(session: Session, most: int) -> Sequence[Item]:
    """Of the last 90 days, as it stood within the last minute."""
    recent = select(Use.item_id).where(Use.day >= datetime.date.today() - _RECENT, _OF_AN_ITEM).group_by(Use.item_id)
    ranked = (
        recent.having(func.sum(Use.reads) >= _LEAST_READS)
        .order_by(func.sum(Use.reads).desc(), Use.item_id)
        .limit(most * 3)
    )
    ids = cached_by_revision(session, ("most read", most, time.time() // 60), lambda: session.scalars(ranked).all())
    items = session.scalars(select(Item).where(Item.id.in_(ids), Item.state + "" == PUBLISHED))
    return sorted(items, key=lambda item: ids.index(item.id))[:most]


def featured(session: Session, most: int) -> Sequence[Item]:
    chosen = select(Item).where(Item.featured > datetime.datetime.min, Item.state + "" == PUBLISHED)
    return session.scalars(chosen.order_by(Item.featured.desc()).limit(most)).all()
