"""A backup in a folder, which takes only what is new and keeps several days' states.

`files/` is as in the home, and is shared by the states. Each zip in `states/` has the tables and the list of its files,
and gets its name only when all of those are in the folder.
"""

import contextlib
import datetime
import itertools
import json
import os
import re
import secrets
import sqlite3
import zipfile
from pathlib import Path
from typing import NamedTuple

from sqlalchemy.exc import SQLAlchemyError

from viewer import file_moves
from viewer.collection import preferences
from viewer.collection.backup.disks import MARKER, absent_disk, has_lost_its_mark, is_backup_folder, remember_folder
from viewer.collection.backup.format import (
    DAMAGED_ZIP,
    STORED_NAME,
    backup_failure,
    copy_stored,
    create_private,
    listed_names,
    new_zip,
    write_state,
)
from viewer.collection.integrity import refuse_damaged_database
from viewer.collection.library import Library
from viewer.collection.load_lock import sole_loader
from viewer.collection.store import flush_folder, sha256_of
from viewer.deliveries.progress import Progress
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []

# Kept whatever their days, so that backing up just after a mistake does not cost the state from before it.
_LATEST_KEPT = 3
_STATE = re.compile(r"(\d{6})_(\d{4}-\d\d-\d\d)_(\d\d)(\d\d)\.zip")


class Backed(NamedTuple):
    state: Path
    files: int
    copied: int
    # Those that the folder lacks, and that are missing or changed in the library.
    faulty: list[str]


def states_in(folder: Path) -> list[Path]:
    """Newest first, by their numbers: a clock can be wrong."""
    return sorted((file for file in (folder / "states").glob("*.zip") if _STATE.fullmatch(file.name)), reverse=True)


def time_of(state: Path) -> str:
    return _STATE.sub(r"\2 \3:\4", state.name)


def refuse_unfit_folder(home: Path, folder: Path | str) -> None:
    folder = Path(folder)
    if Path(os.path.realpath(folder)).is_relative_to(home.resolve()):
        raise Problem(
            Message("{folder} is within the library's own folder. Choose one on another disk.", folder=str(folder))
        )
    # Old files are deleted from a backup, and another home's would look like those.
    if not is_backup_folder(folder) and any(os.path.lexists(folder / name) for name in ("files", "states")):
        raise Problem(Message("{folder} holds other things than a backup. Choose an empty folder.", folder=str(folder)))


def back_up_into(library: Library, folder: Path, progress: Progress, *, is_new_disk: bool = False) -> Backed:
    """Copies what the folder lacks, and adds a state. Loads wait meanwhile; readers do not.

    A folder that held a backup must still hold it, unless a person says that it `is_new_disk`.
    """
    partial = folder / "states" / "unfinished.part"
    try:
        refuse_damaged_database(library)
        with sole_loader(library, progress):
            _claim(library, folder, is_new_disk=is_new_disk)
            with create_private(partial) as stream, new_zip(stream) as archive:
                progress.started(count := write_state(library, archive))
            copied, faulty = _copy_new_files(library.home, folder, partial, progress)
            number = max((int(state.name[:6]) for state in states_in(folder)), default=0) + 1
            state = partial.with_name(f"{number:06}_{datetime.datetime.now():%Y-%m-%d_%H%M}.zip")
            file_moves.rename(partial, state)
            _flush(state.parent)
            _prune(folder, library.settings.backup_states, set(faulty))
    except (OSError, SQLAlchemyError) as error:
        raise Problem(backup_failure(library, folder, error)) from None
    return Backed(state, count, copied, faulty)


def _claim(library: Library, folder: Path, *, is_new_disk: bool) -> None:
    """Marks the folder with the library's id, which outlasts a restore. Another's states would push its own out."""
    refuse_unfit_folder(library.home, folder)
    with library.reading() as session:
        identity, is_absent = preferences.get(session, "identity"), has_lost_its_mark(session, folder)
    if is_absent and not is_new_disk:
        raise Problem(
            Message.coded(
                Code.BACKUP_DISK_ABSENT,
                "{absent} Nothing was written. To begin a backup on a new disk there, give --new-disk.",
                absent=absent_disk(folder),
            )
        )
    if not identity:
        with library.writing() as session:
            preferences.put(session, "identity", identity := {"library": secrets.token_hex(8)})
    marked = json.dumps(identity).encode()
    folder.mkdir(parents=True, exist_ok=True)
    if not is_backup_folder(folder) or not (folder / MARKER).stat().st_size:
        (folder / MARKER).write_bytes(marked)
    elif (folder / MARKER).read_bytes().strip() != marked:
        raise Problem(
            Message(
                "{folder} holds the backup of another library, and was left as it is. Restore it, or choose another "
                "folder.",
                folder=str(folder),
            )
        )
    for name in ("files", "states"):
        (folder / name).mkdir(mode=0o700, exist_ok=True)
    remember_folder(library, folder)


