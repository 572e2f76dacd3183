"""Pages that a reader's search has opened, which are recognised first.

Each is an empty file, because a reader's request never writes to the database.
"""

import contextlib
import os
from pathlib import Path

from viewer import file_moves

__all__: list[str] = []

_MAX_WAITING = 200


def _folder(home: Path) -> Path:
    return home / "ocr-wanted"


def want(home: Path, item_key: int, page: str) -> None:
    with contextlib.suppress(OSError):
        _folder(home).mkdir(exist_ok=True)
        if len(os.listdir(_folder(home))) < _MAX_WAITING:
            (_folder(home) / f"{item_key}-{page}").touch()


def take_wanted(home: Path) -> tuple[int, str] | None:
    """Gives the latest, since the reader of an earlier one may have turned on."""
    with contextlib.suppress(OSError, ValueError):
        file = max(_folder(home).iterdir(), key=os.path.getmtime)
        file_moves.delete(file)
        key, _, page = file.name.partition("-")
        return int(key), page
    return None
