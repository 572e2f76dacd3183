"""Ties `files/` to the one database that lists its files, so that neither is ever used with another.

The database keeps a random id. `files/` keeps the same id, after the database's name, as the name of an empty folder:
that is made in one step, and travels with the files if they are moved to another disk.
"""

import logging
import re
import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Engine, delete, insert, inspect, select

from viewer import file_moves
from viewer.collection.models import Item, StoredFile
from viewer.collection.preferences import Preference
from viewer.collection.store import Store, flush_folder
from viewer.messages import Message, Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
PREFERENCE = "binding"
RESTORE_MARKER = "restoring-"
_MARKER = "bound-to-"


@dataclass(frozen=True)
class Agreement:
    """How far the item folders in `files/` and the database's items are the same."""

    known: int
    unknown: int
    absent: int

    def in_words(self) -> Message:
        return Message(
            "Items in both: {known:,}. In the folder only: {unknown:,}. In the database only: {absent:,}.",
            known=self.known,
            unknown=self.unknown,
            absent=self.absent,
        )


def database_name(engine: Engine) -> str:
    """Without the user, the password or the host."""
    name = engine.url.database or ""
    return Path(name).name if engine.dialect.name == "sqlite" else f"{engine.dialect.name}-{name}"


def database_exists(engine: Engine) -> bool:
    """Connecting would create SQLite's file, and a refusal must leave nothing behind."""
    return engine.dialect.name != "sqlite" or Path(engine.url.database or "").exists()


def has_table(engine: Engine, name: str) -> bool:
    return database_exists(engine) and inspect(engine).has_table(name)


def stored_preference(engine: Engine, name: str) -> dict[str, Any]:
    if not has_table(engine, "preferences"):
        return {}
    with engine.connect() as connection:
        return connection.scalar(select(Preference.value).where(Preference.name == name)) or {}


def refuse_unfinished_restore(store: Store) -> None:
    if any(store.folder.glob(f"{RESTORE_MARKER}*")):
        raise Problem(
            Message(
                "A restore into {home} has not finished. If it is no longer running, run `shuying restore` again.",
                home=str(store.folder.parent),
            )
        )


def needs_binding(engine: Engine, store: Store) -> bool:
    """Raises `Problem` if the files and the database do not belong together. Writes nothing."""
    refuse_unfinished_restore(store)
    if is_bound(engine, store):
        return False
    found = compare(engine, store)
    if not found.known and (found.absent or stored_preference(engine, PREFERENCE).get("marked")):
        raise Problem(
            Message(
                "The database {database} belongs to other files than those in {folder}. Nothing was changed. Check "
                "SHUYING_HOME, and that the disk with the library's files is attached. If the files are lost, "
                "`shuying bind` lets the deliveries be loaded again.",
                database=database_name(engine),
                folder=str(store.folder),
            )
        )
    if found.unknown and found.unknown >= found.known:
        raise Problem(
            Message(
                "{folder} holds the files of {count:item|items} that the database {database} does not know. Nothing "
                "was changed. Check SHUYING_DATABASE_URL and settings.toml. If this is the right database, run "
                "`shuying bind`.",
                folder=str(store.folder),
                count=found.unknown,
                database=database_name(engine),
            )
        )
    if found.unknown:
        log.warning("%s is not bound to its database. %s `shuying bind` binds it.", store.folder, found.in_words())
    return not found.unknown


def is_bound(engine: Engine, store: Store) -> bool:
    """False if the files are bound to no database. Raises `Problem` if they are bound to another."""
    own = stored_preference(engine, PREFERENCE).get("id")
    markers = [marker.name.removeprefix(_MARKER).rpartition("-") for marker in store.folder.glob(f"{_MARKER}*")]
    if markers and own not in [marked for _, _, marked in markers]:
        raise Problem(
            Message(
                "{folder} belongs to the database {theirs}, and this command was given another ({database}). Nothing "
                "was changed. Set SHUYING_DATABASE_URL as the server has it, best in settings.toml. If the database "
                "was replaced on purpose, run `shuying bind`.",
                folder=str(store.folder),
                theirs=markers[0][0],
                database=database_name(engine),
            )
        )
    return bool(markers)


def compare(engine: Engine, store: Store) -> Agreement:
    """A folder is known if the database lists a file that is in it. One that a killed load left counts for neither."""
    folders = {folder for folder in store.folder.glob("??/*") if folder.is_dir() and any(folder.iterdir())}
    known: set[Path] = set()
    listed: set[Path] = set()
    if has_table(engine, "files"):
        with engine.connect() as connection:
            for key, item_id in connection.execute(select(Item.key, Item.id)).all():
                folder = store.folder_of(item_id)
                query = select(StoredFile.stored).where(StoredFile.item_key == key, StoredFile.stored.is_not(None))
                if names := set(connection.scalars(query)):
                    listed.add(folder)
                if folder in folders and any(file.name in names for file in folder.iterdir()):
                    known.add(folder)
    unswept = {store.folder_of(item_id) for item_id in store.unswept()}
    return Agreement(len(known), len(folders - known - unswept), len(listed - known))


def bind(engine: Engine, store: Store) -> None:
    """Gives both a new id. If it is cut short they are unbound or bound, and never at odds."""
    for marker in list(store.folder.glob(f"{_MARKER}*")):
        file_moves.delete_empty_folder(marker)
    store._empty_journals()  # They may name files that another database listed.
    new_id, name = secrets.token_hex(8), re.sub(r"[^\w.-]", "_", database_name(engine))[:60]
    _put(engine, {"id": new_id})
    (store.folder / f"{_MARKER}{name}-{new_id}").mkdir()
    flush_folder(store.folder)
    _put(engine, {"id": new_id, "marked": True})


def _put(engine: Engine, value: dict[str, Any]) -> None:
    with engine.execution_options(writing=True).begin() as connection:
        connection.execute(delete(Preference).where(Preference.name == PREFERENCE))
        connection.execute(insert(Preference).values(name=PREFERENCE, value=value))
