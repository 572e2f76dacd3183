"""The desk's checks and loads of deliveries, and its previews and additions of own material, as jobs."""

import datetime
import functools
import logging
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy import select

from viewer.collection.change_log import record
from viewer.collection.first_pages import FirstPages
from viewer.collection.jobs.models import Job
from viewer.collection.library import Library
from viewer.collection.models import now
from viewer.collection.staff.duty import raise_if_interrupted
from viewer.collection.staff.job_queue import UNDER_WAY, Cancelled, JobQueue
from viewer.collection.upgrades import remeasure
from viewer.deliveries.findings import some_of
from viewer.deliveries.progress import Progress
from viewer.deliveries.survey import folder_stamps
from viewer.messages import Message, Problem

if TYPE_CHECKING:
    from viewer.collection.loading.report import Report

__all__ = ["UNDER_WAY", "Jobs", "log"]

log = logging.getLogger(__name__)
DELIVERY_STEPS, OWN_STEPS = ("check", "load"), ("survey", "add")
_UPLOADS_KEPT = datetime.timedelta(days=30)
_REPORT_SECONDS, _BIN_SECONDS = 0.5, 600


def exhibits_folder(library: Library, key: int) -> Path:
    """Holds the pictures of what a job's check found and sampled."""
    return library.home / "exhibits" / str(key)


