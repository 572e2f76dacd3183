"""Writes a whole library to one zip: its tables, its stored files and its settings, without the cache."""

import contextlib
import zipfile
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError

from viewer import file_moves
from viewer.collection.backup.format import (
    backup_failure,
    copy_stored,
    create_private,
    listed_paths,
    new_zip,
    uncompressed,
    write_state,
)
from viewer.collection.integrity import refuse_damaged_database
from viewer.collection.library import Library
from viewer.collection.load_lock import sole_loader
from viewer.collection.store import flush_folder
from viewer.deliveries.progress import Progress
from viewer.messages import Message, Problem

__all__: list[str] = []


def back_up(library: Library, target: Path, progress: Progress) -> list[str]:
    """Returns the stored files that were missing or did not match their hash. Loads wait meanwhile; readers do not."""
    partial = target.with_name(f"{target.name}.part")
    try:
        refuse_damaged_database(library)
        with sole_loader(library, progress):
            if target.exists():
                raise Problem(Message("{file} exists already. Give a new name.", file=str(target)))
            try:
                with create_private(partial) as stream, new_zip(stream) as archive:
                    faulty = _write_library(library, archive, progress)
                file_moves.rename(partial, target)
            finally:
                with contextlib.suppress(OSError):
                    file_moves.delete(partial)
    except (OSError, SQLAlchemyError) as error:
        raise Problem(backup_failure(library, target, error)) from None
    with contextlib.suppress(OSError):  # A network share may not allow it.
        flush_folder(target.parent)
    return faulty


def _write_library(library: Library, archive: zipfile.ZipFile, progress: Progress) -> list[str]:
    faulty = []
    progress.started(write_state(library, archive))
    with library.reading() as session:
        files = list(listed_paths(session, library.store))
    for file in files:
        name = file.relative_to(library.home).as_posix()
        if not _write_verified(archive, file, name):
            faulty.append(name)
        progress.advanced()
    return faulty


def _write_verified(archive: zipfile.ZipFile, file: Path, name: str) -> bool:
    try:
        source = open(file, "rb")  # noqa: SIM115
    except OSError:
        return False
    with source, archive.open(uncompressed(name, mode=0o644), "w", force_zip64=True) as entry:
        return copy_stored(source, entry, file.name, Progress())
