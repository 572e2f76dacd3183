"""The folders and disks on the server that staff may take material from."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from viewer.collection.machine import attached_disks
from viewer.deliveries.survey import is_litter
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.context import library
from viewer.web.errors import Refusal

__all__: list[str] = []

_MOST_ENTRIES = 500


def _readable_folders() -> list[Path]:
    settings = library().settings
    return list(dict.fromkeys([*settings.load_folders, *(attached_disks() if settings.removable_disks else [])]))


def _allowed(text: str, folders: list[Path] | None = None) -> Path | None:
    """The real path, links resolved, if it lies within a folder that the setting allows."""
    with contextlib.suppress(OSError, ValueError, RuntimeError):
        path = Path(text).resolve()
        if text and any(path.is_relative_to(folder.resolve()) for folder in folders or _readable_folders()):
            return path
    return None


def chosen_path(text: str) -> Path:
    if path := _allowed(text):
        return path
    raise Refusal(
        403,
        Message("That folder may not be read, or its disk has been unplugged."),
        Message("That request cannot be answered"),
    )


def browsing(is_offered: Callable[[Path], bool]) -> dict[str, Any]:
    """Gives what its template shows of `?folder=`: its folders, and the files that are offered."""
    folder = chosen_path(arguments.text("folder")) if arguments.text("folder") else None
    entries = roots = _readable_folders()
    if folder:
        entries = []
        with contextlib.suppress(OSError):
            wanted = (path for path in folder.iterdir() if not is_litter(path.name) and path.name.isprintable())
            entries = sorted(
                (path for path in wanted if (path.is_dir() or is_offered(path)) and _allowed(str(path), roots)),
                key=lambda path: (path.is_file(), path),
            )
    return {
        "folder": folder,
        "above": folder and folder.parent != folder and _allowed(str(folder.parent)),
        "entries": entries[:_MOST_ENTRIES],
        "removable_disks": library().settings.removable_disks,
    }
