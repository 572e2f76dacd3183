"""Taking a delivery in: choose or upload it, read its check and preview, and load it."""

import uuid
from collections import Counter
from pathlib import Path

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer import file_moves
from viewer.collection.jobs import Job, JobState
from viewer.collection.loading.report import EXTENTS, STATUSES
from viewer.collection.staff.jobs import DELIVERY_STEPS, Jobs
from viewer.collection.staff.preview import CHANGES
from viewer.collection.staff.uploads import safe_name
from viewer.deliveries.archives import is_archive
from viewer.deliveries.checking.exhibits import SAMPLE
from viewer.deliveries.checking.report import quality_report
from viewer.deliveries.checking.result import Check
from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.disk import LIST_SUFFIXES
from viewer.deliveries.findings import SEVERITIES, Finding, cause_of
from viewer.formats import immersive_tables
from viewer.messages import Message, Problem
from viewer.web.context import library
from viewer.web.language import current_language, say
from viewer.web.reports import TYPES, attachment_header, workbook_download, write_report
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.findings import by_rule, exhibits_of
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.job_pages import JOB_PATH, add_job_routes, job_among, own_page, page_of_jobs, progress_of
from viewer.web.staff.remarks import questions_in, store_answers
from viewer.web.staff.server_folders import browsing, chosen_path
from viewer.web.templating import library_name

__all__ = ["act", "blueprint", "choose", "immersive_template", "index", "progress", "report", "show", "upload"]

blueprint = Blueprint("deliveries", __name__, url_prefix="/deliveries")
UPLOAD_SUFFIXES = (".zip", ".7z", *LIST_SUFFIXES)
_WORST_FIRST = ("error", "warning", "note")


@blueprint.get("")
def index() -> str:
    return render_template(
        "staff/deliveries/index.html",
        **browsing(is_archive),
        upload_mb=library().settings.upload_mb,
        upload_suffixes=UPLOAD_SUFFIXES,
        **page_of_jobs(DELIVERY_STEPS),
    )


@blueprint.post("/folder")
def choose() -> Response:
    path = chosen_path(field("path"))
    return redirect(url_for(".show", key=Jobs(library()).start(who(), path, str(path))))


@blueprint.post("/upload")
def upload() -> Response:
    jobs = Jobs(library())
    with flash_errors():
        file = request.files.get("zip")
        name = safe_name(file.filename or "" if file else "", UPLOAD_SUFFIXES)
        assert file
        target = jobs.uploads / uuid.uuid4().hex / name
        try:
            target.parent.mkdir(parents=True)
            file.save(target, 1024**2)
        except OSError as error:
            file_moves.discard_tree(target.parent)
            raise Problem(
                Message("{file} cannot be written: {cause}.", file=target.name, cause=cause_of(error))
            ) from None
        return redirect(url_for(".show", key=jobs.start(who(), target, target.name)))
    return redirect(url_for(".index"))


@blueprint.get("/immersive-template.xlsx")
def immersive_template() -> Response:
    return workbook_download(
        immersive_tables.template(current_language()), "immersive-template", say("Template for immersive resources")
    )


def _job(key: int) -> Job:
    return job_among(DELIVERY_STEPS, key)


@blueprint.get(JOB_PATH)
def show(key: int) -> str:
    job, exhibits = _job(key), exhibits_of(key)
    check = Check.from_json(job.checked) if job.checked else None
    of_the_load = map(Finding.from_json, job.loaded["findings"] if job.loaded else [])
    return render_template(
        "staff/deliveries/job.html",
        job=job,
        still_there=Path(job.path).exists(),
        uploaded=Path(job.path).is_relative_to(library().home / "uploads"),
        check=check,
        questions=questions_in(job.preview),
        check_findings=by_rule(check.findings if check else [], exhibits),
        errors_of=Counter(found.item for found in (check.findings if check else []) if found.severity == "error"),
        load_findings=by_rule(sorted(of_the_load, key=lambda found: _WORST_FIRST.index(found.severity)), []),
        sample=[exhibit for exhibit in exhibits if exhibit["group"] == SAMPLE],
        rules=RULES,
        severities=SEVERITIES,
        changes=CHANGES,
        statuses=STATUSES,
        extents=EXTENTS,
    )


def progress(key: int) -> dict[str, object]:
    """A released name for what the route `progress` answers."""
    return progress_of(_job(key))


add_job_routes(blueprint, _job, own_page)


def _ticked(job: Job) -> list[str] | None:
    """The items to load, or None for all of them."""
    ticked, listed = set(request.form.getlist("item")), {row["id"] for row in job.preview or []}
    if not field("choosing"):
        return None
    if not ticked & listed:
        raise Problem(Message("Tick at least one item."))
    if job.state is JobState.DONE and job.arguments:
        ticked |= set(job.arguments["only"])  # Loading those again changes nothing, and keeps them in the result.
    return None if ticked >= listed else sorted(ticked & listed)


@blueprint.post(f"{JOB_PATH}/<any(load, check, discard):action>")
def act(key: int, action: str) -> Response:
    job, jobs = _job(key), Jobs(library())
    if field("replace"):
        administrators_only()  # It deletes pages.
    with flash_errors():
        if action == "load":
            ticked = _ticked(job)
            store_answers(job.preview)
            jobs.approve(who(), key, bool(field("replace")), ticked)
        elif action == "check":
            jobs.check_again(key)
        else:
            jobs.discard_upload(job)
    return redirect(url_for(".show", key=key))


@blueprint.get(f"{JOB_PATH}/report.<any(html, docx, xlsx):form>")
def report(key: int, form: str) -> Response:
    written = quality_report(
        Check.from_json(_job(key).checked or abort(404)), current_language(), library_name(" ").strip()
    )
    response = Response(write_report(written, f".{form}", current_language()), mimetype=TYPES[f".{form}"])
    if form == "html":
        response.headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    else:
        response.headers["Content-Disposition"] = attachment_header(
            f"report-{key}.{form}", f"{say('Quality report')}-{key}.{form}"
        )
    return response