def _copy_new_files(home: Path, folder: Path, state: Path, progress: Progress) -> tuple[int, list[str]]:
    copied, faulty, unflushed = 0, [], None
    with zipfile.ZipFile(state) as archive:
        for name in listed_names(archive):
            source, target = home / name, folder / name
            held = _size(target)
            if held is None or held != _size(source):
                if unflushed not in (None, target.parent):
                    _flush_item(unflushed)
                unflushed = target.parent
                if _copy_verified(source, target, folder / "files" / "unfinished.part", progress):
                    copied += 1
                elif not _is_sound(target):
                    faulty.append(name)
            progress.advanced()
    _flush_item(unflushed)
    return copied, faulty


def _size(file: Path) -> int | None:
    try:
        return file.stat().st_size
    except OSError:
        return None


def _is_sound(file: Path) -> bool:
    with contextlib.suppress(OSError):
        return sha256_of(file) == file.name[:64]
    return False


def _copy_verified(source: Path, target: Path, partial: Path, progress: Progress) -> bool:
    """Only a sound copy gets its name, and only once it is on the disk."""
    try:
        original = open(source, "rb")  # noqa: SIM115
    except OSError:
        return False
    try:
        with original, open(partial, "wb") as copy:
            if not copy_stored(original, copy, source.name, progress):
                return False
            copy.flush()
            os.fsync(copy.fileno())
        target.parent.mkdir(parents=True, exist_ok=True)
        file_moves.rename(partial, target)
    finally:
        file_moves.delete(partial)
    return True


def _flush(folder: Path) -> None:
    with contextlib.suppress(OSError):  # A network share may not allow it.
        flush_folder(folder)


def _flush_item(folder: Path | None) -> None:
    for each in (folder, folder.parent, folder.parent.parent) if folder else ():
        _flush(each)


def _lists_any(state: Path, names: set[str]) -> bool:
    with contextlib.suppress(*DAMAGED_ZIP), zipfile.ZipFile(state) as archive:
        return not names.isdisjoint(listed_names(archive))
    return True


def _prune(folder: Path, days_kept: int, faulty: set[str]) -> None:
    """Keeps the last state of each of the latest days, and the last that needs no `faulty` file. Deletes the rest."""
    states = states_in(folder)
    last_of_day = {time_of(state)[:10]: state for state in reversed(states)}
    kept = {*sorted(last_of_day.values(), reverse=True)[:days_kept], *states[:_LATEST_KEPT]}
    if faulty:
        kept.update(itertools.islice((state for state in states if not _lists_any(state, faulty)), 1))
    if len(kept) == len(states):
        return
    for state in set(states) - kept:
        file_moves.delete(state)
    _flush(folder / "states")
    # Without room for the temporary database, the files wait for the next time.
    with contextlib.suppress(sqlite3.Error):
        _delete_unlisted_files(folder, kept)


def _delete_unlisted_files(folder: Path, kept: set[Path]) -> None:
    # A temporary database on the disk, since the names may be millions.
    with contextlib.closing(sqlite3.connect("")) as names:
        names.execute("CREATE TABLE listed (name TEXT PRIMARY KEY) WITHOUT ROWID")
        try:
            for state in kept:
                with zipfile.ZipFile(state) as archive:
                    names.executemany("INSERT OR IGNORE INTO listed VALUES (?)", zip(listed_names(archive)))
        except DAMAGED_ZIP:
            return  # Nobody knows what a damaged state needs.
        for item in (
            item for shard in (folder / "files").glob("??") for item in list(shard.glob("*")) if item.is_dir()
        ):
            for file in list(item.iterdir()):
                name = file.relative_to(folder).as_posix()
                is_listed = names.execute("SELECT 1 FROM listed WHERE name = ?", [name]).fetchone()
                if STORED_NAME.fullmatch(name) and not is_listed:
                    file_moves.delete(file)
            with contextlib.suppress(OSError):
                file_moves.delete_empty_folder(item)
