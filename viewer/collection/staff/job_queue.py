"""Runs jobs apart from the web server, one at a time. Huey carries the work; the `jobs` table holds its state."""

import contextlib
import logging
import time
from collections.abc import Callable
from typing import Any, ClassVar

from filelock import FileLock
from huey import PostgresHuey, SqliteHuey
from sqlalchemy import select, update
from sqlalchemy.exc import SQLAlchemyError

from viewer.collection.jobs.models import Job
from viewer.collection.library import Library, failure_cause
from viewer.collection.staff.duty import is_interrupted, on_duty, raise_if_interrupted
from viewer.messages import Message, Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
UNDER_WAY = ("queued", "running", "cancelling")
_MOST_ATTEMPTS = 3
_IDLE_SECONDS, _RETRY_SECONDS = 0.3, 3


class Cancelled(BaseException):
    """No `Exception`, so that the loader does not take it for one item's failure."""


class JobQueue:
    """A subclass names its steps and performs them. Queues do not wait for each other."""

    _name: ClassVar[str]
    _steps: ClassVar[tuple[str, ...]]
    # Held by the worker that runs this queue.
    _lock_file: ClassVar[str]

    def __init__(self, library: Library) -> None:
        self.library = library
        self.uploads = library.home / "uploads"
        self._huey = _open_huey(library, self._name)
        self._enqueue = self._huey.task(name="run_job")(self._run)
        self._interrupted = False

    def close(self) -> None:
        self._huey.storage.close()

    def cancel(self, key: int) -> None:
        if not self._set(key, "queued", state="cancelled"):
            self._set(key, "running", state="cancelling")

    def work(self, go_on: Callable[[], bool] = lambda: True) -> None:
        """Runs jobs one at a time. A second worker on the same home stands by until the first ends."""
        with on_duty(self.library.home / self._lock_file):
            while True:
                try:
                    return self._work(go_on)
                except Exception as error:  # Such as a database that is restarting. Huey passes on its driver's errors.
                    raise_if_interrupted()
                    log.error("the queue %s is not answering: %s", self._name, failure_cause(error))
                    time.sleep(_RETRY_SECONDS)

    def _work(self, go_on: Callable[[], bool]) -> None:
        self._recover()
        while go_on():
            raise_if_interrupted()
            if task := self._huey.dequeue():
                self._huey.execute(task)
            else:
                self._use_idle_time()
                time.sleep(_IDLE_SECONDS)
            if self._interrupted:  # Huey swallows Ctrl+C while it runs a task.
                raise KeyboardInterrupt

    def _use_idle_time(self) -> None:
        """Does a short piece of any work that nobody waits for."""

    def _perform(self, job: Job) -> dict[str, Any]:
        """Does the job's step, and returns the columns that hold its result."""
        raise NotImplementedError

    def _reason_not_to_repeat(self, job: Job) -> Message | None:
        if job.attempts >= _MOST_ATTEMPTS:
            return Message("The server stopped each time that this was tried.")
        return None

    def _set(self, key: int, only_if: str | None, **values: Any) -> bool:
        change = update(Job).where(Job.key == key, *([Job.state == only_if] if only_if else [])).values(values)
        with self.library.writing() as session:
            return bool(session.connection().execute(change).rowcount)

    def _recover(self) -> None:
        """Takes up what a stopped worker left."""
        with self.library.reading() as session:
            unfinished = select(Job).where(Job.state.in_(UNDER_WAY), Job.step.in_(self._steps))
            left = session.scalars(unfinished.order_by(Job.key)).all()
        for job in left:
            if job.state == "cancelling":
                self._set(job.key, None, state="cancelled")
            elif reason := self._reason_not_to_repeat(job):
                self._set(job.key, None, state="failed", failure=reason.to_json())
            else:
                self._set(job.key, "running", state="queued")
                self._enqueue(job.key)

    def _run(self, key: int) -> None:
        try:
            if self._set(key, "queued", state="running", attempts=Job.attempts + 1):
                with self.library.reading() as session:
                    job = session.get_one(Job, key)
                self._set(key, None, state="done", percent=100, **self._perform(job))
        except Cancelled:
            self._set(key, None, state="cancelled")
        except KeyboardInterrupt:
            self._interrupted = True
            self._put_back(key)
        except Exception as error:
            if is_interrupted():
                return self._put_back(key)
            if isinstance(error, Problem):
                log.warning("job %s failed: %r", key, str(error.message))
                cause = error.message
            else:
                log.exception("job %s failed", key)
                cause = Message("It stopped: {cause}.", cause=failure_cause(error))
            self._record_failure(key, cause)

    def _put_back(self, key: int) -> None:
        """Being stopped is no fault of the job's, so the attempt does not count."""
        self._set(key, "running", state="queued", attempts=Job.attempts - 1)

    def _record_failure(self, key: int, cause: Message) -> None:
        """Waits for the database if that is what failed, or the job would be shown as running for ever."""
        while True:
            with contextlib.suppress(SQLAlchemyError):
                self._set(key, None, state="failed", failure=cause.to_json())
                return
            raise_if_interrupted()
            time.sleep(_RETRY_SECONDS)


def _open_huey(library: Library, name: str) -> Any:
    if library.engine.dialect.name == "sqlite":
        return SqliteHuey(name, filename=str(library.home / "queue.sqlite3"), results=False, timeout=30)
    address = library.engine.url.set(drivername="postgresql").render_as_string(hide_password=False)
    # PostgreSQL refuses one of two sessions that create the same table at once.
    with FileLock(library.home / "queue.lock"):
        return PostgresHuey(name, dsn=address, results=False, blocking=False)
