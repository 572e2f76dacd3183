"""Starts and cancels jobs. Huey carries their keys to the worker, and the `jobs` table holds their state."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from filelock import FileLock
from sqlalchemy import select, update
from sqlalchemy.orm import Session

from viewer.collection.change_log import record_outcome
from viewer.collection.jobs.job_types import JOB_TYPES, JobQueue, JobType
from viewer.collection.jobs.models import UNDER_WAY, Job, JobState
from viewer.collection.library import Library
from viewer.collection.models import now
from viewer.collection.revision import lock_for_write
from viewer.collection.sqlite_safety import has_wal_reset_bug
from viewer.messages import Message, Problem

__all__: list[str] = []

# Who starts what nobody asked for.
BY_SCHEDULE = "(schedule)"


def start_job(
    library: Library,
    job_type: JobType,
    who: str,
    *,
    label: str = "",
    path: str = "",
    arguments: dict[str, Any] | None = None,
    unless_under_way: bool = False,
) -> int:
    """Returns its key, or with `unless_under_way` that of an unfinished job of the same type and `path`."""
    job = Job(who=who, label=label, path=path, step=job_type.step, state=JobState.QUEUED, arguments=arguments)
    with library.writing() as session:
        if unless_under_way:
            lock_for_write(session)
            same = select(Job.key).where(Job.step == job.step, Job.path == path, Job.state.in_(UNDER_WAY))
            if key := session.scalar(same):
                return key
        session.add(job)
    _enqueue(library, job_type, job.key)
    return job.key


@contextlib.contextmanager
def restarting_job(library: Library, key: int, job_type: JobType) -> Iterator[Job]:
    """Queues a finished job again, as `job_type`. The block may change it first, or refuse by raising `Problem`."""
    with library.writing() as session:
        job = session.get_one(Job, key, with_for_update=True)
        if job.is_under_way:
            raise Problem(Message("This is under way already. Wait until it has finished."))
        yield job
        job.step, job.state, job.time = job_type.step, JobState.QUEUED, now()
        job.percent, job.attempts, job.failure, job.working_on = 0, 0, None, None
    _enqueue(library, job_type, key)


def cancel_job(library: Library, key: int) -> None:
    """Cancels a job that waits. One that runs stops at its next report of progress."""
    if finish_job(library, key, JobState.CANCELLED, only_if=JobState.QUEUED):
        return
    with library.reading() as session:
        job = session.get(Job, key)
    if job and JOB_TYPES[job.step].can_stop_midway:
        update_job(library, key, JobState.RUNNING, state=JobState.CANCELLING)


def update_job(library: Library, key: int, only_if: JobState | None, **values: Any) -> bool:
    """Returns whether the job was in that state, and so was changed."""
    change = update(Job).where(Job.key == key, *([Job.state == only_if] if only_if else [])).values(values)
    with library.writing() as session:
        return bool(session.connection().execute(change).rowcount)


def finish_job(library: Library, key: int, state: JobState, *, only_if: JobState | None = None, **columns: Any) -> bool:
    """Stores a job's end, with its line in the log. Returns False if it was not in the state `only_if`."""
    with library.writing() as session:
        job = session.get(Job, key, with_for_update=True)
        if not job or only_if not in (None, job.state):
            return False
        for name, value in (columns | {"state": state}).items():
            setattr(job, name, value)
        if (job_type := JOB_TYPES[job.step]).is_logged:
            record_outcome(session, job.who, job_type.label, job.label, job_type.state_in_words(job))
        return True


def any_job_under_way(session: Session) -> bool:
    return session.scalar(select(Job.key).where(Job.state.in_(UNDER_WAY)).limit(1)) is not None


def _enqueue(library: Library, job_type: JobType, key: int) -> None:
    with contextlib.closing(Carrier(library, job_type.queue)) as carrier:
        carrier.enqueue(key)


class Carrier:
    """One queue in Huey. `run` is what a worker does with each key."""

    def __init__(self, library: Library, queue: JobQueue, run: Callable[[int], None] | None = None) -> None:
        def run_job(key: int) -> None:
            assert run
            run(key)

        self.huey = _open_huey(library, queue.name)
        self.enqueue = self.huey.task()(run_job)

    def close(self) -> None:
        self.huey.storage.close()


def _open_huey(library: Library, name: str) -> Any:
    from huey import PostgresHuey, SqliteHuey  # Here, since it loads psycopg, which slows every start.

    if library.engine.dialect.name == "sqlite":
        journal = "delete" if has_wal_reset_bug() else "wal"
        file = str(library.home / "queue.sqlite3")
        return SqliteHuey(name, filename=file, results=False, timeout=30, journal_mode=journal)
    address = library.engine.url.set(drivername="postgresql").render_as_string(hide_password=False)
    # PostgreSQL refuses one of two sessions that create the same table at once.
    with FileLock(library.home / "queue.lock"):
        return PostgresHuey(name, dsn=address, results=False, blocking=False)
