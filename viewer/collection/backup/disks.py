"""Knows the folders that have been backed up to, so that an unplugged disk's empty mount point is not filled."""

import contextlib
import os
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from viewer.collection import preferences
from viewer.collection.library import Library
from viewer.messages import Message

__all__: list[str] = []

MARKER = "shuying-backup.json"
_PREFERENCE = "backup folders"
SAME_DISK = Message("The backup is on the same disk as the library, and would be lost with it.")


def is_backup_folder(folder: Path) -> bool:
    return os.path.isfile(folder / MARKER)


def _name(folder: Path | str) -> str:
    return os.path.normcase(os.path.realpath(folder))


def _known_folders(session: Session) -> set[str]:
    """Earlier releases kept only the place of the last backup."""
    last = preferences.get(session, "backup").get("place")
    return {*preferences.get(session, _PREFERENCE).get("folders", []), *([_name(last)] if last else [])}


def remember_folder(library: Library, folder: Path) -> None:
    """Does nothing if the library's own disk is too full for it: the backup matters more."""
    with contextlib.suppress(SQLAlchemyError), library.writing() as session:
        preferences.put(session, _PREFERENCE, {"folders": sorted(_known_folders(session) | {_name(folder)})})


def has_lost_its_mark(session: Session, folder: Path | str) -> bool:
    """Says whether it held a backup, and holds none now."""
    return _name(folder) in _known_folders(session) and not is_backup_folder(Path(folder))


def backup_disk_is_absent(session: Session, folder: str) -> bool:
    return has_lost_its_mark(session, folder) or not os.path.isdir(Path(folder).parent)


def absent_disk(folder: Path | str) -> Message:
    return Message("The backup folder {folder} cannot be found. Plug its disk in.", folder=str(folder))


def shares_the_librarys_disk(library: Library, place: Path | str) -> bool:
    with contextlib.suppress(OSError):
        return os.stat(place).st_dev == os.stat(library.store.folder).st_dev
    return False
