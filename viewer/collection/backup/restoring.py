"""Fills an empty home from a backup.

From its first write to its last, `files/` holds a marker, and no command opens the home. The marker's token goes into
the database with the rows. A restore that finds the marker starts over, and clears a database only if it has the token.
"""

import contextlib
import datetime
import itertools
import json
import os
import re
import secrets
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from filelock import FileLock, Timeout
from sqlalchemy import Date, DateTime, Engine, Table, delete, func, insert, select, text, update
from sqlalchemy.exc import SQLAlchemyError

from viewer import file_moves
from viewer.collection import binding, migrations
from viewer.collection.accounts import User
from viewer.collection.backup.folder import states_in
from viewer.collection.backup.format import (
    BATCH,
    DAMAGED_ZIP,
    FILE_LIST,
    STORED_NAME,
    copy_and_hash,
    create_private,
    listed_names,
    listed_paths,
    saved_tables,
)
from viewer.collection.change_log import BY_COMMAND, record_outcome
from viewer.collection.jobs import UNDER_WAY, Job, JobState
from viewer.collection.library import Library, ReboundLibrary, connect, failure_cause
from viewer.collection.models import Revision
from viewer.collection.preferences import Preference
from viewer.collection.search.rebuilding import reindex
from viewer.collection.store import Store, flush_folder
from viewer.deliveries.progress import Progress
from viewer.formats.encodings import decode
from viewer.formats.file_names import readable
from viewer.message_codes import Code
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__: list[str] = []

_TOKEN = "restore"
# What a home gathers by being opened and tried. A row in any other table is somebody's work.
_DISPENSABLE = (
    "revision", "preferences", "failed_logins", "changes", "jobs", "use", "misses", "deletions", "character_totals",
    "item_totals", "users", "ended_sign_ins",
)  # fmt: skip
_OWN_PREFERENCES = ("settings", "appearance", "secret")
_NOT_SAVED = ("text_index", "text_index_aside", "name_index", "term_counts", "alembic_version")


def restore(settings: Settings, source: Path, progress: Progress, *, who: str = BY_COMMAND) -> list[str]:
    """From a zip, a backup folder or one of its states, into a home that holds no more than accounts, which are kept.

    Returns the stored files that were left out, because the backup lacks them or they do not match their hash.
    """
    try:
        with zipfile.ZipFile(source := _newest_state(source)) as archive:
            revision = json.loads(archive.read("shuying.json"))["format"]
            if revision not in migrations.known_revisions():
                raise Problem(
                    Message(
                        "{file} was written by a newer release of Shuying. Install the newer release.", file=str(source)
                    )
                )
            (settings.home / "files").mkdir(parents=True, exist_ok=True)
            with FileLock(settings.home / "restore.lock", blocking=False), contextlib.closing(_Home(settings)) as home:
                home.claim()
                try:
                    home.clear()
                    return _fill(home, archive, revision, progress, who)
                except BaseException:
                    with contextlib.suppress(OSError, SQLAlchemyError):
                        home.abandon()
                    raise
    except Timeout:
        raise Problem(Message("Another restore into {home} is running.", home=str(settings.home))) from None
    except DAMAGED_ZIP as error:
        raise Problem(
            Message("{file} is not a whole Shuying backup ({cause}).", file=str(source), cause=str(error))
        ) from None
    except (OSError, SQLAlchemyError, ImportError) as error:
        message = Message("{file} was not restored: {cause}.", file=str(source), cause=failure_cause(error))
        raise Problem(message) from None


def _newest_state(source: Path) -> Path:
    if not source.is_dir():
        return source
    if not (states := states_in(source)):
        raise Problem(Message("{folder} holds no finished backup.", folder=str(source)))
    return states[0]


def abandon_restore(settings: Settings) -> None:
    """Takes back a restore that was killed, which leaves the home as it was before."""
    with (
        FileLock(settings.home / "restore.lock", blocking=False),
        contextlib.closing(_Home(settings)) as home,
    ):
        if home.is_claimed():
            home.claim()
            home.abandon()


