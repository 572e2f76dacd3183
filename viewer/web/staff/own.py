"""The library's own material: choose or drop it, edit its preview, and add it."""

import uuid
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, send_from_directory, url_for
from werkzeug.wrappers import Response

from viewer.collection.jobs import Job
from viewer.collection.loading.report import EXTENTS, STATUSES
from viewer.collection.staff.folder_uploads import safe_part
from viewer.collection.staff.loading_queue import discard_upload, exhibits_folder, start_on_path
from viewer.collection.staff.own_jobs import OWN_STEPS, start_adding, survey_again, survey_job, survey_with_list
from viewer.collection.staff.own_preview import FIELDS, filled_list
from viewer.collection.staff.preview import CHANGES
from viewer.collection.staff.uploads import PIECE_BYTES
from viewer.deliveries.archives import is_archive
from viewer.deliveries.courses.layout import SOUND_SUFFIXES, VIDEO_SUFFIXES
from viewer.deliveries.findings import SEVERITIES, cause_of
from viewer.deliveries.own.descriptions import read_given_list
from viewer.messages import Message, Problem
from viewer.web.context import library
from viewer.web.language import say
from viewer.web.reports import workbook_download
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.job_pages import (
    JOB_PATH,
    add_job_routes,
    job_among,
    own_page,
    page_of_jobs,
)
from viewer.web.staff.remarks import questions_in, store_answers
from viewer.web.staff.server_folders import browsing, chosen_path

__all__: list[str] = []

blueprint = Blueprint("own", __name__, url_prefix="/own")
_RIGHTS = ("public", "readers", "library")
_MAX_CHARACTERS = 20_000


def _job(key: int) -> Job:
    return job_among(OWN_STEPS, key)


@blueprint.get("")
def index() -> str:
    return render_template(
        "staff/own/index.html",
        **browsing(lambda file: is_archive(file) or file.suffix.lower() in (".pdf", *VIDEO_SUFFIXES, *SOUND_SUFFIXES)),
        batch=uuid.uuid4().hex,
        piece_bytes=PIECE_BYTES,
        upload_mb=library().settings.upload_mb,
        **page_of_jobs(OWN_STEPS),
    )


@blueprint.post("/folder")
def choose() -> Response:
    path = chosen_path(field("path"))
    return redirect(url_for(".show", key=start_on_path(library(), survey_job, who(), path, str(path))))


@blueprint.get(JOB_PATH)
def show(key: int) -> str:
    job = _job(key)
    return render_template(
        "staff/own/job.html",
        job=job,
        still_there=Path(job.path).exists(),
        uploaded=Path(job.path).is_relative_to(library().home / "uploads"),
        added=_added(job),
        questions=questions_in(job.preview),
        severities=SEVERITIES,
        changes=CHANGES,
        statuses=STATUSES,
        extents=EXTENTS,
    )


def _added(job: Job) -> set[str]:
    """Gives the names of the preview's rows that are in the library now, as themselves or as their look-alikes."""
    outcomes = job.loaded["outcomes"] if job.loaded else []
    ids = {outcome["id"] for outcome in outcomes if outcome["status"] != "failed"}
    return {row["name"] for row in job.preview or [] if ids & {row["id"], (row.get("look_alike") or {}).get("id")}}


add_job_routes(blueprint, _job, own_page)


@blueprint.get(f"{JOB_PATH}/<int:number>.jpg")
def picture(key: int, number: int) -> Response:
    return send_from_directory(exhibits_folder(library(), _job(key).key), f"{number}.jpg")


def _edits(rows: list[Any]) -> dict[str, dict[str, str]]:
    """Gives what differs from the preview, by each entry's name."""
    edits = {}
    for number, row in enumerate(rows):
        typed = {
            name: field(f"{name}-{number}")[:_MAX_CHARACTERS] for name in FIELDS if f"{name}-{number}" in request.form
        }
        edit = {name: text for name, text in typed.items() if text != row["values"][name]}
        if edit.get("title") == "":
            del edit["title"]
        if (rights := field(f"rights-{number}")) in _RIGHTS:
            edit["rights"] = rights
        if row.get("look_alike") and field(f"replaces-{number}"):
            administrators_only()
            edit["replaces"] = "yes"
        edits[row["name"]] = edit if field(f"take-{number}") else edit | {"left_out": "yes"}
    return edits


@blueprint.post(f"{JOB_PATH}/list.xlsx")
def download_list(key: int) -> Response:
    rows = _job(key).preview or abort(404)
    return workbook_download(filled_list(rows, _edits(rows)), "list", say("List of own material"))


def _keep_list(job: Job) -> str:
    """Gives the name under which the list that was sent is kept."""
    sent = request.files.get("list") or abort(400)
    name = f"{uuid.uuid4().hex[:8]}/{safe_part(sent.filename or '')}"
    file = exhibits_folder(library(), job.key) / name
    try:
        file.parent.mkdir(parents=True)
        sent.save(file)
        read_given_list(file, file.parent)
    except (OSError, Problem) as error:
        raise Problem(Message("{file} cannot be read: {cause}", file=file.name, cause=cause_of(error))) from None
    return name


def _add(job: Job) -> None:
    edits = _edits(job.preview or [])
    if field("rights") not in _RIGHTS:
        raise Problem(Message("Choose who may read them."))
    if all("left_out" in edit for edit in edits.values()):
        raise Problem(Message("Tick at least one item."))
    store_answers(job.preview)
    start_adding(library(), who(), job.key, field("rights"), edits, replace=bool(field("replace")))


@blueprint.post(f"{JOB_PATH}/<any(add, list, survey, discard):action>")
def act(key: int, action: str) -> Response:
    job = _job(key)
    if field("replace"):
        administrators_only()  # It deletes pages.
    with flash_errors():
        if action == "add":
            _add(job)
        elif action == "list":
            survey_with_list(library(), key, _keep_list(job))
        elif action == "survey":
            survey_again(library(), key)
        else:
            discard_upload(library(), job)
    return redirect(url_for(".show", key=key))
