"""Staff make and change exhibitions. Each change is one transaction, with its line in the log."""

import contextlib
import datetime
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sqlalchemy.orm import Session

from viewer.collection.change_log import record
from viewer.collection.exhibitions import Exhibition, Stop, stops_of
from viewer.collection.library import Library
from viewer.collection.revision import lock_for_write
from viewer.messages import Message, Problem

__all__: list[str] = []

MAX_STOPS, MAX_TITLE, MAX_INTRODUCTION, MAX_CAPTION, MAX_SCREENS = 200, 60, 5000, 300, 100


class Description(NamedTuple):
    title: str
    introduction: str = ""
    starts: datetime.date | None = None
    ends: datetime.date | None = None
    screens: tuple[str, ...] = ()


def _within(text: str, most: int, field: Message) -> str:
    if len(text) > most:
        raise Problem(Message("{field} may have at most {most:,} characters.", field=field, most=most))
    return text


def _describe(exhibition: Exhibition, described: Description) -> None:
    if not described.title:
        raise Problem(Message("Give the exhibition a title."))
    if described.starts and described.ends and described.ends < described.starts:
        raise Problem(Message("Its last day comes before its first."))
    if len(described.screens) > MAX_SCREENS:
        raise Problem(Message("Name at most {count} screens.", count=MAX_SCREENS))
    exhibition.title = _within(" ".join(described.title.split()), MAX_TITLE, Message("Title"))
    exhibition.introduction = _within(described.introduction, MAX_INTRODUCTION, Message("Introduction"))
    exhibition.starts, exhibition.ends, exhibition.screens = described.starts, described.ends, list(described.screens)


@contextlib.contextmanager
def _changing(library: Library, key: int) -> Iterator[tuple[Session, Exhibition]]:
    with library.writing() as session:
        lock_for_write(session)
        if not (exhibition := session.get(Exhibition, key)):
            raise Problem(Message("This exhibition has been deleted."))
        yield session, exhibition


def create(library: Library, who: str, described: Description) -> int:
    with library.writing() as session:
        _describe(exhibition := Exhibition(), described)
        session.add(exhibition)
        session.flush()
        record(session, who, Message("Began the exhibition {title}", title=exhibition.title))
        return exhibition.key


def _content_of(stop: Stop) -> tuple[object, ...]:
    return stop.item_id, stop.at, stop.second, stop.box, stop.turns, stop.caption


def add_stop(library: Library, who: str, key: int, stop: Stop) -> None:
    with _changing(library, key) as (session, exhibition):
        if len(stops := stops_of(session, exhibition)) >= MAX_STOPS:
            raise Problem(Message("An exhibition has at most {count} stops.", count=MAX_STOPS))
        stop.caption = _within(stop.caption or "", MAX_CAPTION, Message("Caption"))
        if stops and _content_of(stops[-1]) == _content_of(stop):  # The form was sent twice.
            return
        stop.exhibition_key, stop.position = key, stops[-1].position + 1 if stops else 0
        session.add(stop)
        record(session, who, Message("Added a stop to the exhibition {title}", title=exhibition.title), stop.item_id)


def save(library: Library, who: str, key: int, described: Description, captions: Mapping[int, str], then: str) -> None:
    """`then` is `publish` or `unpublish`, or `up`, `down` or `remove` and a stop's key, or nothing."""
    action, _, chosen = then.partition(" ")
    with _changing(library, key) as (session, exhibition):
        _describe(exhibition, described)
        stops = list(stops_of(session, exhibition))
        for stop in stops:
            stop.caption = _within(captions.get(stop.key, stop.caption), MAX_CAPTION, Message("Caption"))
        if (index := next((n for n, stop in enumerate(stops) if str(stop.key) == chosen), None)) is not None:
            moved = stops.pop(index)
            if action == "remove":
                session.delete(moved)
            else:
                stops.insert(max(0, index + (-1 if action == "up" else 1)), moved)
        for position, stop in enumerate(stops):
            stop.position = position
        if action == "publish" and not stops:
            raise Problem(Message("Add a stop before you publish it."))
        exhibition.is_published = {"publish": True, "unpublish": False}.get(action, exhibition.is_published)
        record(session, who, Message("Changed the exhibition {title}", title=exhibition.title))


def delete(library: Library, who: str, key: int) -> None:
    with _changing(library, key) as (session, exhibition):
        session.delete(exhibition)
        record(session, who, Message("Deleted the exhibition {title}", title=exhibition.title))
