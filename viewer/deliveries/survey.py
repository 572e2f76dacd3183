"""Walks a disk, passing over what operating systems leave on it."""

import contextlib
import hashlib
import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from viewer.deliveries.findings import Finding, cause_of
from viewer.messages import Message, Problem

__all__ = [
    "MOST_DEPTH",
    "Folder",
    "file_stamp",
    "files_in",
    "folder_stamps",
    "is_litter",
    "is_safe_id",
    "plain",
    "problem_unless_gone",
    "read_limited",
    "walk",
]  # fmt: skip

MOST_DEPTH = 40
_LITTER = {
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    "__macosx",
    "$recycle.bin",
    "recycler",
    "system volume information",
    "lost+found",
    "@eadir",
}
RECORD_SUFFIXES = (".iso", ".mrc", ".marc", ".iso.txt")
# Holds cuttings of characters that could not be typed, under the names of real pages.
CUTTINGS = "〓"


class Folder(NamedTuple):
    path: Path
    files: list[str]


def is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def plain(name: str) -> str:
    """A file or folder name without differences of width, case or padding."""
    return unicodedata.normalize("NFKC", name).strip().lower()


def is_safe_id(text: str) -> bool:
    """Whether `text` can stand in an address and a folder name as it is."""
    return bool(re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}", text)) and not text.endswith(".")


def walk(root: Path, findings: list[Finding], *, with_cuttings: bool = False) -> Iterator[Folder]:
    """Each folder under `root`, in order of name."""
    waiting = [(root, 0)]
    while waiting:
        path, depth = waiting.pop()
        try:
            if depth > MOST_DEPTH:
                raise Problem(Message("it is more than {depth} folders deep", depth=MOST_DEPTH))
            files, folders = _list(path, root, findings)
        except (OSError, Problem) as error:
            message = Message("This folder was not read: {cause}.", cause=cause_of(error))
            findings.append(Finding("error", "folder-unreadable", message, file=path))
            continue
        yield Folder(path, files)
        waiting += [(path / name, depth + 1) for name in reversed(folders) if with_cuttings or CUTTINGS not in name]


def files_in(folder: Path, root: Path) -> list[Path]:
    """The files that `walk` gives for one folder."""
    return [folder / name for name in _list(folder, root, [])[0]]


def _list(folder: Path, root: Path, findings: list[Finding]) -> tuple[list[str], list[str]]:
    files, folders = [], []
    with os.scandir(folder) as entries:
        for entry in entries:
            if is_litter(entry.name):
                continue
            # A link could make the library publish any file on the server.
            if entry.is_symlink() and not Path(os.path.realpath(entry)).is_relative_to(os.path.realpath(root)):
                message = Message("This link leads out of the delivery, and was not followed.")
                findings.append(Finding("warning", "link-outside", message, file=Path(entry.path)))
            elif entry.is_dir(follow_symlinks=False):
                folders.append(entry.name)
            elif entry.is_file():
                files.append(entry.name)
            else:
                message = Message("This was passed over: it is a link to a folder or to nothing, or is not a file.")
                findings.append(Finding("note", "passed-over", message, file=Path(entry.path)))
    return sorted(files), sorted(folders)


def file_stamp(file: Path | str) -> str:
    """Gives a mark that changes whenever a file does."""
    try:
        status = os.stat(file)
    except OSError:
        return "absent"
    # The change time shows a corrected file that was given its old size and date.
    return f"{status.st_size:x}.{status.st_mtime_ns:x}.{status.st_ctime_ns:x}"


def folder_stamps(top: Path) -> dict[str, str]:
    """Gives, for a file or for each folder under `top`, a mark that changes whenever one of its files does."""
    stamps = {}
    for folder in walk(top, [], with_cuttings=True) if top.is_dir() else [Folder(top.parent, [top.name])]:
        seen = ascii([(name, file_stamp(folder.path / name)) for name in folder.files])
        name = (folder.path.relative_to(top.parent) if top.is_dir() else Path(top.name)).as_posix()
        stamps[name.encode(errors="replace").decode()] = hashlib.sha256(seen.encode()).hexdigest()[:16]
    return stamps


def read_limited(file: Path, most_bytes: int) -> bytes:
    with open(file, "rb", buffering=0) as stream:
        if os.fstat(stream.fileno()).st_size > most_bytes:
            raise Problem(Message("it is larger than {megabytes:,} MB", megabytes=most_bytes // 1024**2))
        return stream.readall()


@contextlib.contextmanager
def problem_unless_gone(file: Path) -> Iterator[None]:
    """One file that will not open is a `Problem`; a disk that has gone is an `OSError`, and stops the item."""
    try:
        yield
    except OSError as error:
        os.listdir(file.parent)
        raise Problem(cause_of(error)) from None