class _Home:
    """The home and database that a backup goes into."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.store, self.engine = settings, Store(settings.home / "files"), connect(settings)
        self.close = self.engine.dispose
        left = next(self.store.folder.glob(f"{binding.RESTORE_MARKER}*"), None)
        self._marker = left or self.store.folder / f"{binding.RESTORE_MARKER}{secrets.token_hex(8)}"
        self.token = {"token": self._marker.name}
        self._kept_file = settings.home / "before-restore.json"

    def is_claimed(self) -> bool:
        return self._marker.exists()

    def claim(self) -> None:
        has_files = not self._marker.exists() and any(path.is_file() for path in self.store.folder.rglob("*"))
        if has_files or (self._has_rows() and binding.stored_preference(self.engine, _TOKEN) != self.token):
            raise Problem(
                Message.coded(
                    Code.HOME_NOT_EMPTY,
                    "The home {home} already holds a library, and nothing was changed. Set SHUYING_HOME to an empty "
                    "folder.",
                    home=str(self.settings.home),
                )
            )
        if not self._marker.exists():
            binding.is_bound(self.engine, self.store)
            self._set_aside()
            self._marker.mkdir()
            flush_folder(self.store.folder)

    def _set_aside(self) -> None:
        """Saves the accounts and the desk's settings, which clearing the database would lose."""
        file_moves.delete(self._kept_file)
        if not binding.has_table(self.engine, "users"):
            return
        with self.engine.connect() as connection:
            kept = {
                "users": [dict(row) for row in connection.execute(select(User.__table__)).mappings()],
                "preferences": {name: binding.stored_preference(self.engine, name) for name in _OWN_PREFERENCES},
                "revision": connection.exec_driver_sql("SELECT number FROM revision").scalar(),
            }
        with create_private(self._kept_file) as stream:
            stream.write(json.dumps(kept).encode())

    def put_back(self, library: Library) -> None:
        """The home's own account wins over the backup's of the same name, and the backup's settings over the home's."""
        kept = json.loads(self._kept_file.read_bytes()) if self._kept_file.exists() else {}
        with library.writing() as session:
            for user in kept.get("users", []):
                session.merge(User(**user))
            for name, value in kept.get("preferences", {}).items():
                if value and (name == "secret" or not session.get(Preference, name)):
                    session.merge(Preference(name=name, value=value))
            # A running server remembers answers by this number, and must not meet it twice.
            session.execute(update(Revision).values(number=Revision.number + kept.get("revision", 0) + 1))
            session.execute(update(Job).where(Job.state.in_(UNDER_WAY)).values(state=JobState.CANCELLED))

    def abandon(self) -> None:
        self.clear()
        if self._kept_file.exists():
            migrations.upgrade(self.engine, migrations.known_revisions()[-1])
            with contextlib.closing(ReboundLibrary(self.settings)) as library:
                self.put_back(library)
        self.release()

    def _has_rows(self) -> bool:
        if not binding.database_exists(self.engine):
            return False
        with self.engine.connect() as connection:
            held = (table for table in saved_tables(connection) if table.name not in _DISPENSABLE)
            return any(connection.scalar(select(func.count()).select_from(table)) for table in held)

    def clear(self) -> None:
        # Files first: on a full disk, that makes the room which the database needs.
        for path in list(self.store.folder.iterdir()):
            if re.fullmatch("[0-9a-f]{2}|unswept|bound-to-.*", path.name):
                file_moves.delete_tree(path)
        if binding.has_table(self.engine, "alembic_version"):
            with self.engine.execution_options(writing=True).begin() as connection:
                for name in [*(table.name for table in reversed(saved_tables(connection))), *_NOT_SAVED]:
                    connection.exec_driver_sql(f'DROP TABLE IF EXISTS "{name}"')

    def release(self) -> None:
        file_moves.delete_empty_folder(self._marker)
        file_moves.delete(self._kept_file)


