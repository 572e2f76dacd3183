"""Checks the pages, moments and runs that a registration names."""

import re
from dataclasses import replace

from sqlalchemy.orm import Session

from viewer.exchange.cdoi import granularity
from viewer.exchange.cdoi.resolving import held_items, place_in
from viewer.formats.cdoi import Cdoi
from viewer.formats.folding import fold
from viewer.messages import Message, Problem

__all__: list[str] = []


def refuse_missing(session: Session, cdoi: Cdoi, covers: str) -> None:
    """Refuses a page, section or moment that an item held here lacks. A run may pass over a gap, but not end in one."""
    if cdoi == cdoi.work or not (items := held_items(session, cdoi)):
        return
    if len(items) > 1 and cdoi != cdoi.unit:
        raise Problem(Message("This library holds several volumes of this work. Say in K1 which one is meant."))
    for end in _ends(cdoi, covers):
        if not place_in(session, items[0], end):
            raise Problem(
                Message(
                    "{title} is held here, and has no page, section or moment {part}.",
                    title=items[0].title,
                    part=end.level("page") or end.level("time") or end.level("volume"),
                )
            )


def _ends(cdoi: Cdoi, covers: str) -> list[Cdoi]:
    numbers = re.findall(r"\d+", covers)
    if numbers and cdoi.page and not cdoi.figure:
        return [replace(cdoi, page=cdoi.page._replace(number=int(number), run=None)) for number in numbers]
    if numbers and cdoi.time:
        seconds = (int(clock[:2]) * 3600 + int(clock[2:4]) * 60 + int(clock[4:]) for clock in numbers)
        return [replace(cdoi, time=cdoi.time._replace(seconds=second, run=None)) for second in seconds]
    return [cdoi]


def range_of(cdoi: Cdoi, stated: str, values: tuple[str, str, str]) -> str:
    """Gives what a run that already has its a number covers: by an export's 粒度范围, or else by K1 to K3."""
    if stated:
        if covers := granularity.covered_by(cdoi, fold(stated)):
            return covers
        message = Message(
            "粒度范围 “{value}” is not a run that begins where {cdoi} does. Write it as 5-7 or 5,7-9.",
            value=stated[:80],
            cdoi=str(cdoi),
        )
        raise Problem(message)
    try:
        first, covers = granularity.narrow(cdoi.work, values)
    except Problem:
        # Other software has its own words for these columns, and the identifier does not rest on them.
        return ""
    return covers if granularity.covered_by(cdoi, covers) and first == granularity.first_member(cdoi) else ""
