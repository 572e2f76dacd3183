"""What a backup holds: the tables as JSON lines, and the stored files under their paths in the home.

The tables are written row by row and not as a database file, so a backup of SQLite restores to PostgreSQL and back.
"""

import contextlib
import hashlib
import json
import os
import re
import stat
import time
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, BinaryIO

from sqlalchemy import Connection, MetaData, Table, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from viewer import file_moves
from viewer.collection import migrations, recycle_bin
from viewer.collection.library import Library, disk_is_full, failure_cause, own_disk_is_full
from viewer.collection.load_lock import listed_files
from viewer.collection.models import Item, StoredFile
from viewer.collection.store import Store
from viewer.deliveries.progress import Progress
from viewer.messages import Message

__all__: list[str] = []

BATCH = 2000
FILE_LIST = "files.txt"
DAMAGED_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError)
# An item's row holds all that it was described from, and a job's all its findings.
_ROWS_AT_ONCE = 200
STORED_NAME = re.compile(r"files/[0-9a-f]{2}/[0-9a-f]{6}-[\w.-]+/[0-9a-f]{64}\.\w+", re.ASCII)
# Search indexes and the queue of jobs are built again from the rest.
_DERIVED = re.compile("alembic_version|text_index.*|name_index.*|term_counts|sqlite_.*|huey_.*")


def saved_tables(connection: Connection) -> list[Table]:
    """As the database has them, so that a backup restores in the format in which it was made."""
    metadata = MetaData()
    metadata.reflect(connection, only=lambda name, _: not _DERIVED.fullmatch(name))
    return metadata.sorted_tables


def listed_paths(session: Session, store: Store) -> Iterator[Path]:
    """An item at a time, so that memory does not grow with the collection."""
    last = 0
    while items := session.execute(
        select(Item.key, Item.id).where(Item.key > last).order_by(Item.key).limit(BATCH)
    ).all():
        for last, item_id in items:
            names = session.scalars(select(StoredFile.stored).where(StoredFile.item_key == last).distinct()).all()
            folder = store.folder_of(item_id)
            yield from (folder / name for name in names if name)
    for item_id in recycle_bin.binned_ids(session):
        only_binned = recycle_bin.binned_files(session, item_id) - listed_files(session, item_id)
        yield from (store.folder_of(item_id) / name for name in sorted(only_binned))


def write_state(library: Library, archive: zipfile.ZipFile) -> int:
    """Writes one state of the database, the list of its files, and the settings. Returns the number of files."""
    archive.writestr("shuying.json", json.dumps({"format": migrations.known_revisions()[-1]}))
    count = 0
    with library.reading() as session:
        for table in saved_tables(session.connection()):
            with archive.open(f"tables/{table.name}.jsonl", "w", force_zip64=True) as entry:
                for row in session.execute(select(table).execution_options(yield_per=_ROWS_AT_ONCE)).mappings():
                    entry.write(json.dumps(dict(row), ensure_ascii=False, default=str).encode() + b"\n")
        with archive.open(FILE_LIST, "w", force_zip64=True) as entry:
            for file in listed_paths(session, library.store):
                entry.write(f"{file.relative_to(library.home).as_posix()}\n".encode())
                count += 1
    with contextlib.suppress(FileNotFoundError):
        archive.writestr(uncompressed("settings.toml", mode=0o600), (library.home / "settings.toml").read_bytes())
    return count


def listed_names(archive: zipfile.ZipFile) -> Iterator[str]:
    """The stored files that a state lists, as paths in the home."""
    with archive.open(FILE_LIST) as entry:
        yield from filter(STORED_NAME.fullmatch, (line.decode().strip() for line in entry))


def new_zip(stream: BinaryIO) -> zipfile.ZipFile:
    return zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1)


def uncompressed(name: str, mode: int) -> zipfile.ZipInfo:
    """Pictures and video are compressed already."""
    entry = zipfile.ZipInfo(name, max(time.localtime()[:6], (1980, 1, 1, 0, 0, 0)))
    entry.external_attr = (stat.S_IFREG | mode) << 16
    return entry


def copy_and_hash(source: IO[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while piece := source.read(1024**2):
        digest.update(piece)
        target.write(piece)
    return digest.hexdigest()


def copy_stored(source: IO[bytes], target: IO[bytes], name: str, progress: Progress) -> bool:
    """Whether the file was sound. A failure to read it costs that file; a failure to write ends the backup."""
    digest = hashlib.sha256()
    while True:
        try:
            piece = source.read(1024**2)
        except OSError:
            return False
        if not piece:
            return digest.hexdigest() == name[:64]
        digest.update(piece)
        target.write(piece)
        progress.advanced(0)


@contextlib.contextmanager
def create_private(file: Path) -> Iterator[BinaryIO]:
    """Opens a new file that only its owner can read, and puts it on the disk once it is written."""
    file_moves.delete(file)  # One that is there already would keep its wider rights.
    with open(file, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as stream:
        yield stream
        stream.flush()
        os.fsync(stream.fileno())


def backup_failure(library: Library, place: Path, error: OSError | SQLAlchemyError) -> Message:
    """Blames the disk that failed: the database and the locks are on the library's own."""
    file = getattr(error, "filename", None)
    if isinstance(error, OSError) and not (file and Path(file).is_relative_to(library.home)):
        return Message("{file} cannot be written: {cause}.", file=str(place), cause=failure_cause(error))
    if disk_is_full(library, error):
        return own_disk_is_full(library)
    return Message(
        "The library in {home} cannot be opened: {cause}.", home=str(library.home), cause=failure_cause(error)
    )
