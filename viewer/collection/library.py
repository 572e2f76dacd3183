"""An open home: its database, stored files and cache."""

import contextlib
import functools
import json
import os
from collections.abc import Iterator
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from viewer.collection import migrations
from viewer.collection.store import Store
from viewer.deliveries.findings import cause_of
from viewer.media.cache import Cache
from viewer.media.pictures import Pictures
from viewer.messages import Message, Problem
from viewer.settings import Settings

DATABASE_FILE = "library.sqlite3"


class Library:
    def __init__(self, settings: Settings) -> None:
        """Makes the home if it is new, and migrates it if it is old."""
        self.settings = settings
        self.home = settings.home
        self.store = Store(self.home / "files")
        cache = Cache(self.home / "cache", settings.cache_mb * 1024**2)
        self.pictures = Pictures(cache, max(1, (os.cpu_count() or 2) // settings.workers))
        try:
            self.store.folder.mkdir(parents=True, exist_ok=True)
            self.engine = _connect(
                settings.database_url or URL.create("sqlite", database=str(self.home / DATABASE_FILE))
            )
            migrations.bring_up_to_date(self.engine, self.home)
        except (OSError, SQLAlchemyError, ImportError) as error:
            message = Message(
                "The library in {home} cannot be opened: {cause}.", home=str(self.home), cause=failure_cause(error)
            )
            raise Problem(message) from error

    def reading(self) -> Session:
        """A session that sees one state of the library from its first query to its last."""
        return Session(self.engine, expire_on_commit=False)

    @contextlib.contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction: all of it is kept, or none."""
        with Session(self.engine.execution_options(writing=True), expire_on_commit=False) as session, session.begin():
            yield session

    def close(self) -> None:
        self.pictures.close()
        self.engine.dispose()


def failure_cause(error: Exception) -> Message:
    if isinstance(error, OSError):
        return cause_of(error)
    # The driver's own words, without the statement and its values.
    text = str(getattr(error, "orig", error)).strip()
    if "disk is full" in text or "No space left" in text:
        return Message("the disk is full")
    return Message("the system reported “{cause}”", cause=text)


def _connect(url: str | URL) -> Engine:
    to_json = functools.partial(json.dumps, ensure_ascii=False, separators=(",", ":"))
    engine = create_engine(url, json_serializer=to_json, pool_size=8, max_overflow=24)
    if engine.dialect.name == "sqlite":
        event.listen(engine, "connect", _prepare_sqlite)
        event.listen(engine, "begin", _begin_sqlite)
    return engine


def _prepare_sqlite(connection: Any, _: Any) -> None:
    # The driver would begin transactions late, and not at all for reads or schema changes.
    connection.isolation_level = None
    for pragma in ("busy_timeout = 60000", "journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin_sqlite(connection: Connection) -> None:
    # A transaction that reads first and writes later fails at once, instead of waiting, if another wrote between.
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writing") else "BEGIN")
