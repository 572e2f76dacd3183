"""Compares every stored file with its SHA-256, once the database has been found sound."""

import contextlib
from typing import Any

from sqlalchemy import func, select, update
from sqlalchemy.exc import SQLAlchemyError

from viewer.collection import preferences, recycle_bin
from viewer.collection.integrity import DAMAGED, is_database_sound
from viewer.collection.library import DATABASE_FILE, Library
from viewer.collection.load_lock import sole_loader
from viewer.collection.models import Item, StoredFile, now
from viewer.collection.store import sha256_of
from viewer.deliveries.progress import Progress
from viewer.messages import Message

__all__ = ["FAULTS", "check_fixity"]

FAULTS = {
    "missing": Message("missing"),
    "changed": Message("changed"),
    "unexpected": Message("unexpected"),
    "damaged": Message("damaged"),
}
_MOST_KEPT = 200


def check_fixity(library: Library, progress: Progress) -> dict[str, Any]:
    """The number of `files`, and the `faults`: each a kind, an item, the delivered name and the path in the home."""
    store, faults = library.store, []
    if not is_database_sound(library):
        return _of_damaged_database(library)
    with sole_loader(library, progress):
        with library.reading() as session:
            # The folder of a deleted item stays while it is in the bin.
            keys = dict.fromkeys(recycle_bin.binned_ids(session), 0)
            keys |= dict(session.execute(select(Item.id, Item.key)).all())
            total = session.scalar(select(func.count(StoredFile.stored))) or 0
        progress.started(total)
        for item_id, key in keys.items():
            progress.working_on(item_id)
            faults += _check_item(library, key, item_id, progress)
        known = {store.folder_of(item_id) for item_id in keys} | {store.markers}
        strangers = [
            path
            for shard in store.folder.iterdir()
            if shard not in known
            for path in (shard.iterdir() if shard.is_dir() else [shard])
            if path not in known
        ]
        faults += [
            ("unexpected", "", "", file)
            for path in strangers
            for file in ([path] if path.is_file() else path.rglob("*"))
            if file.is_file()
        ]
    listed = [
        [*fault[:3], fault[3].relative_to(library.home).as_posix().encode(errors="replace").decode()]
        for fault in faults
    ]
    result = {"time": now().isoformat(), "files": total, "count": len(listed), "faults": listed}
    with library.writing() as session:
        preferences.put(session, "fixity", result | {"faults": listed[:_MOST_KEPT]})
    return result


def _of_damaged_database(library: Library) -> dict[str, Any]:
    """Its list of files cannot be trusted, so none is checked."""
    result = {"time": now().isoformat(), "files": 0, "count": 1, "faults": [["damaged", "", "", DATABASE_FILE]]}
    with contextlib.suppress(SQLAlchemyError), library.writing() as session:
        preferences.put(session, "fixity", result)
    return result


def how_to_clear(result: dict[str, Any]) -> Message:
    if any(fault[0] == "damaged" for fault in result["faults"]):
        return DAMAGED
    return Message(
        "Load the deliveries of these items again, which mends their files, and move away any file that is "
        "unexpected. Then check the stored files again, which clears this warning."
    )


def _check_item(library: Library, key: int, item_id: str, progress: Progress) -> list[tuple[str, str, str, Any]]:
    folder, faults = library.store.folder_of(item_id), []
    with library.reading() as session:
        rows = session.execute(select(StoredFile.stored, StoredFile.name).where(StoredFile.item_key == key)).all()
        binned = recycle_bin.binned_files(session, item_id)
    names = dict.fromkeys(sorted(binned), "") | {stored: name for stored, name in rows if stored}
    for stored, name in names.items():
        progress.advanced()
        try:
            fault = None if sha256_of(folder / stored) == stored[:64] else "changed"
        except OSError:
            fault = "changed" if (folder / stored).exists() else "missing"
        if fault:
            faults.append((fault, item_id, name, folder / stored))
    if faults:
        # Decay leaves a file's size and times alone, so the next load must be told not to trust them.
        with library.writing() as session:
            spoilt = StoredFile.stored.in_([path.name for *_, path in faults])
            session.execute(update(StoredFile).where(StoredFile.item_key == key, spoilt).values(stamp=""))
    return faults + [("unexpected", item_id, "", file) for file in sorted(folder.glob("*")) if file.name not in names]
