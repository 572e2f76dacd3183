"""Imports and exports of workbooks, as jobs. They have a queue of their own, so that none waits for a long load."""

import datetime
import shutil
import uuid
from pathlib import Path
from typing import Any

from sqlalchemy import select

from viewer.collection.jobs.models import Job
from viewer.collection.library import Library
from viewer.collection.models import now
from viewer.collection.staff.job_queue import UNDER_WAY, JobQueue
from viewer.collection.usage import use_tables
from viewer.deliveries.findings import cause_of
from viewer.exchange.cdoi import workbooks
from viewer.exchange.cdoi.registering import Result
from viewer.exchange.holdings import holdings_table
from viewer.formats.office import write_workbook
from viewer.messages import Message, Problem

__all__: list[str] = []

STEPS = {
    "cdoi-trial": Message("Checking a workbook"),
    "cdoi-import": Message("Applying a workbook"),
    "cdoi-export": Message("Exporting the register"),
    "holdings-export": Message("Exporting the holdings"),
    "use-export": Message("Exporting the figures of use"),
}
# The same three for an institution under this node. The desk does not show them, nor it the desk's.
INSTITUTION_STEPS = {f"registry-{step}": label for step, label in STEPS.items() if step.startswith("cdoi-")}
_FILES_KEPT = datetime.timedelta(days=30)


class WorkbookJobs(JobQueue):
    """A job's `path` names the folder in `uploads/` with the workbook that was sent, or is to be written."""

    _name, _steps, _lock_file = "workbooks", (*STEPS, *INSTITUTION_STEPS), "workbooks.lock"

    def start(self, who: str, step: str, label: str, arguments: dict[str, Any], upload: bytes | None = None) -> int:
        file = self.uploads / uuid.uuid4().hex / "workbook"
        try:
            file.parent.mkdir(parents=True)
            if upload is not None:
                file.write_bytes(upload)
        except OSError as error:
            shutil.rmtree(file.parent, ignore_errors=True)
            raise Problem(Message("{file} cannot be written: {cause}.", file=label, cause=cause_of(error))) from None
        with self.library.writing() as session:
            session.add(
                job := Job(who=who, label=label, path=file.parent.name, step=step, state="queued", arguments=arguments)
            )
        self._enqueue(job.key)
        self._delete_old_files()
        return job.key

    def cancel(self, key: int) -> None:
        """Only while it waits. An import that was stopped half-way could not say which rows it had applied."""
        self._set(key, "queued", state="cancelled")

    def _delete_old_files(self) -> None:
        with self.library.reading() as session:
            old = select(Job.path).where(
                Job.step.in_(self._steps), Job.state.not_in(UNDER_WAY), Job.time < now() - _FILES_KEPT
            )
            for path in session.scalars(old):
                shutil.rmtree(self.uploads / path, ignore_errors=True)

    def _reason_not_to_repeat(self, job: Job) -> Message | None:
        # Rows that add, change and delete one address do not give the same result twice.
        if job.step.endswith("cdoi-import") and job.attempts:
            return Message(
                "The server stopped while this workbook was being applied. Some rows may have been carried out: "
                "check the workbook to see which."
            )
        return super()._reason_not_to_repeat(job)

    def _perform(self, job: Job) -> dict[str, Any]:
        file, given = workbook_file(self.library, job), job.arguments or {}
        step, institution = job.step.removeprefix("registry-"), job.step in INSTITUTION_STEPS
        if step in ("cdoi-trial", "cdoi-import"):
            results = workbooks.apply_workbook(
                self.library,
                job.who,
                job.label,
                file.read_bytes(),
                trial=step == "cdoi-trial",
                prefix=given["prefix"],
                institution=institution,
            )
            rows = [[row, title, status, cdoi, said.to_json()] for row, title, (status, cdoi, said) in results]
            return {"result": {"rows": rows}}
        with self.library.reading() as session:
            if step == "cdoi-export":
                data = workbooks.export(session, given["site"], given["addresses"], given.get("prefix", ""))
            elif step == "holdings-export":
                data = write_workbook(holdings_table(session, given["language"]))
            else:
                first, last = (datetime.date.fromisoformat(given[name]) for name in ("first", "last"))
                data = write_workbook(use_tables(session, first, last, given["language"]))
        file.write_bytes(data)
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
