"""Tells a duplicate from another resource with the same system number, and allocates O and a numbers."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from sqlalchemy.orm import Session

from viewer.collection.identifiers import Identifier, in_work, registered
from viewer.deliveries.records import title_key
from viewer.exchange.cdoi.granularity import SUPPLEMENT, numbered
from viewer.formats.cdoi import Cdoi
from viewer.formats.folding import fold

__all__ = ["Details", "allocate"]

Details = dict[str, str]
_TitleTest = Callable[[Identifier, str], bool]
# In a record's details: the key of each title that it had before a correction, one to a line.
_FORMER_TITLES = "former_titles"


def allocate(
    session: Session, wanted: Cdoi, covers: str, details: Details, *, former_titles: bool = False
) -> tuple[Cdoi, Identifier | None]:
    """A free identifier, or the row that already has this resource. The caller has taken its turn.

    With `former_titles`, a record is also known by the titles that it had before it was corrected.
    """
    has_title = _has_had_title if former_titles else Identifier.has_title
    # Two passages of one recording, or two supplements, differ only in their titles.
    by_title = wanted.time or covers == SUPPLEMENT
    for work in _sources(session, wanted, details, has_title):
        for candidate in _candidates(work, covers):
            if not (row := registered(session, candidate)):
                return candidate, None
            same_part = covers in (row.covers, "", SUPPLEMENT)
            if same_part and (has_title(row, details["title"]) if by_title else _same_source(row, details, has_title)):
                return candidate, row
            if same_part and not by_title:
                break
    raise AssertionError("the last source is unused")


def _sources(session: Session, wanted: Cdoi, details: Details, has_title: _TitleTest) -> list[Cdoi]:
    """`wanted` under each O number that it may belong to: the certain, the possible, and an unused one."""
    certain, possible = [], []
    for source in itertools.count():
        cdoi = replace(wanted, source=source or None)
        if not (verdicts := {_same_source(row, details, has_title) for row in in_work(session, cdoi)}):
            break
        if True in verdicts:
            certain.append(cdoi)
        elif False not in verdicts:
            possible.append(cdoi)
    return [*certain, *possible, cdoi]


def _candidates(cdoi: Cdoi, covers: str) -> Iterator[Cdoi]:
    if not covers or cdoi.time:
        yield cdoi
    if covers or (cdoi.time and not cdoi.time.run):
        yield from (numbered(cdoi, covers, number) for number in itertools.count(1))


def _same_source(row: Identifier, details: Details, has_title: _TitleTest) -> bool | None:
    """None if nothing tells."""
    if has_title(row, details["title"]):
        return True
    for name in ("record_id", "source"):
        if details[name] and row.details.get(name):
            return fold(details[name]) == fold(row.details[name])
    return None


def _has_had_title(row: Identifier, title: str) -> bool:
    return row.has_title(title) or title_key(title) in row.details.get(_FORMER_TITLES, "").splitlines()


def with_former_titles(row: Identifier, corrected: Details) -> Details:
    """So that the workbook which registered it is still known for a duplicate when it is sent again."""
    former = row.details.get(_FORMER_TITLES, "").splitlines()
    if not row.has_title(corrected["title"]):
        former.append(title_key(row.details["title"]))
    return corrected | {_FORMER_TITLES: "\n".join(dict.fromkeys(former))}
