"""Recognition at the desk: as a job that staff start, and in the worker's idle time once that is turned on."""

import contextlib
import logging
import os
import time
from collections.abc import Iterator
from typing import Any

from sqlalchemy import select

from viewer.collection.jobs.models import Job
from viewer.collection.ocr.running import Recognition, Task, waiting_tasks
from viewer.collection.remembered import revision, take_turn
from viewer.collection.staff.job_queue import UNDER_WAY, JobQueue
from viewer.collection.staff.jobs import _Reporter
from viewer.media import recognition
from viewer.messages import Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
STEP = "ocr"
# Each takes up to a gigabyte.
MAX_PROCESSES = 4
# How long the models stay loaded for the next reader's page, and how long a fault of the machine's stops the work.
_LINGER_SECONDS, _PAUSE_SECONDS = 120, 600


class OcrJobs(JobQueue):
    _name, _steps, _lock_file = "ocr", (STEP,), "ocr.lock"
    _recognition: Recognition | None = None
    _tasks: Iterator[Task] = iter(())
    # The collection's revision when its pages were last listed.
    _listed_at = -1
    _worked_at = _paused_until = 0.0

    def start(self, who: str, item_id: str = "") -> int:
        """For one book, or all. Returns the same job if it is under way already."""
        if not recognition.is_installed():
            raise Problem(recognition.NOT_INSTALLED)
        with self.library.writing() as session:
            take_turn(session)
            same = select(Job.key).where(Job.step == STEP, Job.path == item_id, Job.state.in_(UNDER_WAY))
            if running := session.scalar(same):
                return running
            session.add(job := Job(who=who, label=item_id, path=item_id, step=STEP, state="queued"))
        self._enqueue(job.key)
        return job.key

    def _reason_not_to_repeat(self, job: Job) -> None:
        """It may take weeks, and the PC is switched off each evening. A page that crashes is only that page's loss."""

    def _perform(self, job: Job) -> dict[str, Any]:
        self._rest()
        progress = _Reporter(lambda **values: self._set(job.key, "running", **values))
        processes = max(1, min(MAX_PROCESSES, (os.cpu_count() or 1) - 1))
        with contextlib.closing(Recognition(self.library)) as work:
            work.run([job.path] if job.path else [], progress, processes)
        tally = work.tally
        return {
            "result": {
                "pages": tally.recognised + tally.layered,
                "texts": tally.given_text,
                "failed": len(tally.failures),
            }
        }

    def _use_idle_time(self) -> None:
        if not (self.library.settings.ocr_automatic and recognition.is_installed()):
            return self._rest()
        if time.monotonic() < self._paused_until:
            return None
        work = self._recognition = self._recognition or Recognition(self.library)
        try:
            if task := work.wanted_task() or self._next_task(work):
                work.do(task)
                self._worked_at = time.monotonic()
                work.tally.failures.clear()
                work.publish(is_urgent=False)
            elif time.monotonic() - self._worked_at > _LINGER_SECONDS:
                work.close()
                work.publish(is_urgent=False)
        except (Problem, OSError) as error:
            log.error("recognition is paused: %s", getattr(error, "message", error))
            self._paused_until, self._listed_at = time.monotonic() + _PAUSE_SECONDS, -1
        return None

    def _next_task(self, work: Recognition) -> Task | None:
        with self.library.reading() as session:
            if session.scalar(select(Job.key).where(Job.state.in_(UNDER_WAY)).limit(1)):
                return None
            now = revision(session)
        if task := next(self._tasks, None):
            return task
        if self._listed_at != now:
            self._listed_at, self._tasks = now, waiting_tasks(self.library)
            return self._next_task(work)
        if self._worked_at > work.published_at:
            work.publish(is_urgent=True)
        return None

    def _rest(self) -> None:
        if self._recognition:
            self._recognition.publish(is_urgent=True)
            self._recognition.close()
            self._recognition = None
