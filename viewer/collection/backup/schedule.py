"""Runs backups and fixity checks as jobs, on request and on their schedule."""

import contextlib
import datetime
import os
import shutil
import time
from pathlib import Path

from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from viewer.collection import preferences
from viewer.collection.backup.disks import (
    SAME_DISK,
    absent_disk,
    backup_disk_is_absent,
    shares_the_librarys_disk,
)
from viewer.collection.backup.folder import back_up_into
from viewer.collection.fixity import check_fixity
from viewer.collection.jobs import BY_SCHEDULE, JOB_TYPES, Columns, IdleWork, Job, JobQueue, start_job
from viewer.collection.library import Library
from viewer.collection.models import Item, now
from viewer.deliveries.progress import Progress
from viewer.messages import Message, Problem

__all__: list[str] = []

_LOOK_SECONDS = 30
_RETRY_AFTER = datetime.timedelta(hours=1)
_PARTIAL = "backup that lacked files"
_OLD_DAYS = 7
_SHORT_BYTES, _SHORT_SHARE, _AMPLE_BYTES = 5e9, 0.05, 100e9


def note_backup(library: Library, place: Path, *, is_whole: bool = True) -> None:
    """Remembers a backup. One that lacked files is no good one, but another within the hour would lack them too."""
    # The backup is good even if the library's own disk is too full to say so.
    with contextlib.suppress(SQLAlchemyError), library.writing() as session:
        done = {"time": now().isoformat(), "place": str(place.absolute())}
        preferences.put(session, "backup" if is_whole else _PARTIAL, done)


def last_time(session: Session, step: str) -> datetime.datetime | None:
    """When it was last done well, in UTC."""
    done = preferences.get(session, step)
    return datetime.datetime.fromisoformat(done["time"]) if done else None


def is_due(last: datetime.datetime | None, every_days: int, hour: int, moment: datetime.datetime) -> bool:
    """The hour is the library's own. A last time in the future means that the clock was wrong."""
    if not every_days or not last:
        return bool(every_days)
    last, moment = (at.replace(tzinfo=datetime.UTC).astimezone().replace(tzinfo=None) for at in (last, moment))
    due = datetime.datetime.combine(last.date() + datetime.timedelta(days=every_days), datetime.time(hour))
    return moment >= due or last > moment + datetime.timedelta(days=1)


def has_items(session: Session) -> bool:
    return session.scalar(select(Item.key).limit(1)) is not None


def _last_run(session: Session, step: str) -> datetime.datetime | None:
    times = [last_time(session, name) for name in (step, *([_PARTIAL] if step == "backup" else []))]
    return max(filter(None, times), default=None)


def due_steps(library: Library) -> list[str]:
    settings = library.settings
    with library.reading() as session:
        can_back_up = settings.backup_folder and not backup_disk_is_absent(session, settings.backup_folder)
        intervals = {"backup": settings.backup_every_days if can_back_up else 0, "fixity": settings.fixity_every_days}
        tried = set(session.scalars(select(Job.step).where(Job.time.between(now() - _RETRY_AFTER, now()))))
        return [
            step
            for step, days in intervals.items()
            if step not in tried
            and is_due(_last_run(session, step), days, settings.safekeeping_hour, now())
            and has_items(session)
        ]


class _Schedule(IdleWork):
    _looked_at = 0.0

    def do_some(self) -> None:
        if time.monotonic() - self._looked_at > _LOOK_SECONDS:
            self._looked_at = time.monotonic()
            for step in due_steps(self.library):
                start_backup_job(self.library, BY_SCHEDULE, step)


BACKUP_QUEUE = JobQueue("safekeeping", "safekeeping.lock", _Schedule)


def start_backup_job(library: Library, who: str, step: str, *, is_new_disk: bool = False) -> int:
    """Starts a backup or a fixity check, unless that is under way already."""
    folder = library.settings.backup_folder if step == backup_job.step else ""
    if step == backup_job.step and not folder:
        raise Problem(Message("An administrator must choose the backup folder first."))
    return start_job(
        library,
        JOB_TYPES[step],
        who,
        label=folder,
        path=folder,
        arguments={"is_new_disk": is_new_disk},
        unless_under_way=True,
    )


def _faults_found(job: Job) -> Message | None:
    count = (job.result or {}).get("faults")
    return Message("Found {count:fault|faults}", count=count) if count else None


@BACKUP_QUEUE.job("fixity", Message("Check of the stored files"), shortfall=_faults_found, is_logged=True)
def fixity_job(library: Library, job: Job, progress: Progress) -> Columns:
    found = check_fixity(library, progress)
    return {"result": {"files": found["files"], "faults": found["count"]}}


@BACKUP_QUEUE.job(
    "backup",
    Message("Backup"),
    shortfall=lambda job: Message("On the library's own disk") if (job.result or {}).get("same_disk") else None,
    is_logged=True,
)
def backup_job(library: Library, job: Job, progress: Progress) -> Columns:
    if not os.path.isdir(Path(job.path).parent):
        raise Problem(absent_disk(job.path))
    done = back_up_into(library, Path(job.path), progress, **job.arguments or {})
    note_backup(library, Path(job.path), is_whole=not done.faulty)
    if done.faulty:
        raise Problem(
            Message(
                "The backup lacks {count:file|files} that are lost or changed in the library. Check the stored "
                "files, load the deliveries that the check names, and back up again.",
                count=len(done.faulty),
            )
        )
    return {
        "result": {"files": done.files, "copied": done.copied, "same_disk": shares_the_librarys_disk(library, job.path)}
    }


def backup_warnings(library: Library, session: Session) -> list[Message]:
    settings, found = library.settings, []
    folder, last = settings.backup_folder, last_time(session, "backup")
    if last and (days := (now() - last).days) > max(_OLD_DAYS, 2 * settings.backup_every_days):
        found.append(Message("The last good backup is {days} days old.", days=days))
    latest = session.scalar(select(Job).where(Job.step == "backup").order_by(Job.key.desc()).limit(1))
    if folder and backup_disk_is_absent(session, folder):
        found.append(absent_disk(folder))
    elif latest and latest.failure and (not last or latest.time > last):
        found.append(Message("The latest backup failed. {cause}", cause=Message.from_json(latest.failure)))
    if os.path.isdir(folder):
        if _is_short_of_space(Path(folder)):
            found.append(Message("The backup's disk is nearly full."))
        if shares_the_librarys_disk(library, folder):
            found.append(SAME_DISK)
    if _is_short_of_space(library.store.folder):
        found.append(Message("The library's disk is nearly full. Loading may fail."))
    return found


def _is_short_of_space(folder: Path) -> bool:
    disk = shutil.disk_usage(folder)
    return disk.free < min(max(_SHORT_BYTES, disk.total * _SHORT_SHARE), _AMPLE_BYTES, disk.total / 4)
