"""The queue of checks, loads and additions, the files that its jobs keep, and its worker's idle work."""

import contextlib
import datetime
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy import select

from viewer import file_moves
from viewer.collection import binding, preferences
from viewer.collection.first_pages import FirstPages
from viewer.collection.jobs import UNDER_WAY, Columns, IdleWork, Job, JobQueue, JobState, JobType, start_job
from viewer.collection.library import Library
from viewer.collection.load_lock import empty_expired_bin
from viewer.collection.models import now
from viewer.collection.page_texts.rejudging import rejudge
from viewer.collection.refolding import refold
from viewer.collection.remastering import remaster
from viewer.collection.upgrades import remeasure
from viewer.messages import Message

if TYPE_CHECKING:
    from viewer.collection.loading.report import Report

__all__: list[str] = []

_FILES_KEPT = datetime.timedelta(days=30)
_BIN_SECONDS = 600
# Each works for some seconds, and says whether it has more to do.
_UPGRADES = (refold, remeasure, rejudge, remaster)


class _Upkeep(IdleWork):
    def __init__(self, library: Library) -> None:
        super().__init__(library)
        self._first_pages = FirstPages(library)
        self._is_upgrading, self._next_look_at_bin = True, 0.0
        self._binding: dict[str, Any] = {}

    def do_some(self) -> None:
        with self.library.reading() as session:
            bound = preferences.get(session, binding.PREFERENCE)
        if bound and bound != self._binding:  # A restore binds the home anew, and may bring an earlier release's items.
            self._binding, self._is_upgrading = bound, True
        self._is_upgrading = self._is_upgrading and any(upgrade(self.library, 2) for upgrade in _UPGRADES)
        self._first_pages.draw_some()
        if time.monotonic() > self._next_look_at_bin:
            self._next_look_at_bin = time.monotonic() + _BIN_SECONDS
            empty_expired_bin(self.library)


QUEUE = JobQueue("shuying", "worker.lock", _Upkeep)


def start_on_path(library: Library, job_type: JobType, who: str, path: Path, label: str) -> int:
    """Starts a check or a preview, and deletes what jobs that ended long ago still keep."""
    key = start_job(library, job_type, who, label=label, path=str(path))
    old = select(Job).where(Job.time < now() - _FILES_KEPT, Job.step.in_(QUEUE.steps), Job.state.not_in(UNDER_WAY))
    with library.reading() as session:
        for job in session.scalars(old):
            discard_upload(library, job)
            file_moves.discard_tree(exhibits_folder(library, job.key))
    return key


def exhibits_folder(library: Library, key: int) -> Path:
    """Gives the folder with the pictures of a job's check or preview, and any list that was sent for it."""
    return library.home / "exhibits" / str(key)


def discard_upload(library: Library, job: Job) -> None:
    if not job.is_under_way and (folder := Path(job.path).parent).parent == library.home / "uploads":
        file_moves.discard_tree(folder)


@contextlib.contextmanager
def scratch_folder(library: Library) -> Iterator[Path]:
    """Gives a check or a preview an empty place to unpack archives."""
    scratch = library.home / "checking"
    file_moves.discard_tree(scratch)
    try:
        yield scratch
    finally:
        file_moves.discard_tree(scratch)


def loaded_columns(library: Library, job: Job, report: "Report", *, is_whole: bool) -> Columns:
    """Gives a load's result to store, and deletes its upload if all of that has loaded."""
    if report.succeeded and is_whole:
        job.state = JobState.DONE
        discard_upload(library, job)
    outcomes = [
        vars(outcome)
        | {
            name: message and message.to_json()
            for name, message in (("reason", outcome.reason), ("restriction", outcome.restriction))
        }
        for outcome in report.outcomes.values()
    ]
    return {"loaded": {"outcomes": outcomes, "findings": [found.to_json() for found in report.findings]}}


def items_not_loaded(job: Job) -> Message | None:
    statuses = [outcome["status"] for outcome in (job.loaded or {}).get("outcomes", [])]
    failed = statuses.count("failed")
    if failed == len(statuses):
        return Message("Nothing was loaded")
    if failed:
        return Message("{done:,} loaded, {failed:,} not", done=len(statuses) - failed, failed=failed)
    return Message("Waiting for another disk") if set(statuses) == {"waiting"} else None
