"""Starts the desk's imports and exports of workbooks."""

import datetime
from collections.abc import Sequence
from typing import Any

from flask import Blueprint, redirect, url_for
from werkzeug.wrappers import Response

from viewer.collection.jobs import Job
from viewer.exchange.workbook_jobs import STEPS, refused_count
from viewer.web.context import library, site
from viewer.web.language import current_language
from viewer.web.staff.auth import who
from viewer.web.staff.download_names import shown_name
from viewer.web.staff.forms import flash_errors
from viewer.web.staff.job_pages import job_among, latest_jobs
from viewer.web.staff.use import chosen_period
from viewer.web.staff.workbook_pages import add_job_pages, sent_workbook, start_and_show
from viewer.web.use import use_buffer

__all__: list[str] = []

blueprint = Blueprint("workbook_jobs", __name__, url_prefix="/workbooks")


def _start(step: str, label: str, arguments: dict[str, Any], upload: bytes | None = None) -> Response:
    return start_and_show(who(), step, label, arguments, upload)


def _start_import(step: str, name: str, upload: bytes) -> Response:
    # The prefix that the desk shows, whatever the worker was started with.
    return _start(step, name, {"prefix": library().settings.cdoi_prefix}, upload)


@blueprint.post("/cdoi-import")
def import_cdoi() -> Response:
    with flash_errors():
        return _start_import(*sent_workbook())
    return redirect(url_for("staff.identifiers.index"))


@blueprint.post("/cdoi-export/<any(DRRegTplt, urlTplt):form>")
def export_cdoi(form: str) -> Response:
    with flash_errors():
        return _start("cdoi-export", f"{form}-export.xlsx", {"site": site(), "addresses": form == "urlTplt"})
    return redirect(url_for("staff.identifiers.index"))


@blueprint.post("/use-export")
def export_use() -> Response:
    first, last = chosen_period()
    use_buffer().flush()
    with flash_errors():
        arguments = {"first": first.isoformat(), "last": last.isoformat(), "language": current_language()}
        return _start("use-export", f"use-{first}-{last}.xlsx", arguments)
    return redirect(url_for("staff.use.show"))


@blueprint.post("/holdings-export")
def export_holdings() -> Response:
    with flash_errors():
        return _start("holdings-export", f"holdings-{datetime.date.today()}.xlsx", {"language": current_language()})
    return redirect(url_for("staff.items.index"))


@blueprint.app_template_global()
def workbook_label(job: Job) -> str:
    return shown_name(job.label) if job.step.endswith("-export") else job.label


@blueprint.app_template_global()
def recent_workbook_jobs(area: str) -> Sequence[Job]:
    return latest_jobs([step for step in STEPS if step.startswith(f"{area}-")], 5)


blueprint.add_app_template_global(refused_count)
add_job_pages(blueprint, lambda key: job_among(STEPS, key), _start_import)
