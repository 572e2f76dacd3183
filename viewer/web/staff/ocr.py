"""Recognition at the desk: how far it has come, and starting it."""

import contextlib

from flask import Blueprint, redirect, render_template, url_for
from sqlalchemy import func, select
from werkzeug.wrappers import Response

from viewer.collection.jobs.models import Job
from viewer.collection.models import Page, PageLayout, PageText
from viewer.collection.ocr.jobs import STEP, OcrJobs
from viewer.collection.ocr.running import count_waiting
from viewer.collection.staff.job_queue import UNDER_WAY
from viewer.media import recognition
from viewer.web.context import database, library
from viewer.web.staff.deliveries import _JOB
from viewer.web.staff.door import field, telling, who
from viewer.web.staff.items import item_or_404
from viewer.web.staff.job_lookup import job_among, progress_of

__all__: list[str] = []

blueprint = Blueprint("ocr", __name__, url_prefix="/ocr")
blueprint.add_app_template_global(recognition.is_installed, "can_recognise")


@blueprint.get("")
def index() -> str:
    session = database()
    jobs = session.scalars(select(Job).where(Job.step == STEP).order_by(Job.key.desc()).limit(10)).all()
    pages = session.scalar(select(func.count(Page.scan))) or 0
    return render_template(
        "staff/ocr.html",
        pages=pages,
        waiting=count_waiting(session),
        without_text=session.scalar(
            select(func.count(Page.scan)).outerjoin(PageText).where(PageText.page_key.is_(None))
        ),
        failed=session.scalar(select(func.count()).where(PageLayout.has_failed)),
        is_automatic=library().settings.ocr_automatic,
        jobs=jobs,
        under_way=[job for job in reversed(jobs) if job.state in UNDER_WAY],
    )


@blueprint.post("")
def start() -> Response:
    with telling(), contextlib.closing(OcrJobs(library())) as jobs:
        jobs.start(who(), item_or_404(field("item")).id if field("item") else "")
    return redirect(url_for(".index"))


def _job(key: int) -> Job:
    return job_among([STEP], key)


@blueprint.get(f"{_JOB}/progress")
def progress(key: int) -> dict[str, object]:
    return progress_of(_job(key))


@blueprint.post(f"{_JOB}/<any(cancel):action>")
def act(key: int, action: str) -> Response:
    with contextlib.closing(OcrJobs(library())) as jobs:
        jobs.cancel(_job(key).key)
    return redirect(url_for(".index"))
