"""Backing up, checking the stored files, and restoring into an empty library."""

import contextlib
from pathlib import Path

from flask import Blueprint, redirect, render_template, url_for
from sqlalchemy import select
from werkzeug.wrappers import Response

from viewer.collection import preferences
from viewer.collection.backup.folder import states_in, time_of
from viewer.collection.backup.live_restore import found_backups, start_restore
from viewer.collection.backup.schedule import BY_SCHEDULE, STEPS, SafekeepingJobs, has_items, safekeeping_warnings
from viewer.collection.fixity import FAULTS
from viewer.collection.jobs.models import Job
from viewer.collection.staff.job_queue import UNDER_WAY
from viewer.web.context import database, library
from viewer.web.staff.door import administrators_only, telling, who
from viewer.web.staff.job_lookup import job_among, progress_of
from viewer.web.staff.setup import chosen_backup

__all__: list[str] = []

blueprint = Blueprint("safekeeping", __name__, url_prefix="/safekeeping")
_JOB = "/<int(max=2147483647):key>"
_MOST_OFFERED = 12


@blueprint.app_template_global()
def backups_to_offer() -> list[tuple[str, str, str]]:
    """The path, the time and the folder of each."""
    return [(str(state), time_of(state), str(state.parent.parent)) for state in found_backups()[:_MOST_OFFERED]]


@blueprint.get("")
def index() -> str:
    settings = library().settings
    jobs = database().scalars(select(Job).where(Job.step.in_(STEPS)).order_by(Job.key.desc()).limit(10)).all()
    states = []
    with contextlib.suppress(OSError):
        states = states_in(Path(settings.backup_folder)) if settings.backup_folder else []
    return render_template(
        "staff/safekeeping.html",
        settings=settings,
        warnings=safekeeping_warnings(library(), database()),
        backup=preferences.get(database(), "backup"),
        states=list(map(time_of, states)),
        fixity=preferences.get(database(), "fixity"),
        faults=FAULTS,
        jobs=jobs,
        running={job.step: job for job in jobs if job.state in UNDER_WAY},
        steps=STEPS,
        by_schedule=BY_SCHEDULE,
        is_empty=not has_items(database()),
    )


@blueprint.post("/<any(backup, fixity):step>")
def start(step: str) -> Response:
    with telling(), contextlib.closing(SafekeepingJobs(library())) as jobs:
        jobs.start(who(), step)
    return redirect(url_for(".index"))


def _job(key: int) -> Job:
    return job_among(STEPS, key)


@blueprint.get(f"{_JOB}/progress")
def progress(key: int) -> dict[str, object]:
    return progress_of(_job(key))


@blueprint.post(f"{_JOB}/cancel")
def cancel(key: int) -> Response:
    with contextlib.closing(SafekeepingJobs(library())) as jobs:
        jobs.cancel(_job(key).key)
    return redirect(url_for(".index"))


@blueprint.post("/restore")
def restore() -> Response:
    administrators_only()
    with telling():
        start_restore(library(), chosen_backup())
    return redirect(url_for(".index"))
