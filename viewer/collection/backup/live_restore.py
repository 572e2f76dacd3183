"""Restores a backup under a running server. Its state is in files, since the database is away meanwhile."""

import contextlib
import json
import logging
import os
import threading
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from viewer import file_moves
from viewer.collection.backup.disks import is_backup_folder
from viewer.collection.backup.folder import states_in
from viewer.collection.backup.restoring import abandon_restore, restore
from viewer.collection.jobs import JobProgress, any_job_under_way
from viewer.collection.library import Library, failure_cause
from viewer.collection.machine import attached_disks
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__: list[str] = []

log = logging.getLogger(__name__)
RUNNING_FILE, _RESULT = "restoring.txt", "restored.json"


def found_backups() -> list[Path]:
    """The states of backup folders at the top of the attached disks, or one folder down."""
    found = []
    for disk in attached_disks():
        with contextlib.suppress(OSError):
            found += [
                state for folder in [disk, *disk.iterdir()] if is_backup_folder(folder) for state in states_in(folder)
            ]
    return found


def _lock(home: Path) -> FileLock:
    return FileLock(home / "restoring.lock", blocking=False, thread_local=False)


def restore_percent(settings: Settings) -> int | None:
    """How far a restore has come, or None if there is none. One whose server was killed is taken back here."""
    running = settings.home / RUNNING_FILE
    if not os.path.exists(running):
        return None
    with contextlib.suppress(Timeout), _lock(settings.home):
        if running.exists():
            abandon_restore(settings)
            _finish(
                settings.home, Message("The restore was interrupted, and has been taken back. Start it again."), True
            )
        return None
    with contextlib.suppress(OSError, ValueError):
        return int(running.read_text())
    return 0


def start_restore(library: Library, source: Path, who: str = "") -> None:
    settings, lock = library.settings, _lock(library.home)
    if not source.is_absolute() or not os.path.exists(source):
        raise Problem(Message("There is nothing at {path}. Write the backup's whole path.", path=str(source)))
    with library.reading() as session:
        if any_job_under_way(session):
            raise Problem(Message("A load or a backup is under way. Please try again when it has finished."))
    try:
        lock.acquire()
    except Timeout:
        raise Problem(Message("Another restore into {home} is running.", home=str(library.home))) from None
    (library.home / RUNNING_FILE).write_text("0")
    threading.Thread(target=_restore, args=(settings, source, lock, who), name="restore", daemon=True).start()


def _restore(settings: Settings, source: Path, lock: FileLock, who: str) -> None:
    def report(percent: int, **_: Any) -> bool:
        with contextlib.suppress(OSError):
            (settings.home / RUNNING_FILE).write_text(str(percent))
        return True

    said, failed = Message("The backup has been restored. Sign in with an account that it had, or with your own."), True
    try:
        had_file = (settings.home / "settings.toml").exists()
        if left_out := restore(settings, source, JobProgress(report), who=who):
            said = Message(
                "The backup has been restored, but had no sound copy of {count:file|files}. Check the stored files, "
                "and load the deliveries that the check names.",
                count=len(left_out),
            )
        elif not had_file and (settings.home / "settings.toml").exists():
            said = Message("The backup has been restored. Start Shuying again, so that its settings take effect.")
        failed = bool(left_out)
    except Problem as problem:
        said = problem.message
    except Exception as error:
        log.exception("the restore failed")
        said = Message("It stopped: {cause}.", cause=failure_cause(error))
    finally:
        try:
            _finish(settings.home, said, failed)
        finally:
            lock.release()


def _finish(home: Path, said: Message, failed: bool) -> None:
    with contextlib.suppress(OSError):
        (home / _RESULT).write_text(json.dumps({"said": said.to_json(), "failed": failed}))
    file_moves.delete(home / RUNNING_FILE)


def take_result(home: Path) -> tuple[Message, bool] | None:
    """What the last restore had to say and whether it failed, once."""
    with contextlib.suppress(OSError, ValueError):
        result = json.loads((home / _RESULT).read_text())
        file_moves.delete(home / _RESULT)
        return Message.from_json(result["said"]), result["failed"]
    return None
