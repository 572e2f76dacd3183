"""A whole library in one zip: its tables as JSON lines, its stored files and its settings, without the cache.

The tables are written row by row and not as a database file, so a backup of SQLite restores to PostgreSQL and back.
"""

import contextlib
import datetime
import itertools
import json
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Date, DateTime, MetaData, Table, delete, func, insert, select, text

from viewer.collection import migrations
from viewer.collection.library import Library, connect
from viewer.collection.loading.run import sole_loader
from viewer.collection.models import Item, StoredFile
from viewer.collection.search.rebuilding import reindex
from viewer.deliveries.findings import cause_of
from viewer.deliveries.progress import Progress
from viewer.formats.encodings import decode
from viewer.messages import Message, Problem
from viewer.settings import Settings

# Search indexes are built again from the rest.
_DERIVED = re.compile("alembic_version|text_index.*|name_index.*|sqlite_.*")
_STORED_NAME = re.compile(r"files/[0-9a-f]{2}/[0-9a-f]{6}-[\w.-]+/[0-9a-f]{64}\.\w+", re.ASCII)
_BATCH = 2000


def _tables(connection: Connection) -> list[Table]:
    """As the database has them, so that a backup restores in the format in which it was made."""
    metadata = MetaData()
    metadata.reflect(connection, only=lambda name, _: not _DERIVED.fullmatch(name))
    return metadata.sorted_tables


def back_up(library: Library, target: Path, progress: Progress) -> list[str]:
    """Returns the stored files that were missing. Loads wait meanwhile; readers do not."""
    if target.exists():
        raise Problem(Message("{file} exists already. Give a new name.", file=str(target)))
    partial, missing = target.with_name(f"{target.name}.part"), []
    try:
        with (
            sole_loader(library, progress),
            open(
                os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | getattr(os, "O_BINARY", 0), 0o600), "wb"
            ) as stream,
        ):
            with zipfile.ZipFile(
                stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
            ) as archive:
                files = _write_tables(library, archive)
                progress.started(len(files))
                for file in files:
                    try:
                        archive.write(file, name := file.relative_to(library.home).as_posix(), zipfile.ZIP_STORED)
                    except FileNotFoundError:
                        missing.append(name)
                    progress.advanced()
                with contextlib.suppress(FileNotFoundError):
                    archive.write(library.home / "settings.toml", "settings.toml")
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    except OSError as error:
        raise Problem(Message("{file} cannot be written: {cause}.", file=str(target), cause=cause_of(error))) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
    return missing


def _write_tables(library: Library, archive: zipfile.ZipFile) -> list[Path]:
    """One state of the database, and the files that it lists."""
    archive.writestr("shuying.json", json.dumps({"format": migrations.known_revisions()[-1]}))
    with library.reading() as session:
        for table in _tables(session.connection()):
            with archive.open(f"tables/{table.name}.jsonl", "w", force_zip64=True) as entry:
                for row in session.execute(select(table).execution_options(yield_per=_BATCH)).mappings():
                    entry.write(json.dumps(dict(row), ensure_ascii=False, default=str).encode() + b"\n")
        listed = session.execute(select(Item.id, StoredFile.stored).join(StoredFile).distinct())
        return [library.store.path(item_id, stored) for item_id, stored in listed if stored]


def restore(settings: Settings, source: Path, progress: Progress) -> None:
    """Only into a home that holds nothing. If it fails, the home is left empty."""
    home, files = settings.home, settings.home / "files"
    occupied = Problem(
        Message(
            "The home {home} already holds a library, and nothing was changed. Set SHUYING_HOME to an empty folder.",
            home=str(home),
        )
    )
    if any(path.is_file() for path in files.rglob("*")):
        raise occupied
    try:
        with zipfile.ZipFile(source) as archive:
            revision = json.loads(archive.read("shuying.json"))["format"]
            if revision not in migrations.known_revisions():
                raise Problem(
                    Message(
                        "{file} was written by a newer release of Shuying. Install the newer release.", file=str(source)
                    )
                )
            home.mkdir(parents=True, exist_ok=True)
            with contextlib.closing(_Target(settings, revision)) as target:
                if not target.is_empty():
                    raise occupied
                try:
                    _unpack_files(archive, home, progress)
                    target.fill(archive)
                except BaseException:
                    shutil.rmtree(files, ignore_errors=True)
                    raise
            if "settings.toml" in archive.namelist() and not (home / "settings.toml").exists():
                # With its old database, the restored home would be the old library and not a copy.
                kept = re.sub(r"(?im)^(?=\s*(?:shuying_)?database_url\b)", "# ", decode(archive.read("settings.toml")))
                (home / "settings.toml").write_text(kept, "utf-8")
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise Problem(
            Message("{file} is not a whole Shuying backup ({cause}).", file=str(source), cause=str(error))
        ) from None
    except OSError as error:
        raise Problem(Message("{file} was not restored: {cause}.", file=str(source), cause=cause_of(error))) from None
    with contextlib.closing(Library(settings)) as library:
        reindex(library, progress)


def _unpack_files(archive: zipfile.ZipFile, home: Path, progress: Progress) -> None:
    names = list(filter(_STORED_NAME.fullmatch, archive.namelist()))
    progress.started(len(names))
    for name in names:
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        with archive.open(name) as source, open(home / name, "wb") as copy:
            shutil.copyfileobj(source, copy, 1024**2)
            copy.flush()
            os.fsync(copy.fileno())
        progress.advanced()


class _Target:
    """The database that a backup goes into, in the backup's own format."""

    def __init__(self, settings: Settings, revision: str) -> None:
        self.engine, self.revision = connect(settings), revision
        self.close = self.engine.dispose

    def is_empty(self) -> bool:
        if (stored := migrations.stored_revision(self.engine)) != self.revision:
            return stored is None
        with self.engine.connect() as connection:
            held = (table for table in _tables(connection) if table.name in ("items", "users"))
            return not any(connection.scalar(select(func.count()).select_from(table)) for table in held)

    def fill(self, archive: zipfile.ZipFile) -> None:
        migrations.upgrade(self.engine, self.revision)
        with self.engine.execution_options(writing=True).begin() as connection:
            for table in _tables(connection):
                connection.execute(delete(table))
                rows = _rows(archive, table)
                while batch := list(itertools.islice(rows, _BATCH)):
                    connection.execute(insert(table), batch)
                if connection.dialect.name == "postgresql" and "key" in table.c:
                    connection.execute(
                        text(
                            f"SELECT setval(pg_get_serial_sequence('{table.name}', 'key'), max(key)) FROM {table.name}"
                        )
                    )


def _rows(archive: zipfile.ZipFile, table: Table) -> Iterator[dict[str, Any]]:
    readers: dict[str, Any] = {}
    for column in table.c:
        if isinstance(column.type, Date | DateTime):
            readers[column.name] = (datetime.date if isinstance(column.type, Date) else datetime.datetime).fromisoformat
        elif hasattr(column.type, "none_as_null"):
            column.type.none_as_null = True
    with archive.open(f"tables/{table.name}.jsonl") as entry:
        for row in map(json.loads, entry):
            yield row | {name: read(row[name]) for name, read in readers.items() if row[name]}