def _fill(home: _Home, archive: zipfile.ZipFile, revision: str, progress: Progress, who: str) -> list[str]:
    _unpack_files(archive, home.settings.home, progress)
    _fill_tables(home.engine, archive, revision, home.token)
    with contextlib.closing(ReboundLibrary(home.settings)) as library:
        reindex(library, progress)
        home.put_back(library)
        with library.reading() as session:
            absent = [file for file in listed_paths(session, library.store) if not file.exists()]
        with library.writing() as session:
            outcome = Message("Lacked {count:file|files}", count=len(absent)) if absent else Message("Finished")
            record_outcome(session, who, Message("Restoring a backup"), readable(archive.filename or ""), outcome)
    _unpack_settings(archive, home.settings.home / "settings.toml")
    home.release()
    return [file.relative_to(library.home).as_posix() for file in absent]


def _stored_files(archive: zipfile.ZipFile, progress: Progress) -> Iterator[tuple[str, IO[bytes]]]:
    """Each with its content: from the zip itself, or from the folder that it is a state of."""
    names = list(filter(STORED_NAME.fullmatch, archive.namelist()))
    if names or FILE_LIST not in archive.namelist():
        progress.started(len(names))
        yield from ((name, archive.open(name)) for name in names)
        return
    folder = Path(archive.filename or "").absolute().parent.parent
    progress.started(count := sum(1 for _ in listed_names(archive)))
    if count and not (folder / "files").is_dir():
        raise Problem(
            Message(
                "{file} is one state of a backup folder, and needs the rest of that folder.", file=str(archive.filename)
            )
        )
    for name in listed_names(archive):
        try:
            content = open(folder / name, "rb")  # noqa: SIM115
        except FileNotFoundError:
            continue
        yield name, content


def _unpack_files(archive: zipfile.ZipFile, home: Path, progress: Progress) -> None:
    folders = {home / "files"}
    for name, source in _stored_files(archive, progress):
        file = home / name
        file.parent.mkdir(parents=True, exist_ok=True)
        folders |= {file.parent, file.parent.parent}
        with source, open(file, "wb") as copy:
            sound = copy_and_hash(source, copy) == file.name[:64]
            copy.flush()
            os.fsync(copy.fileno())
        if not sound:
            file_moves.delete(file)
        progress.advanced()
    for folder in folders:
        flush_folder(folder)


def _unpack_settings(archive: zipfile.ZipFile, file: Path) -> None:
    if "settings.toml" not in archive.namelist() or file.exists():
        return
    # With its old database, the restored home would be the old library and not a copy.
    kept = re.sub(r"""(?im)^(?=[ \t]*["']?(?:shuying_)?database_url\b)""", "# ", decode(archive.read("settings.toml")))
    with create_private(partial := file.with_suffix(".part")) as stream:
        stream.write(kept.encode())
    file_moves.rename(partial, file)
    flush_folder(file.parent)


def _fill_tables(engine: Engine, archive: zipfile.ZipFile, revision: str, token: dict[str, str]) -> None:
    """In the backup's own format, which opening the library then migrates."""
    migrations.upgrade(engine, revision)
    with engine.execution_options(writing=True).begin() as connection:
        for table in saved_tables(connection):
            connection.execute(delete(table))
            rows = _rows(archive, table)
            while batch := list(itertools.islice(rows, BATCH)):
                connection.execute(insert(table), batch)
            if connection.dialect.name == "postgresql" and "key" in table.c:
                connection.execute(
                    text(f"SELECT setval(pg_get_serial_sequence('{table.name}', 'key'), max(key)) FROM {table.name}")
                )
        connection.execute(delete(Preference).where(Preference.name.in_([_TOKEN, binding.PREFERENCE])))
        connection.execute(insert(Preference).values(name=_TOKEN, value=token))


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
