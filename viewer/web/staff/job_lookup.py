"""What the desk's pages for every kind of job share: finding the job, and telling how far it has come."""

from collections.abc import Collection

from flask import abort
from sqlalchemy import func, select

from viewer.collection.jobs.models import Job
from viewer.web import arguments
from viewer.web.context import database

__all__: list[str] = []


def job_among(steps: Collection[str], key: int) -> Job:
    """Gives 404 for a job of another kind, which has pages and permissions of its own."""
    job = database().get(Job, key)
    return job if job and job.step in steps else abort(404)


def progress_of(job: Job) -> dict[str, object]:
    return {"state": job.state, "percent": job.percent, "item": job.working_on}


def page_of_jobs(steps: Collection[str]) -> dict[str, object]:
    """The newest first, as a list's template takes them."""
    (page, per_page), is_listed = arguments.paging(20), Job.step.in_(steps)
    jobs = select(Job).where(is_listed).order_by(Job.key.desc()).limit(per_page).offset((page - 1) * per_page)
    total = database().scalar(select(func.count(Job.key)).where(is_listed)) or 0
    return {"jobs": database().scalars(jobs).all(), "page": page, "last_page": -(-total // per_page)}
