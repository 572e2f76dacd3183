"""Previews and adds the library's own material, as jobs."""

from typing import Any

from viewer.collection.jobs import Columns, Job, restarting_job
from viewer.collection.library import Library
from viewer.collection.staff.loading_queue import (
    QUEUE,
    exhibits_folder,
    items_not_loaded,
    loaded_columns,
    scratch_folder,
)
from viewer.deliveries.progress import Progress
from viewer.messages import Message, Problem

__all__: list[str] = []


@QUEUE.job(
    "survey",
    Message("Looking through it"),
    running=Message("Looking through it"),
    done=Message("Previewed, not added yet"),
    is_preview=True,
)
def survey_job(library: Library, job: Job, progress: Progress) -> Columns:
    from viewer.collection.staff.own_preview import adding_of, survey

    with scratch_folder(library) as scratch:
        rows, findings = survey(library, adding_of(library, job), scratch, exhibits_folder(library, job.key), progress)
        return {"preview": rows, "result": {"findings": findings}, "loaded": None}


@QUEUE.job(
    "add",
    Message("Own material"),
    running=Message("Adding"),
    done=Message("Added"),
    shortfall=items_not_loaded,
    is_logged=True,
)
def add_job(library: Library, job: Job, progress: Progress) -> Columns:
    from viewer.collection.loading.adding import add
    from viewer.collection.staff.own_preview import adding_of

    adding = adding_of(library, job)
    report = add(library, adding, progress)
    earlier = (job.arguments or {}).get("earlier", [])
    is_whole = sum("left_out" in edit for edit in adding.edits.values()) <= len(earlier)
    columns = loaded_columns(library, job, report, is_whole=is_whole)
    columns["loaded"]["outcomes"][:0] = earlier
    return columns


OWN_STEPS = (survey_job.step, add_job.step)


def survey_with_list(library: Library, key: int, name: str) -> None:
    """Previews again with a list in the job's folder, which takes the place of what was typed."""
    with restarting_job(library, key, survey_job) as job:
        _set_arguments(job, {"list": name})


def survey_again(library: Library, key: int) -> None:
    """Previews again, and keeps what was typed."""
    with restarting_job(library, key, survey_job) as job:
        _set_arguments(job, {"edits": (job.arguments or {}).get("edits", {})})


def start_adding(
    library: Library, who: str, key: int, rights: str, edits: dict[str, dict[str, str]], *, replace: bool
) -> None:
    """Adds what the preview showed, and nothing else. What an earlier attempt added is left as it is."""
    with restarting_job(library, key, add_job) as job:
        previewed = {row["name"]: row.get("mark", "") for row in job.preview or []}
        earlier = [outcome for outcome in (job.loaded or {}).get("outcomes", []) if outcome["status"] != "failed"]
        _set_arguments(job, {"rights": rights, "edits": edits, "previewed": previewed, "earlier": earlier})
        job.who, job.replace = who, replace


def _set_arguments(job: Job, arguments: dict[str, Any]) -> None:
    if job.preview is None:
        raise Problem(Message("Wait until the preview has finished."))
    job.arguments = {"list": (job.arguments or {}).get("list")} | arguments
