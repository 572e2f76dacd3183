"""Lets one worker run each queue, and tells whether it has been asked to stop or has died."""

import contextlib
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

from filelock import FileLock, Timeout

from viewer import file_moves

__all__: list[str] = []

_was_interrupted = False
_markers: set[Path] = set()


def interrupt(*_: object) -> NoReturn:
    """The worker's signal handler. It leaves a note, since the exception alone can be lost.

    Python drops one that is raised in a finaliser, Huey one in a task, and a database driver turns it into an error.
    """
    global _was_interrupted
    _was_interrupted = True
    raise KeyboardInterrupt


def is_interrupted() -> bool:
    """Like the signal itself, this concerns only the main thread."""
    return _was_interrupted and threading.current_thread() is threading.main_thread()


def raise_if_interrupted() -> None:
    if is_interrupted():
        raise KeyboardInterrupt


@contextlib.contextmanager
def holding_worker_lock(lock_file: Path) -> Iterator[None]:
    """Holds the lock, beside a marker that only a worker which died leaves behind."""
    marker = lock_file.with_suffix(".running")
    with FileLock(lock_file).acquire(poll_interval=1):
        try:
            _markers.add(marker)
            with contextlib.suppress(OSError):
                marker.touch()
            yield
        finally:
            file_moves.delete(marker)
            _markers.discard(marker)


def remove_markers() -> None:
    """For a worker that was asked to stop, and must end without leaving `holding_worker_lock`."""
    for marker in _markers.copy():
        with contextlib.suppress(OSError):
            file_moves.delete(marker)


def worker_has_died(home: Path) -> bool:
    """Whether the last worker ended without being asked to, and no other has taken its place."""
    if not (home / "worker.running").exists():
        return False
    try:
        with FileLock(home / "worker.lock", blocking=False):
            return (home / "worker.running").exists()
    except Timeout:
        return False
