"""Counts changes to the collection, and caches costly answers until the count rises."""

import re
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from sqlalchemy import Connection, Engine, event, select, update
from sqlalchemy.orm import Session

from viewer.collection.models import Revision

__all__: list[str] = []

Answer = TypeVar("Answer")
_MAX_ANSWERS = 2000
_WRITE = re.compile(r'\s*(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) "?(\w+)', re.IGNORECASE)
# No cached answer rests on these. Writing to any other table, a new one too, raises the revision.
_UNCACHED_TABLES = frozenset({
    "revision", "jobs", "changes", "use", "misses", "users", "failed_logins", "institutions", "registrants",
    "identifiers", "addresses", "union_records", "page_layouts", "origins", "ended_sign_ins",
    "text_suggestions", "union_acknowledgements",
})  # fmt: skip
_IS_RAISED = "revision is raised"


def raise_revision_on_writes(writer: Engine) -> None:
    """Makes each transaction raise the revision, once, before its first change to the collection."""

    def before_statement(connection: Connection, cursor: Any, statement: str, *_: object) -> None:
        if connection.info.get(_IS_RAISED):
            return
        if (write := _WRITE.match(statement)) and write[1] not in _UNCACHED_TABLES:
            cursor.execute("UPDATE revision SET number = number + 1")
            connection.info[_IS_RAISED] = True

    def forget(connection: Connection, *_: object) -> None:
        connection.info.pop(_IS_RAISED, None)

    event.listen(writer, "before_cursor_execute", before_statement)
    event.listen(writer, "begin", forget)
    event.listen(writer, "rollback_savepoint", forget)


def revision(session: Session) -> int:
    """Reads the count in the session's own transaction, so it always agrees with what the session sees."""
    if "revision" not in session.info:
        session.info["revision"] = session.connection().exec_driver_sql("SELECT number FROM revision").scalar()
    return int(session.info["revision"])


def note_change(session: Session) -> None:
    """Raises the revision. A released name: a change made through `Library.writing` does so by itself."""
    session.execute(update(Revision).values(number=Revision.number + 1))


def lock_for_write(session: Session) -> None:
    """Waits for other writers. SQLite does that at the start of a transaction; PostgreSQL needs a row to lock."""
    session.execute(select(Revision).with_for_update())


class Memo:
    def __init__(self, most: int = _MAX_ANSWERS) -> None:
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


def cached_by_revision(session: Session, question: Hashable, work: Callable[[], Answer]) -> Answer:
    memo: Memo | None = session.info.get("memo")
    return memo.get((revision(session), question), work) if memo else work()
