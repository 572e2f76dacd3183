"""Finds, lists, follows and cancels jobs, for the pages of every type. `staff/jobs/parts.html` shows them."""

from collections.abc import Callable, Collection, Sequence

from flask import Blueprint, abort, redirect, url_for
from sqlalchemy import func, select
from werkzeug.wrappers import Response

from viewer.collection.jobs import JOB_TYPES, Job, JobType, cancel_job
from viewer.web import arguments
from viewer.web.context import database, library

__all__: list[str] = []

JOB_PATH = "/<int(max=2147483647):key>"


def job_among(steps: Collection[str], key: int) -> Job:
    """Gives 404 for a job of another kind, which has pages and permissions of its own."""
    job = database().get(Job, key)
    return job if job and job.step in steps else abort(404)


def add_job_routes(
    blueprint: Blueprint, find_job: Callable[[int], Job], page_of: Callable[[Job], str], prefix: str = ""
) -> None:
    """Adds the endpoints `progress` and `cancel`. `find_job` gives 404 for a job that this visitor may not see."""

    @blueprint.get(f"{prefix}{JOB_PATH}/progress")
    def progress(key: int) -> dict[str, object]:
        return progress_of(find_job(key))

    @blueprint.post(f"{prefix}{JOB_PATH}/cancel")
    def cancel(key: int) -> Response:
        job = find_job(key)
        cancel_job(library(), key)
        return redirect(page_of(job))


def progress_of(job: Job) -> dict[str, object]:
    how_far = {"percent": job.percent, "item": job.working_on} if job_type(job).can_stop_midway else {}
    return {"state": job.state, **how_far}


def own_page(job: Job) -> str:
    return url_for(".show", key=job.key)


def job_type(job: Job) -> JobType:
    return JOB_TYPES[job.step]


def latest_jobs(steps: Collection[str], count: int) -> Sequence[Job]:
    return database().scalars(select(Job).where(Job.step.in_(steps)).order_by(Job.key.desc()).limit(count)).all()


def page_of_jobs(steps: Collection[str]) -> dict[str, object]:
    """The newest first, as a list's template takes them."""
    (page, per_page), is_listed = arguments.paging(20), Job.step.in_(steps)
    jobs = select(Job).where(is_listed).order_by(Job.key.desc()).limit(per_page).offset((page - 1) * per_page)
    total = database().scalar(select(func.count(Job.key)).where(is_listed)) or 0
    return {"jobs": database().scalars(jobs).all(), "page": page, "last_page": -(-total // per_page)}
