"""Stores the text on both sides of each page's and cue's end, so that a phrase is found across it."""

import itertools
import re
from collections import deque
from collections.abc import Iterable, Iterator

from sqlalchemy import Connection, delete, select
from sqlalchemy.orm import Session

from viewer.collection.bulk import insert_rows
from viewer.collection.models import PassageSeam
from viewer.collection.search.query import Seam
from viewer.formats.folding import fold

__all__: list[str] = []

# How many characters of a phrase may stand on each side.
SEAM_LENGTH = 40
_PAGE_NUMBER = re.compile(r"[\s\-—–·•.\[\]()（）]*\d{1,4}[\s\-—–·•.\[\]()（）]*")
SeamRow = tuple[int, str, str, str, str]


def without_page_number(text: str) -> str:
    """Takes off a first or last line that is only a number, which would stand in the middle of a phrase."""
    lines = text.strip().split("\n")
    for end in (-1, 0):
        if len(lines) > 1 and _PAGE_NUMBER.fullmatch(lines[end][:40]):
            del lines[end]
    return "\n".join(lines)


def store_seams(connection: Connection, keys: tuple[int, int], passages: Iterable[tuple[int, int | None, str]]) -> None:
    """`passages` are an item's keys, each with its section if it is a cue, and its text. `keys` are their bounds."""
    runs = itertools.groupby(passages, key=lambda passage: passage[1])
    new = {row for section, run in runs for row in _seams_of(run, are_pages=section is None)}
    columns = PassageSeam.__table__.c
    old = {tuple(row) for row in connection.execute(select(*columns).where(columns.key.between(*keys)))}
    gone = sorted(key for key, *_ in old - new)
    for start in range(0, len(gone), 1000):
        connection.execute(delete(PassageSeam).where(PassageSeam.key.in_(gone[start : start + 1000])))
    insert_rows(connection, "passage_seams (key, pair, ending, sequel, written_sequel)", sorted(new - old))


def _seams_of(run: Iterable[tuple[int, int | None, str]], *, are_pages: bool) -> Iterator[SeamRow]:
    """A sequel is made of as many short cues as it takes."""
    waiting: deque[tuple[int, str, str]] = deque()
    for key, _, text in run:
        body = " ".join((without_page_number(text) if are_pages else text).split())
        if not (ending := fold(body[-SEAM_LENGTH * 2 :])[-SEAM_LENGTH:]):
            continue
        beginning = re.sub(r"(?<=[^\x00-\x7f]) ", "", body[: SEAM_LENGTH * 2])
        waiting = deque((earlier, end, _joined(end, sequel, beginning)) for earlier, end, sequel in waiting)
        while waiting and len(fold(waiting[0][2])) >= SEAM_LENGTH:
            yield _row(*waiting.popleft())
        waiting.append((key, ending, ""))
    yield from (_row(*each) for each in waiting if fold(each[2]))


def _joined(ending: str, sequel: str, more: str) -> str:
    """Between Latin letters, the end of a page or cue was a space."""
    return sequel + " " * (sequel or ending)[-1].isascii() + more


def _row(key: int, ending: str, written: str) -> SeamRow:
    written = written[: SEAM_LENGTH + written.count(" ")]
    sequel = fold(written)
    return key, ending[-1] + sequel[0], ending, sequel, written


def seams_between(session: Session, first: int, last: int) -> dict[int, Seam]:
    found = select(PassageSeam.key, PassageSeam.ending, PassageSeam.sequel).where(PassageSeam.key.between(first, last))
    return {key: Seam(ending, sequel) for key, ending, sequel in session.execute(found)}
