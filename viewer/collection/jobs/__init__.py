"""Runs background work: one way to declare, start, cancel and follow a job. Begin at `job_types.py`."""

from viewer.collection.jobs.job_types import JOB_TYPES as JOB_TYPES
from viewer.collection.jobs.job_types import Columns as Columns
from viewer.collection.jobs.job_types import IdleWork as IdleWork
from viewer.collection.jobs.job_types import JobQueue as JobQueue
from viewer.collection.jobs.job_types import JobType as JobType
from viewer.collection.jobs.job_types import Repeats as Repeats
from viewer.collection.jobs.models import UNDER_WAY as UNDER_WAY
from viewer.collection.jobs.models import Job as Job
from viewer.collection.jobs.models import JobState as JobState
from viewer.collection.jobs.progress import JobProgress as JobProgress
from viewer.collection.jobs.queue import BY_SCHEDULE as BY_SCHEDULE
from viewer.collection.jobs.queue import any_job_under_way as any_job_under_way
from viewer.collection.jobs.queue import cancel_job as cancel_job
from viewer.collection.jobs.queue import restarting_job as restarting_job
from viewer.collection.jobs.queue import start_job as start_job
from viewer.collection.jobs.worker import Worker as Worker

__all__: list[str] = []
