"""Answers that cost a pass over the whole collection, kept until the collection changes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from viewer.collection.models import Revision

Answer = TypeVar("Answer")
_MOST_ANSWERS = 2000


def revision(session: Session) -> int:
    """Read in the session's own transaction, so it always agrees with what the session sees."""
    if "revision" not in session.info:
        session.info["revision"] = session.connection().exec_driver_sql("SELECT number FROM revision").scalar()
    return int(session.info["revision"])


def note_change(session: Session) -> None:
    """Every transaction that changes an item calls this."""
    session.execute(update(Revision).values(number=Revision.number + 1))


def take_turn(session: Session) -> None:
    """Waits for other writers. SQLite does that at the start of a transaction; PostgreSQL needs a row to lock."""
    session.execute(select(Revision).with_for_update())


class Memo:
    def __init__(self, most: int = _MOST_ANSWERS) -> None:
        self._answers: OrderedDict[Hashable, Any] = OrderedDict()
        self._most = most
        self._lock = threading.Lock()

    def get(self, key: Hashable, work: Callable[[], Answer]) -> Answer:
        with self._lock:
            if key in self._answers:
                self._answers.move_to_end(key)
                return self._answers[key]  # type: ignore[no-any-return]
        answer = work()
        with self._lock:
            self._answers[key] = answer
            if len(self._answers) > self._most:
                self._answers.popitem(last=False)
        return answer


def remembered(session: Session, question: Hashable, work: Callable[[], Answer]) -> Answer:
    memo: Memo | None = session.info.get("memo")
    return memo.get((revision(session), question), work) if memo else work()
