"""Declares the types of job, and the queues that run them.

    @QUEUE.job("backup", Message("Backup"))
    def backup_job(library: Library, job: Job, progress: Progress) -> Columns: ...

`start_job(library, backup_job, who)` then starts one. A new queue also needs a line in `cli/worker.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from viewer.collection.jobs.models import Job, JobState
from viewer.collection.library import Library
from viewer.deliveries.progress import Progress
from viewer.messages import Message

__all__: list[str] = []

# The columns of `Job` that hold what it found or made.
Columns = dict[str, Any]
Work = Callable[[Library, Job, Progress], Columns]
_STATES = {
    JobState.QUEUED: Message("Waiting its turn"),
    JobState.CANCELLING: Message("Cancelling"),
    JobState.CANCELLED: Message("Cancelled"),
    JobState.FAILED: Message("Failed"),
}


@dataclass(frozen=True)
class Repeats:
    """How often a job is tried whose worker keeps dying, and what is said after that."""

    max_attempts: float = 3
    failure: Message = Message("The server stopped each time that this was tried.")  # noqa: RUF009
    # True if it must not be taken up even after the computer was merely switched off.
    counts_every_stop: bool = False


@dataclass(frozen=True)
class JobType:
    queue: "JobQueue"
    step: str
    work: Work
    # What the desk calls it, and says of it while it runs and once it is done.
    label: Message
    running: Message = Message("Under way")  # noqa: RUF009
    done: Message = Message("Finished")  # noqa: RUF009
    # True for a check or a preview, after which staff have still to confirm.
    is_preview: bool = False
    # False if it can be cancelled only while it waits. It then reports no progress either.
    can_stop_midway: bool = True
    repeats: Repeats = Repeats()
    # Says what a finished job came to, from its stored result, where that may be less than `done`.
    shortfall: Callable[[Job], Message | None] = lambda _: None
    # True if its end goes into the log of changes.
    is_logged: bool = False

    def state_in_words(self, job: Job) -> Message:
        if job.state is JobState.DONE:
            return self.shortfall(job) or self.done
        return self.running if job.state is JobState.RUNNING else _STATES[job.state]


JOB_TYPES: dict[str, JobType] = {}


class IdleWork:
    """What a queue's worker does while it has no job. Each worker makes one."""

    def __init__(self, library: Library) -> None:
        self.library = library

    def do_some(self) -> None:
        """Does a short piece of it."""

    def make_way(self) -> None:
        """Is called before each job."""


@dataclass
class JobQueue:
    """Runs one job at a time. Queues do not wait for each other."""

    name: str
    # In the home. The worker that runs this queue holds it.
    lock_file: str
    idle_work: type[IdleWork] = IdleWork

    def job(self, step: str, label: Message, **options: Any) -> Callable[[Work], JobType]:
        """Declares a function as a type of job. `options` are the other fields of `JobType`."""

        def declare(work: Work) -> JobType:
            JOB_TYPES[step] = JobType(self, step, work, label, **options)
            return JOB_TYPES[step]

        return declare

    @property
    def steps(self) -> list[str]:
        return [step for step, job_type in JOB_TYPES.items() if job_type.queue is self]
