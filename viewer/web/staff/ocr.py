"""Recognition at the desk: how far it has come, and starting it."""

import functools

from flask import Blueprint, redirect, render_template, url_for
from sqlalchemy import func, select
from werkzeug.wrappers import Response

from viewer.collection.models import Page, PageLayout, PageText
from viewer.collection.ocr.jobs import OCR_QUEUE, start_recognition
from viewer.collection.ocr.running import count_waiting
from viewer.media import recognition
from viewer.web.context import database, library
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.items import item_or_404
from viewer.web.staff.job_pages import add_job_routes, job_among, latest_jobs

__all__: list[str] = []

blueprint = Blueprint("ocr", __name__, url_prefix="/ocr")
blueprint.add_app_template_global(recognition.is_installed, "can_recognise")


@blueprint.get("")
def index() -> str:
    session = database()
    jobs = latest_jobs(OCR_QUEUE.steps, 10)
    pages = session.scalar(select(func.count(Page.scan))) or 0
    return render_template(
        "staff/ocr/index.html",
        pages=pages,
        waiting=count_waiting(session),
        without_text=session.scalar(
            select(func.count(Page.scan)).outerjoin(PageText).where(PageText.page_key.is_(None))
        ),
        failed=session.scalar(select(func.count()).where(PageLayout.has_failed)),
        is_automatic=library().settings.ocr_automatic,
        jobs=jobs,
        under_way=[job for job in reversed(jobs) if job.is_under_way],
    )


@blueprint.post("")
def start() -> Response:
    with flash_errors():
        start_recognition(library(), who(), item_or_404(field("item")).id if field("item") else "")
    return redirect(url_for(".index"))


add_job_routes(blueprint, functools.partial(job_among, OCR_QUEUE.steps), lambda _: url_for(".index"))
