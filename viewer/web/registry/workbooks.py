"""An institution's imports and exports, which run as jobs."""

from collections.abc import Sequence
from typing import Any

from flask import Blueprint, abort, redirect, url_for
from sqlalchemy import Select, select
from werkzeug.wrappers import Response

from viewer.collection.jobs import UNDER_WAY, Job
from viewer.exchange.workbook_jobs import INSTITUTION_STEPS
from viewer.messages import Message, Problem
from viewer.web.context import database, site
from viewer.web.registry.auth import approved_prefix, prefix_to_register_under, who
from viewer.web.staff.forms import flash_errors
from viewer.web.staff.workbook_pages import add_job_pages, sent_workbook, start_and_show

__all__: list[str] = []

blueprint = Blueprint("workbooks", __name__, url_prefix="/workbooks")
MOST_WAITING = 10


def _own_jobs() -> Select[Job]:
    own = select(Job).where(Job.step.in_(INSTITUTION_STEPS), Job.arguments["prefix"].as_string() == approved_prefix())
    return own.order_by(Job.key.desc())


def recent_jobs() -> Sequence[Job]:
    return database().scalars(_own_jobs().limit(5)).all()


def _start(step: str, label: str, arguments: dict[str, Any], upload: bytes | None = None) -> Response:
    if len(database().scalars(_own_jobs().where(Job.state.in_(UNDER_WAY))).all()) >= MOST_WAITING:
        raise Problem(Message("{most} of your workbooks are waiting. Try again when they are done.", most=MOST_WAITING))
    return start_and_show(who(), f"registry-{step}", label, arguments, upload)


def _start_import(step: str, name: str, upload: bytes) -> Response:
    return _start(step, name, {"prefix": prefix_to_register_under()}, upload)


@blueprint.post("/import")
def import_cdoi() -> Response:
    with flash_errors():
        return _start_import(*sent_workbook())
    return redirect(url_for("registry.identifiers.index"))


@blueprint.post("/export")
def export_cdoi() -> Response:
    with flash_errors():
        arguments = {"site": site(), "addresses": False, "prefix": approved_prefix()}
        return _start("cdoi-export", "DRRegTplt-export.xlsx", arguments)
    return redirect(url_for("registry.identifiers.index"))


add_job_pages(blueprint, lambda key: database().scalar(_own_jobs().where(Job.key == key)) or abort(404), _start_import)
