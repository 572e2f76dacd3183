"""Checks and loads a delivery, as jobs."""

import contextlib
import logging
from collections.abc import Callable
from pathlib import Path

from sqlalchemy import select

from viewer.collection.jobs import UNDER_WAY, Columns, Job, Worker, cancel_job, restarting_job
from viewer.collection.library import Library
from viewer.collection.staff import own_jobs  # noqa: F401  Its jobs share the queue that `Jobs.work` runs.
from viewer.collection.staff.loading_queue import (
    QUEUE,
    discard_upload,
    exhibits_folder,
    items_not_loaded,
    loaded_columns,
    scratch_folder,
    start_on_path,
)
from viewer.deliveries.findings import some_of
from viewer.deliveries.progress import Progress
from viewer.deliveries.survey import folder_stamps
from viewer.messages import Message, Problem

__all__ = ["UNDER_WAY", "Jobs", "log"]

log = logging.getLogger(__name__)


@QUEUE.job(
    "check",
    Message("Acceptance check"),
    running=Message("Checking"),
    done=Message("Checked, not loaded yet"),
    is_preview=True,
)
def check_job(library: Library, job: Job, progress: Progress) -> Columns:
    from viewer.collection.staff.acceptance import check_with_plan
    from viewer.deliveries.checking.exhibits import write_exhibits
    from viewer.deliveries.disk import find_deliveries

    with scratch_folder(library) as scratch:
        stamps = folder_stamps(Path(job.path))
        checked, plan = check_with_plan(library, find_deliveries([Path(job.path)], scratch), progress)
        write_exhibits(checked._exhibits, exhibits_folder(library, job.key), progress)
        return {"checked": checked.to_json(), "preview": plan, "result": {"stamps": stamps}}


@QUEUE.job(
    "load",
    Message("Deliveries"),
    running=Message("Loading"),
    done=Message("Loaded"),
    shortfall=items_not_loaded,
    is_logged=True,
)
def load_job(library: Library, job: Job, progress: Progress) -> Columns:
    from viewer.collection.loading import load

    _refuse_if_changed(library, job)
    only = set(job.arguments["only"]) if job.arguments else None
    report = load(library, [Path(job.path)], replace=job.replace, progress=progress, only=only)
    return loaded_columns(library, job, report, is_whole=only is None)


DELIVERY_STEPS = (check_job.step, load_job.step)


def _refuse_if_changed(library: Library, job: Job) -> None:
    """Raises `Problem` unless the files are those of the report and the preview that staff approved."""
    with library.reading() as session:
        then = (session.scalar(select(Job.result).where(Job.key == job.key)) or {}).get("stamps", {})
    found = folder_stamps(Path(job.path))
    if changed := sorted(name for name in then.keys() | found.keys() if then.get(name) != found.get(name)):
        raise Problem(
            Message(
                "The files are not those that were checked: {folders} changed. Nothing was loaded. Check it again.",
                folders=some_of(changed, 5),
            )
        )


class Jobs:
    """Takes one library's deliveries through their check and their load."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.uploads = library.home / "uploads"

    def start(self, who: str, path: Path, label: str) -> int:
        return start_on_path(self.library, check_job, who, path, label)

    def approve(self, who: str, key: int, replace: bool, only: list[str] | None = None) -> None:
        """Starts the load. `only` names its items, where some of the preview's are to be left out."""
        with restarting_job(self.library, key, load_job) as job:
            if job.checked is None:
                raise Problem(Message("A delivery can be loaded once its check has finished."))
            job.who, job.replace, job.arguments = who, replace, None if only is None else {"only": only}

    def check_again(self, key: int) -> None:
        """Does nothing while the job is under way."""
        with contextlib.suppress(Problem), restarting_job(self.library, key, check_job) as job:
            job.arguments = job.checked = job.preview = job.loaded = None

    def cancel(self, key: int) -> None:
        cancel_job(self.library, key)

    def discard_upload(self, job: Job) -> None:
        discard_upload(self.library, job)

    def work(self, go_on: Callable[[], bool] = lambda: True) -> None:
        Worker(self.library, QUEUE).work(go_on)

    def close(self) -> None:
        """Does nothing: no connection is held between calls."""
