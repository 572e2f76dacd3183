"""Imports and exports of workbooks, as jobs. They have a queue of their own, so that none waits for a long load."""

import datetime
import functools
import uuid
from pathlib import Path
from typing import Any

from sqlalchemy import select

from viewer import file_moves
from viewer.collection.jobs import JOB_TYPES, UNDER_WAY, Columns, Job, JobQueue, Repeats, start_job
from viewer.collection.library import Library
from viewer.collection.models import now
from viewer.collection.usage import use_tables
from viewer.deliveries.findings import cause_of
from viewer.deliveries.progress import Progress
from viewer.exchange.cdoi import workbooks
from viewer.exchange.cdoi.registering import Result
from viewer.exchange.holdings import holdings_table
from viewer.formats.office import write_workbook
from viewer.messages import Message, Problem

__all__: list[str] = []

_FILES_KEPT = datetime.timedelta(days=30)
# Begins the steps of an institution under this node. The desk does not show its jobs, nor it the desk's.
REGISTRY = "registry-"
WORKBOOK_QUEUE = JobQueue("workbooks", "workbooks.lock")
# Rows that add, change and delete one address do not give the same result twice.
_ONLY_ONCE = Repeats(
    1,
    Message(
        "The server stopped while this workbook was being applied. Some rows may have been carried out: "
        "check the workbook to see which."
    ),
    counts_every_stop=True,
)
# An import that was stopped half-way could not say which rows it had applied.
_workbook_job = functools.partial(WORKBOOK_QUEUE.job, can_stop_midway=False)


def start_workbook_job(
    library: Library, who: str, step: str, label: str, arguments: dict[str, Any], upload: bytes | None = None
) -> int:
    """Starts a job whose `path` names the folder in `uploads/` with the workbook that was sent, or is to be written."""
    file = library.home / "uploads" / uuid.uuid4().hex / "workbook"
    try:
        file.parent.mkdir(parents=True)
        if upload is not None:
            file.write_bytes(upload)
    except OSError as error:
        file_moves.discard_tree(file.parent)
        raise Problem(Message("{file} cannot be written: {cause}.", file=label, cause=cause_of(error))) from None
    key = start_job(library, JOB_TYPES[step], who, label=label, path=file.parent.name, arguments=arguments)
    _delete_old_files(library)
    return key


def _delete_old_files(library: Library) -> None:
    is_old = Job.state.not_in(UNDER_WAY), Job.time < now() - _FILES_KEPT
    with library.reading() as session:
        for path in session.scalars(select(Job.path).where(Job.step.in_(WORKBOOK_QUEUE.steps), *is_old)):
            file_moves.discard_tree(library.home / "uploads" / path)


def _apply(library: Library, job: Job, progress: Progress) -> Columns:
    results = workbooks.apply_workbook(
        library,
        job.who,
        job.label,
        workbook_file(library, job).read_bytes(),
        trial=job.step.endswith("trial"),
        prefix=(job.arguments or {})["prefix"],
        institution=job.step.startswith(REGISTRY),
    )
    rows = [[row, title, status, cdoi, said.to_json()] for row, title, (status, cdoi, said) in results]
    return {"result": {"rows": rows}}


def _export_register(library: Library, job: Job, progress: Progress) -> Columns:
    given = job.arguments or {}
    with library.reading() as session:
        data = workbooks.export(session, given["site"], given["addresses"], given.get("prefix", ""))
    return _written(library, job, data)


for _whose in ("", REGISTRY):
    _workbook_job(f"{_whose}cdoi-trial", Message("Checking a workbook"))(_apply)
    _workbook_job(f"{_whose}cdoi-import", Message("Applying a workbook"), repeats=_ONLY_ONCE)(_apply)
    _workbook_job(f"{_whose}cdoi-export", Message("Exporting the register"))(_export_register)


@_workbook_job("holdings-export", Message("Exporting the holdings"))
def holdings_export_job(library: Library, job: Job, progress: Progress) -> Columns:
    with library.reading() as session:
        return _written(library, job, write_workbook(holdings_table(session, (job.arguments or {})["language"])))


@_workbook_job("use-export", Message("Exporting the figures of use"))
def use_export_job(library: Library, job: Job, progress: Progress) -> Columns:
    given = job.arguments or {}
    first, last = (datetime.date.fromisoformat(given[name]) for name in ("first", "last"))
    with library.reading() as session:
        return _written(library, job, write_workbook(use_tables(session, first, last, given["language"])))


INSTITUTION_STEPS = [step for step in WORKBOOK_QUEUE.steps if step.startswith(REGISTRY)]
STEPS = [step for step in WORKBOOK_QUEUE.steps if step not in INSTITUTION_STEPS]


def _written(library: Library, job: Job, data: bytes) -> Columns:
    workbook_file(library, job).write_bytes(data)
    return {"result": {"bytes": len(data)}}


def workbook_file(library: Library, job: Job) -> Path:
    return library.home / "uploads" / job.path / "workbook"


def row_results(job: Job) -> list[workbooks.RowResult]:
    return [
        workbooks.RowResult(row, title, Result(status, cdoi, Message.from_json(said)))
        for row, title, status, cdoi, said in (job.result or {}).get("rows", [])
    ]


def refused_count(job: Job) -> int:
    return sum(status == "refused" for _, _, status, _, _ in (job.result or {}).get("rows", []))
