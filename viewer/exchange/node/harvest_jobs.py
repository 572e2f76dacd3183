"""Harvests each node below as a job, on request and when its time has come."""

import datetime
import time

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from viewer.collection.institutions import Institution
from viewer.collection.jobs import BY_SCHEDULE, UNDER_WAY, Columns, IdleWork, Job, JobQueue, JobState, start_job
from viewer.collection.library import Library
from viewer.collection.models import now
from viewer.deliveries.progress import Progress
from viewer.exchange.node.harvesting import harvest_due, is_due, nodes_below
from viewer.messages import Message

__all__: list[str] = []

_LOOK_SECONDS = 2
# The schedule leaves a node alone for so long after its harvest was cancelled or crashed.
_PAUSE = datetime.timedelta(hours=1)
# Results are kept with the institution, so its jobs need not be.
_JOBS_KEPT = datetime.timedelta(days=1)


class _Schedule(IdleWork):
    _looked_at = 0.0

    def do_some(self) -> None:
        if not self.library.settings.cdoi_node or time.monotonic() - self._looked_at < _LOOK_SECONDS:
            return
        self._looked_at = time.monotonic()
        with self.library.reading() as session:
            due = [
                node for node in nodes_below(session) if is_due(self.library, node) and not _is_paused(session, node)
            ]
        for node in due:
            start_harvest(self.library, BY_SCHEDULE, node)


HARVEST_QUEUE = JobQueue("harvests", "harvests.lock", _Schedule)


@HARVEST_QUEUE.job("harvest", Message("Harvest"))
def harvest_job(library: Library, job: Job, progress: Progress) -> Columns:
    harvest_due(library, only=int(job.path), progress=progress)
    with library.writing() as session:
        is_old = Job.time < now() - _JOBS_KEPT, Job.state.not_in(UNDER_WAY)
        session.execute(delete(Job).where(Job.step == job.step, *is_old))
    return {}


def start_harvest(library: Library, who: str, node: Institution) -> int:
    return start_job(library, harvest_job, who, label=node.name, path=str(node.key), unless_under_way=True)


def latest_harvest(session: Session, node: Institution) -> Job | None:
    of_node = select(Job).where(Job.step == harvest_job.step, Job.path == str(node.key))
    return session.scalar(of_node.order_by(Job.key.desc()).limit(1))


def _is_paused(session: Session, node: Institution) -> bool:
    job = latest_harvest(session, node)
    return bool(job and job.state is not JobState.DONE and abs(now() - job.time) < _PAUSE)