class Jobs(JobQueue):
    _name, _steps, _lock_file = "shuying", (*DELIVERY_STEPS, *OWN_STEPS), "worker.lock"
    _is_remeasuring, _next_look_at_bin = True, 0.0

    def start(self, who: str, path: Path, label: str) -> int:
        return self._start(Job(who=who, label=label, path=str(path), step="check", state="queued"))

    def _start(self, job: Job) -> int:
        with self.library.writing() as session:
            session.add(job)
        self._enqueue(job.key)
        self._discard_forgotten_uploads()
        return job.key

    def _discard_forgotten_uploads(self) -> None:
        with self.library.reading() as session:
            for job in session.scalars(select(Job).where(Job.time < now() - _UPLOADS_KEPT, Job.step.in_(self._steps))):
                self.discard_upload(job)
                shutil.rmtree(exhibits_folder(self.library, job.key), ignore_errors=True)

    def approve(self, who: str, key: int, replace: bool, only: list[str] | None = None) -> None:
        """`only` names the items to load, where some of the preview's are to be left out."""
        with self.library.writing() as session:
            job = session.get_one(Job, key, with_for_update=True)
            if job.state in UNDER_WAY or job.checked is None:
                raise Problem(Message("A delivery can be loaded once its check has finished."))
            job.step, job.state, job.replace = "load", "queued", replace
            job.arguments = None if only is None else {"only": only}
            job.percent, job.attempts, job.failure = 0, 0, None
            record(session, who, Message("Loaded {label}", label=job.label))
        self._enqueue(key)

    def check_again(self, key: int) -> None:
        with self.library.writing() as session:
            job = session.get_one(Job, key, with_for_update=True)
            if job.state in UNDER_WAY:
                return
            job.step, job.state, job.percent, job.attempts, job.failure = "check", "queued", 0, 0, None
            job.arguments = job.checked = job.preview = job.loaded = None
        self._enqueue(key)

    def discard_upload(self, job: Job) -> None:
        if job.state not in UNDER_WAY and (folder := Path(job.path).parent).parent == self.uploads:
            shutil.rmtree(folder, ignore_errors=True)

    def _recover(self) -> None:
        shutil.rmtree(self.library.home / "checking", ignore_errors=True)
        super()._recover()

    def _use_idle_time(self) -> None:
        self._is_remeasuring = self._is_remeasuring and remeasure(self.library, seconds=2)
        self._first_pages.draw_some()
        if time.monotonic() > self._next_look_at_bin:
            from viewer.collection.load_lock import empty_expired_bin

            self._next_look_at_bin = time.monotonic() + _BIN_SECONDS
            empty_expired_bin(self.library)

    @functools.cached_property
    def _first_pages(self) -> FirstPages:
        return FirstPages(self.library)

    def _perform(self, job: Job) -> dict[str, Any]:
        log.info("job %s: %s %r", job.key, job.step, job.label)
        progress = _Reporter(lambda **values: self._set(job.key, "running", **values))
        steps = {"check": self._check, "load": self._load, "survey": self._survey, "add": self._add}
        return steps[job.step](job, progress)

    def _survey(self, job: Job, progress: Progress) -> dict[str, Any]:
        from viewer.collection.staff.own_preview import adding_of, survey

        scratch = self.library.home / "checking"
        try:
            pictures = exhibits_folder(self.library, job.key)
            rows, findings = survey(self.library, adding_of(self.library, job), scratch, pictures, progress)
            return {"preview": rows, "result": {"findings": findings}, "loaded": None}
        finally:
            shutil.rmtree(scratch, ignore_errors=True)

    def _add(self, job: Job, progress: Progress) -> dict[str, Any]:
        from viewer.collection.loading.adding import add
        from viewer.collection.staff.own_preview import adding_of

        adding = adding_of(self.library, job)
        report = add(self.library, adding, progress)
        earlier = (job.arguments or {}).get("earlier", [])
        is_whole = sum("left_out" in edit for edit in adding.edits.values()) <= len(earlier)
        result = self._loaded(job, report, is_whole=is_whole)
        result["loaded"]["outcomes"][:0] = earlier
        return result

    def _check(self, job: Job, progress: Progress) -> dict[str, Any]:
        from viewer.collection.staff.acceptance import check_with_plan
        from viewer.deliveries.checking.exhibits import write_exhibits
        from viewer.deliveries.disk import find_deliveries

        scratch = self.library.home / "checking"
        try:
            stamps = folder_stamps(Path(job.path))
            checked, plan = check_with_plan(self.library, find_deliveries([Path(job.path)], scratch), progress)
            write_exhibits(checked._exhibits, exhibits_folder(self.library, job.key), progress)
            return {"checked": checked.to_json(), "preview": plan, "result": {"stamps": stamps}}
        finally:
            shutil.rmtree(scratch, ignore_errors=True)

    def _load(self, job: Job, progress: Progress) -> dict[str, Any]:
        from viewer.collection.loading import load

        self._refuse_if_changed(job)
        only = set(job.arguments["only"]) if job.arguments else None
        report = load(self.library, [Path(job.path)], replace=job.replace, progress=progress, only=only)
        return self._loaded(job, report, is_whole=only is None)

    def _refuse_if_changed(self, job: Job) -> None:
        """The report and the preview that staff approved are of the files as they were checked."""
        with self.library.reading() as session:
            then = (session.scalar(select(Job.result).where(Job.key == job.key)) or {}).get("stamps", {})
        found = folder_stamps(Path(job.path))
        if changed := sorted(name for name in then.keys() | found.keys() if then.get(name) != found.get(name)):
            raise Problem(
                Message(
                    "The files are not those that were checked: {folders} changed. Nothing was loaded. Check it again.",
                    folders=some_of(changed, 5),
                )
            )

    def _loaded(self, job: Job, report: "Report", *, is_whole: bool) -> dict[str, Any]:
        if report.succeeded and is_whole:
            job.state = "done"
            self.discard_upload(job)
        outcomes = [
            vars(outcome)
            | {
                name: message and message.to_json()
                for name, message in (("reason", outcome.reason), ("restriction", outcome.restriction))
            }
            for outcome in report.outcomes.values()
        ]
        return {"loaded": {"outcomes": outcomes, "findings": [found.to_json() for found in report.findings]}}


class _Reporter(Progress):
    def __init__(self, report: Callable[..., bool]) -> None:
        self._report, self._total, self._done, self._last, self._item = report, 1.0, 0.0, 0.0, ""

    def started(self, total: float) -> None:
        self._total = total or 1

    def working_on(self, item_id: str) -> None:
        self._item = item_id
        self.advanced(0)

    def advanced(self, amount: float = 1) -> None:
        raise_if_interrupted()
        self._done += amount
        if time.monotonic() - self._last > _REPORT_SECONDS:
            self._last = time.monotonic()
            if not self._report(percent=min(99, int(self._done / self._total * 100)), working_on=self._item):
                raise Cancelled
