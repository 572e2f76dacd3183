"""An open home: its database, stored files and cache."""

import contextlib
import json
import math
import os
import re
import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from viewer.collection import binding, desk_settings, migrations, sqlite_safety
from viewer.collection.revision import Memo, raise_revision_on_writes
from viewer.collection.store import Store
from viewer.collection.upgrades import remeasure
from viewer.deliveries.findings import cause_of
from viewer.media.cache import Cache
from viewer.media.pictures import Pictures
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__ = ["DATABASE_FILE", "Library", "connect", "failure_cause"]

DATABASE_FILE = "library.sqlite3"
_UPGRADE_SECONDS = 15
_SETTINGS_SECONDS = 1
_NO_ROOM_BYTES = 1024**2
compact_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Library:
    def __init__(self, settings: Settings) -> None:
        """Makes a new home, or migrates an old one. Refuses a database that its files are not bound to."""
        self._settings, self._settings_read_at = settings, -math.inf
        self.home = settings.home
        # Hits by item are large answers, so fewer of them are kept.
        self._memo, self._totals = Memo(), Memo(100)
        self._on_close: list[Callable[[], None]] = []
        self.store = Store(self.home / "files")
        cache = Cache(self.home / "cache", settings.cache_mb * 1024**2)
        self.pictures = Pictures(cache, max(1, (os.cpu_count() or 2) // settings.workers))
        try:
            self.store.folder.mkdir(parents=True, exist_ok=True)
            self.engine = connect(settings)
            self._writer = _for_writing(self.engine)
            raise_revision_on_writes(self._writer)
            with FileLock(self.home / "binding.lock"):
                unbound = self._needs_binding()
                is_old = migrations.stored_revision(self.engine) not in (None, migrations.known_revisions()[-1])
                migrations.bring_up_to_date(self.engine, self.home)
                if unbound:
                    binding.bind(self.engine, self.store)
            self._read_desk_settings()
            if is_old:
                # Enough for a small library. The worker and `shuying warm` do the rest.
                remeasure(self, _UPGRADE_SECONDS)
        except (OSError, SQLAlchemyError, ImportError) as error:
            message = Message(
                "The library in {home} cannot be opened: {cause}.", home=str(self.home), cause=failure_cause(error)
            )
            raise Problem(message) from error

    @property
    def settings(self) -> Settings:
        """With the desk's values, as they were a second ago at most."""
        if time.monotonic() - self._settings_read_at > _SETTINGS_SECONDS:
            with contextlib.suppress(SQLAlchemyError):  # The page that says the database is away needs them too.
                self._read_desk_settings()
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._settings, self._settings_read_at = settings, -math.inf

    def _read_desk_settings(self, session: Session | None = None) -> None:
        # First, so that other threads go on with the values that they have.
        self._settings_read_at = time.monotonic()
        with contextlib.nullcontext(session) if session else self.reading() as reader:
            self._settings = desk_settings.with_desk_values(self._settings, desk_settings.stored_texts(reader))

    def _needs_binding(self) -> bool:
        return binding.needs_binding(self.engine, self.store)

    def reading(self) -> Session:
        """A session that sees one state of the library from its first query to its last."""
        return Session(self.engine, expire_on_commit=False, info={"memo": self._memo, "totals": self._totals})

    @contextlib.contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction: all of it is kept, or none."""
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session
        if self.engine.dialect.name == "sqlite" and sqlite_safety.has_wal_reset_bug():
            sqlite_safety.checkpoint_alone(str(self.engine.url.database))

    def close(self) -> None:
        for finish in self._on_close:
            finish()
        self.pictures.close()
        self.engine.dispose()


class ReboundLibrary(Library):
    """Opens with a new binding, whatever its files were bound to."""

    def _needs_binding(self) -> bool:
        return True


def failure_cause(error: Exception) -> Message:
    if isinstance(error, OSError):
        return cause_of(error)
    if isinstance(error, MemoryError):
        return Message("the computer ran out of memory")
    # The driver's own words, without the statement and its values.
    if isinstance(error, ImportError):
        return Message("its driver is not installed. For PostgreSQL, install Shuying with the extra [postgresql]")
    text = str(getattr(error, "orig", error)).strip()
    if "disk is full" in text or "No space left" in text:
        return Message("the disk is full")
    if "malformed" in text or "not a database" in text:
        return Message("the database is damaged")
    if "database is locked" in text:
        return Message("the database was busy for too long")
    return Message("the system reported “{cause}”", cause=text)


def disk_is_full(library: Library, error: Exception) -> bool:
    """Says whether that is why the library's own files or database failed. SQLite may report only an I/O error."""
    if isinstance(error, SQLAlchemyError) and re.search("disk is full|No space left", str(getattr(error, "orig", ""))):
        return True
    with contextlib.suppress(OSError):
        return shutil.disk_usage(library.home).free < _NO_ROOM_BYTES
    return False


def own_disk_is_full(library: Library) -> Message:
    return Message(
        "The library's own disk is full, so this was not done. Make room on it, such as by deleting the folder "
        "{cache}, and try again.",
        cache=str(library.home / "cache"),
    )


def connect(settings: Settings) -> Engine:
    url = make_url(settings.database_url or URL.create("sqlite", database=str(settings.home / DATABASE_FILE)))
    options: dict[str, Any] = {"json_serializer": compact_json, "pool_size": 8}
    if url.get_backend_name() == "sqlite":
        sqlite_safety.refuse_network_drive(Path(url.database or "").absolute())
        engine = create_engine(url, max_overflow=100, **options)
        event.listen(engine, "connect", _prepare_sqlite)
        event.listen(engine, "begin", _begin_sqlite)
        return engine
    if url.drivername in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+psycopg")
    # A query's best plan depends on the words searched for, so none is prepared for all of them.
    arguments = {"client_encoding": "utf8", "prepare_threshold": None} if url.get_driver_name() == "psycopg" else {}
    engine = create_engine(
        url, max_overflow=8, pool_pre_ping=True, isolation_level="REPEATABLE READ", connect_args=arguments, **options
    )
    event.listen(engine, "connect", _prepare_postgresql)
    with engine.connect() as connection:
        if connection.exec_driver_sql("SHOW server_encoding").scalar() != "UTF8":
            raise Problem(Message("The database {name} must be created with ENCODING 'UTF8'.", name=url.database or ""))
    return engine


def _for_writing(engine: Engine) -> Engine:
    if engine.dialect.name == "sqlite":
        return engine.execution_options(writing=True)
    return engine.execution_options(isolation_level="READ COMMITTED")


def _prepare_postgresql(connection: Any, _: Any) -> None:
    # With less, the index's map of a common word's hits becomes one of whole pages, each of which is checked again.
    # Compiling a query takes longer than any of ours runs.
    connection.cursor().execute("SET work_mem = '128MB'; SET jit = off")
    connection.commit()


def _prepare_sqlite(connection: Any, _: Any) -> None:
    # The driver would begin transactions late, and not at all for reads or schema changes.
    connection.isolation_level = None
    # A page of Chinese text is over half of the default 4 KB, which would leave the other half empty.
    for pragma in (
        "page_size = 16384",
        "busy_timeout = 60000",
        "journal_mode = WAL",
        "synchronous = FULL",
        "foreign_keys = ON",
        f"journal_size_limit = {sqlite_safety.MAX_WAL_BYTES}",
        *(["wal_autocheckpoint = 0"] if sqlite_safety.has_wal_reset_bug() else []),
    ):
        connection.execute(f"PRAGMA {pragma}")


def _begin_sqlite(connection: Connection) -> None:
    # A transaction that reads first and writes later fails at once, instead of waiting, if another wrote between.
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writing") else "BEGIN")
