"""Starts the desk's jobs on the library's own material: a survey that writes nothing, and then the adding."""

from pathlib import Path
from typing import Any

from viewer.collection.change_log import record
from viewer.collection.jobs.models import Job
from viewer.collection.staff.jobs import UNDER_WAY, Jobs
from viewer.messages import Message, Problem

__all__: list[str] = []


class OwnJobs(Jobs):
    def start(self, who: str, path: Path, label: str) -> int:
        return self._start(Job(who=who, label=label, path=str(path), step="survey", state="queued"))

    def survey_with_list(self, key: int, name: str) -> None:
        """`name` is that of a list in the job's folder. It takes the place of what was typed in the preview."""
        self._queue(key, "survey", {"list": name})

    def survey_again(self, key: int) -> None:
        """Keeps what was typed."""
        with self.library.reading() as session:
            edits = (session.get_one(Job, key).arguments or {}).get("edits", {})
        self._queue(key, "survey", {"edits": edits})

    def add(self, who: str, key: int, rights: str, edits: dict[str, dict[str, str]], *, replace: bool) -> None:
        """Adds what the preview showed, and nothing else. What an earlier attempt added is left as it is."""
        with self.library.reading() as session:
            job = session.get_one(Job, key)
            previewed = {row["name"]: row.get("mark", "") for row in job.preview or []}
            earlier = [outcome for outcome in (job.loaded or {}).get("outcomes", []) if outcome["status"] != "failed"]
        arguments = {"rights": rights, "edits": edits, "previewed": previewed, "earlier": earlier}
        self._queue(key, "add", arguments, who=who, replace=replace)

    def _queue(self, key: int, step: str, arguments: dict[str, Any], *, who: str = "", replace: bool = False) -> None:
        with self.library.writing() as session:
            job = session.get_one(Job, key, with_for_update=True)
            if job.state in UNDER_WAY or job.preview is None:
                raise Problem(Message("Wait until the preview has finished."))
            job.step, job.state, job.replace = step, "queued", replace
            job.arguments = {"list": (job.arguments or {}).get("list")} | arguments
            job.percent, job.attempts, job.failure = 0, 0, None
            if who:
                record(session, who, Message("Started adding {label}", label=job.label))
        self._enqueue(key)
