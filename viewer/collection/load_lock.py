"""Lets one job at a time change the stored files, and sweeps away those that no item lists."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import ColumnElement, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from viewer import file_moves
from viewer.collection import recycle_bin
from viewer.collection.library import Library
from viewer.collection.models import Item, StoredFile
from viewer.deliveries.progress import Progress
from viewer.messages import Message, Problem

__all__: list[str] = []


def listed_files(session: Session, item_id: str, *conditions: ColumnElement[bool]) -> set[str]:
    """Gives the names of the stored files that the database lists for an item."""
    found = select(StoredFile.stored).join(Item).where(Item.id == item_id, *conditions)
    return {name for name in session.scalars(found) if name}


@contextlib.contextmanager
def sole_loader(library: Library, progress: Progress) -> Iterator[Path]:
    """Waits for any other load, tidies up after one that was killed, and gives a scratch folder."""
    lock, scratch = FileLock(library.home / "load.lock"), library.home / "unpacked"
    try:
        lock.acquire(blocking=False)
    except Timeout:
        progress.waiting_for_another_load()
        _wait_for(lock, progress)
    try:
        file_moves.discard_tree(scratch)
        sweep(library)
        yield scratch
    except BaseException:
        # Work that was cancelled leaves nothing staged.
        with contextlib.suppress(SQLAlchemyError):
            sweep(library)
        raise
    finally:
        file_moves.discard_tree(scratch)
        lock.release()


def _wait_for(lock: FileLock, progress: Progress) -> None:
    while not lock.is_locked:
        progress.advanced(0)  # Raises if the job has been cancelled.
        with contextlib.suppress(Timeout):
            lock.acquire(timeout=0.25)


def sweep(library: Library) -> None:
    """Deletes files that a load wrote but did not publish, and those whose time in the bin is up."""
    _purge_expired(library)
    for item_id in library.store.unswept():
        sweep_item(library, item_id)


def _purge_expired(library: Library) -> None:
    with library.reading() as session:
        expired = recycle_bin.expired(session)
    for version in expired:
        with library.writing() as session:
            recycle_bin.purge(session, library.store, version)


def sweep_item(library: Library, item_id: str) -> None:
    with library.reading() as session:
        listed = listed_files(session, item_id) | recycle_bin.binned_files(session, item_id)
    library.store.sweep(item_id, listed)


@contextlib.contextmanager
def holding_load_lock(library: Library) -> Iterator[None]:
    """Takes the lock for a short change, or raises `Problem`. A load would sweep away files that are not listed yet."""
    try:
        with FileLock(library.home / "load.lock", timeout=3):
            try:
                yield
            finally:
                sweep(library)
    except Timeout:
        raise Problem(Message("A load or a backup is under way. Please try again when it has finished.")) from None


def empty_expired_bin(library: Library) -> None:
    """Does nothing while a load is under way, since that empties it too."""
    with library.reading() as session:
        if not recycle_bin.expired(session):
            return
    with contextlib.suppress(Problem), holding_load_lock(library):
        pass
