"""Backing up, checking the stored files, and restoring into an empty library."""

import contextlib
import functools
from pathlib import Path

from flask import Blueprint, redirect, render_template, url_for
from werkzeug.wrappers import Response

from viewer.collection import preferences
from viewer.collection.backup import (
    BACKUP_QUEUE,
    backup_warnings,
    found_backups,
    has_items,
    has_lost_its_mark,
    start_backup_job,
    start_restore,
    states_in,
    time_of,
)
from viewer.collection.fixity import FAULTS, how_to_clear
from viewer.web.context import database, library
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.job_pages import add_job_routes, job_among, latest_jobs
from viewer.web.staff.setup import chosen_backup

__all__: list[str] = []

blueprint = Blueprint("backups", __name__, url_prefix="/safekeeping")
blueprint.add_app_template_global(how_to_clear)
_MOST_OFFERED = 12


@blueprint.app_template_global()
def backups_to_offer() -> list[tuple[str, str, str]]:
    """The path, the time and the folder of each."""
    return [(str(state), time_of(state), str(state.parent.parent)) for state in found_backups()[:_MOST_OFFERED]]


@blueprint.get("")
def index() -> str:
    settings = library().settings
    jobs = latest_jobs(BACKUP_QUEUE.steps, 10)
    states = []
    with contextlib.suppress(OSError):
        states = states_in(Path(settings.backup_folder)) if settings.backup_folder else []
    return render_template(
        "staff/backups/index.html",
        settings=settings,
        warnings=backup_warnings(library(), database()),
        backup=preferences.get(database(), "backup"),
        states=list(map(time_of, states)),
        fixity=preferences.get(database(), "fixity"),
        faults=FAULTS,
        lost_its_mark=settings.backup_folder and has_lost_its_mark(database(), settings.backup_folder),
        jobs=jobs,
        running={job.step: job for job in jobs if job.is_under_way},
        is_empty=not has_items(database()),
    )


@blueprint.post("/<any(backup, fixity):step>")
def start(step: str) -> Response:
    with flash_errors():
        start_backup_job(library(), who(), step, is_new_disk=bool(field("new_disk")))
    return redirect(url_for(".index"))


add_job_routes(blueprint, functools.partial(job_among, BACKUP_QUEUE.steps), lambda _: url_for(".index"))


@blueprint.post("/restore")
def restore() -> Response:
    administrators_only()
    with flash_errors():
        start_restore(library(), chosen_backup(), who())
    return redirect(url_for(".index"))
