"""Runs a queue's jobs apart from the web server, and takes up those that a stopped worker left."""

import contextlib
import functools
import logging
import time
from collections.abc import Callable

from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from viewer.collection.jobs.job_types import JOB_TYPES, Columns, JobQueue
from viewer.collection.jobs.models import UNDER_WAY, Job, JobState
from viewer.collection.jobs.progress import Cancelled, JobProgress
from viewer.collection.jobs.queue import Carrier, finish_job, update_job
from viewer.collection.jobs.worker_lock import holding_worker_lock, is_interrupted, raise_if_interrupted
from viewer.collection.library import Library, failure_cause
from viewer.messages import Message, Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
_IDLE_SECONDS, _RETRY_SECONDS = 0.3, 3


class Worker:
    def __init__(self, library: Library, queue: JobQueue, *, follows_a_crash: bool = True) -> None:
        """Unless it `follows_a_crash`, a job that was left running was only switched off, and loses no attempt."""
        self._follows_a_crash = follows_a_crash
        self._library, self._queue = library, queue
        self._update = functools.partial(update_job, library)
        self._finish = functools.partial(finish_job, library)
        self._idle_work = queue.idle_work(library)
        self._interrupted = False

    def work(self, go_on: Callable[[], bool] = lambda: True) -> None:
        """Runs jobs one at a time. A second worker on the same home stands by until the first ends."""
        with holding_worker_lock(self._library.home / self._queue.lock_file):
            while True:
                try:
                    with contextlib.closing(Carrier(self._library, self._queue, self._run)) as carrier:
                        return self._work(carrier, go_on)
                except Exception as error:  # Such as a database that is restarting. Huey passes on its driver's errors.
                    raise_if_interrupted()
                    log.error("the queue %s is not answering: %s", self._queue.name, failure_cause(error))
                    time.sleep(_RETRY_SECONDS)

    def _work(self, carrier: Carrier, go_on: Callable[[], bool]) -> None:
        self._recover(carrier)
        while go_on():
            raise_if_interrupted()
            if task := carrier.huey.dequeue():
                carrier.huey.execute(task)
            else:
                self._idle_work.do_some()
                time.sleep(_IDLE_SECONDS)
            if self._interrupted:  # Huey swallows Ctrl+C while it runs a task.
                raise KeyboardInterrupt

    def _recover(self, carrier: Carrier) -> None:
        """Fills Huey's queue again from the table. An earlier release may have left tasks of another name."""
        carrier.huey.storage.flush_queue()
        with self._library.reading() as session:
            unfinished = select(Job).where(Job.state.in_(UNDER_WAY), Job.step.in_(self._queue.steps))
            left = session.scalars(unfinished.order_by(Job.key)).all()
        for job in left:
            repeats = JOB_TYPES[job.step].repeats
            is_forgiven = job.state is JobState.RUNNING and not (self._follows_a_crash or repeats.counts_every_stop)
            attempts = job.attempts - is_forgiven
            if job.state is JobState.CANCELLING:
                self._finish(job.key, JobState.CANCELLED)
            elif attempts >= repeats.max_attempts:
                self._finish(job.key, JobState.FAILED, failure=repeats.failure.to_json())
            else:
                self._update(job.key, JobState.RUNNING, state=JobState.QUEUED, attempts=attempts)
                carrier.enqueue(job.key)

    def _run(self, key: int) -> None:
        try:
            if self._update(key, JobState.QUEUED, state=JobState.RUNNING, attempts=Job.attempts + 1):
                self._finish(key, JobState.DONE, percent=100, **self._perform(key))
        except Cancelled:
            self._finish(key, JobState.CANCELLED)
        except KeyboardInterrupt:
            self._interrupted = True
            self._put_back(key)
        except Exception as error:
            if is_interrupted():
                return self._put_back(key)
            self._record_failure(key, _cause_of_failure(key, error))

    def _perform(self, key: int) -> Columns:
        with self._library.reading() as session:
            job = session.get_one(Job, key)
        log.info("job %s: %s %r", key, job.step, job.label)
        self._idle_work.make_way()
        progress = JobProgress(functools.partial(self._update, key, JobState.RUNNING))
        return JOB_TYPES[job.step].work(self._library, job, progress)

    def _put_back(self, key: int) -> None:
        """Queues it again. Being stopped is no fault of the job's, so the attempt does not count."""
        self._update(key, JobState.RUNNING, state=JobState.QUEUED, attempts=Job.attempts - 1)

    def _record_failure(self, key: int, cause: Message) -> None:
        """Waits for the database if that is what failed, or the job would be shown as running for ever."""
        while True:
            with contextlib.suppress(SQLAlchemyError):
                self._finish(key, JobState.FAILED, failure=cause.to_json())
                return
            raise_if_interrupted()
            time.sleep(_RETRY_SECONDS)


def _cause_of_failure(key: int, error: Exception) -> Message:
    if isinstance(error, Problem):
        log.warning("job %s failed: %r", key, str(error.message))
        return error.message
    log.error("job %s failed", key, exc_info=error)
    return Message("It stopped: {cause}.", cause=failure_cause(error))
