"""The pages that follow a job on a workbook and hand out its result, at the desk and in the registry."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection.jobs import Job, JobState
from viewer.exchange.cdoi.registering import STATUSES
from viewer.exchange.cdoi.workbooks import results_workbook
from viewer.exchange.workbook_jobs import row_results, start_workbook_job, workbook_file
from viewer.message_codes import Code
from viewer.messages import Message, Problem, has_code
from viewer.web.context import library
from viewer.web.language import current_language
from viewer.web.staff.download_names import named_download
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.job_pages import JOB_PATH, add_job_routes, own_page

__all__: list[str] = []


def start_and_show(who: str, step: str, label: str, arguments: dict[str, Any], upload: bytes | None = None) -> Response:
    return redirect(url_for(".show", key=start_workbook_job(library(), who, step, label, arguments, upload)))


def sent_workbook() -> tuple[str, str, bytes]:
    """The step that the form asks for, and the file's name and bytes."""
    if not (file := request.files.get("workbook")):
        raise Problem(Message("Choose a workbook."))
    step = "cdoi-trial" if field("answer") == "trial" else "cdoi-import"
    return step, (file.filename or "").replace("\0", "")[:100], file.read()


def add_job_pages(
    blueprint: Blueprint, find_job: Callable[[int], Job], start_import: Callable[[str, str, bytes], Response]
) -> None:
    """`find_job` gives 404 for one that this visitor may not see."""
    add_job_routes(blueprint, find_job, own_page)

    @blueprint.get(JOB_PATH)
    def show(key: int) -> str:
        job = find_job(key)
        results = row_results(job)
        return render_template(
            "staff/jobs/workbook_job.html",
            job=job,
            has_file=workbook_file(library(), job).exists(),
            results=results,
            counts=Counter(found.result.status for found in results),
            statuses=STATUSES,
            taken=[found.row for found in results if has_code(found.result.message, Code.SYSTEM_NUMBER_TAKEN)],
        )

    @blueprint.post(f"{JOB_PATH}/apply")
    def apply(key: int) -> Response:
        """Carries out a workbook that has been checked, with no second upload."""
        job = find_job(key)
        if not job.step.endswith("cdoi-trial") or not workbook_file(library(), job).exists():
            abort(404)
        with flash_errors():
            return start_import("cdoi-import", job.label, workbook_file(library(), job).read_bytes())
        return redirect(url_for(".show", key=key))

    @blueprint.get(f"{JOB_PATH}/result.xlsx")
    def download(key: int) -> Response:
        job = find_job(key)
        if results := row_results(job):
            return named_download(results_workbook(results, current_language()), "cdoi-results")
        if job.state is not JobState.DONE or not workbook_file(library(), job).exists():
            abort(404)
        return named_download(workbook_file(library(), job).read_bytes(), job.label.removesuffix(".xlsx"))
