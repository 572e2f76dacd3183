"""Recognition at the desk: as a job that staff start, and in the worker's idle time once that is turned on."""

import contextlib
import logging
import math
import os
import time
from collections.abc import Iterator

from viewer.collection.jobs import Columns, IdleWork, Job, JobQueue, Repeats, any_job_under_way, start_job
from viewer.collection.library import Library
from viewer.collection.ocr.running import Recognition, Task, waiting_tasks
from viewer.collection.revision import revision
from viewer.deliveries.progress import Progress
from viewer.media import recognition
from viewer.messages import Message, Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
# Each takes up to a gigabyte.
MAX_PROCESSES = 4
# How long the models stay loaded for the next reader's page, and how long a fault of the machine's stops the work.
_LINGER_SECONDS, _PAUSE_SECONDS = 120, 600


class _IdleRecognition(IdleWork):
    _recognition: Recognition | None = None
    _tasks: Iterator[Task] = iter(())
    # The collection's revision when its pages were last listed.
    _listed_at = -1
    _worked_at = _paused_until = 0.0

    def do_some(self) -> None:
        if not (self.library.settings.ocr_automatic and recognition.is_installed()):
            return self.make_way()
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
            if any_job_under_way(session):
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

    def make_way(self) -> None:
        if self._recognition:
            self._recognition.publish(is_urgent=True)
            self._recognition.close()
            self._recognition = None


def pages_failed(count: int) -> Message | None:
    return Message("{count:page|pages} failed", count=count) if count else None


OCR_QUEUE = JobQueue("ocr", "ocr.lock", _IdleRecognition)


# It may take weeks, and a page that crashes is only that page's loss, so it is taken up after any number of stops.
@OCR_QUEUE.job(
    "ocr",
    Message("Recognition"),
    running=Message("Recognising"),
    repeats=Repeats(math.inf),
    shortfall=lambda job: pages_failed((job.result or {}).get("failed", 0)),
    is_logged=True,
)
def ocr_job(library: Library, job: Job, progress: Progress) -> Columns:
    processes = max(1, min(MAX_PROCESSES, (os.cpu_count() or 1) - 1))
    with contextlib.closing(Recognition(library)) as work:
        work.run([job.path] if job.path else [], progress, processes)
    tally = work.tally
    pages = tally.recognised + tally.layered
    return {"result": {"pages": pages, "texts": tally.given_text, "failed": len(tally.failures)}}


def start_recognition(library: Library, who: str, item_id: str = "") -> int:
    """Starts it for one book or for all, unless that is under way already."""
    if not recognition.is_installed():
        raise Problem(recognition.NOT_INSTALLED)
    return start_job(library, ocr_job, who, label=item_id, path=item_id, unless_under_way=True)
