"""Checks the database's own structure."""

from sqlalchemy.exc import DatabaseError

from viewer.collection.library import Library
from viewer.messages import Message, Problem

__all__: list[str] = []

DAMAGED = Message(
    "The database is damaged. No backup is made of it, so that the last sound one stays. Check the disk, and restore "
    "that backup into a new home."
)


def is_database_sound(library: Library) -> bool:
    """Reads all of an SQLite database and its indexes. PostgreSQL checks each page itself, as it is read."""
    if library.engine.dialect.name != "sqlite":
        return True
    try:
        with library.engine.connect() as connection:
            connection.invalidate()  # A new one has no pages in memory from before the damage.
            return bool(connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar() == "ok")
    except DatabaseError as error:
        if getattr(error.orig, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            return False
        raise


def refuse_damaged_database(library: Library) -> None:
    if not is_database_sound(library):
        raise Problem(DAMAGED)
