"""Renames and deletes files, trying again while another program holds one, as an antivirus does on Windows."""

import contextlib
import functools
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path

__all__: list[str] = []

_PATIENT_SECONDS = 5
# For a reader's thread, and for what can as well be done another time.
BRIEFLY = 0.1


def _patiently(change: Callable[[], object], seconds: float) -> None:
    deadline, pause = time.monotonic() + seconds, 0.01
    while True:
        try:
            change()
            return
        except PermissionError:  # Windows' "access denied" and "sharing violation".
            if time.monotonic() + pause > deadline:
                raise
            time.sleep(pause)
            pause = min(pause * 2, 0.5)


def rename(source: Path | str, target: Path | str, seconds: float = _PATIENT_SECONDS) -> None:
    """Replaces any file that is at `target`."""
    _patiently(lambda: os.replace(source, target), seconds)


def delete(file: Path, seconds: float = _PATIENT_SECONDS) -> None:
    """Does nothing if it is not there."""
    with contextlib.suppress(FileNotFoundError):
        _patiently(lambda: os.unlink(file), seconds)


def delete_empty_folder(folder: Path) -> None:
    _patiently(folder.rmdir, _PATIENT_SECONDS)


def delete_tree(folder: Path) -> None:
    _patiently(functools.partial(shutil.rmtree, folder), _PATIENT_SECONDS)


def discard_tree(folder: Path) -> None:
    """Deletes as much of a scratch folder as it can, and never fails."""
    try:
        delete_tree(folder)
    except OSError:
        shutil.rmtree(folder, ignore_errors=True)
