"""`files/`: a folder for each item, whose files are named by their SHA-256 and so never change.

New files are written beside the old ones, and one transaction switches readers over. Each item that is being changed
has a journal, which names the files that were staged for it and those that it is about to lose. A sweep deletes only
what the journal names and the database does not list, so a file that this database never knew is never deleted.
"""

import contextlib
import ctypes
import hashlib
import os
import re
import sys
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from viewer import file_moves
from viewer.media.page_references import split_reference

_FLUSHERS, _MANY_FILES = 8, 200
_SCRATCH_FILE = re.compile(r"[0-9a-f]{32}\.part")


def sha256_of(file: Path) -> str:
    with open(file, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _flush_file(file: Path | str) -> None:
    with open(file, "r+b", buffering=0) as stream:
        os.fsync(stream.fileno())


def _flush_file_system(folder: Path) -> bool:
    """Flushes all of a folder's file system in one call. False where that is not known to be as safe as `fsync`."""
    # Before 5.8, Linux does not say if a write failed. FUSE and some network file systems ignore the call.
    if sys.platform != "linux" or tuple(map(int, re.findall(r"\d+", os.uname().release)[:2])) < (5, 8):
        return False
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        # Those have no block device, which shows as the major number 0.
        if not os.major(os.fstat(descriptor).st_dev):
            return False
        # An error may be another file's, so each of ours is then asked in turn.
        return bool(ctypes.CDLL(None).syncfs(descriptor) == 0)
    finally:
        os.close(descriptor)


def flush_folder(folder: Path) -> None:
    """Makes the names in a folder survive a power cut. Windows has no such call, and needs none."""
    if os.name != "nt":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.markers = folder / "unswept"

    def folder_of(self, item_id: str) -> Path:
        # The digest spreads the folders out, and keeps apart ids that differ only in case.
        digest = hashlib.sha256(item_id.encode()).hexdigest()
        return self.folder / digest[:2] / f"{digest[2:8]}-{item_id}"

    def path(self, item_id: str, stored: str) -> Path:
        return self.folder_of(item_id) / split_reference(stored)[0]

    def unswept(self) -> list[str]:
        """The items whose last load was interrupted."""
        return [marker.name.partition("-")[2] for marker in self.markers.glob("*")]

    def mark(self, item_id: str, names: Collection[str] = ()) -> None:
        """Starts the item's journal, and adds `names` that the database lists now and may be about to drop."""
        self.markers.mkdir(exist_ok=True)
        _add_to_journal(self._journal(item_id), names)
        if names:
            _flush_file(self._journal(item_id))
        flush_folder(self.markers)

    def sweep(self, item_id: str, keep: Collection[str]) -> None:
        folder = self.folder_of(item_id)
        # Windows cannot delete a file that is being served; the journal then stays for the next load.
        with contextlib.suppress(OSError):
            named = set(self._journal(item_id).read_text("ascii", "replace").split())
            for name in os.listdir(folder) if folder.exists() else ():
                if (name in named and name not in keep) or _SCRATCH_FILE.fullmatch(name):
                    file_moves.delete(folder / name)
            if folder.exists() and not any(folder.iterdir()):
                file_moves.delete_empty_folder(folder)
            file_moves.delete(self._journal(item_id))

    def _empty_journals(self) -> None:
        for journal in self.markers.glob("*"):
            journal.write_bytes(b"")

    def _journal(self, item_id: str) -> Path:
        return self.markers / self.folder_of(item_id).name


def _add_to_journal(journal: Path, names: Collection[str]) -> None:
    # Each name begins its own line, in case the last was cut short.
    with open(journal, "ab") as stream:
        stream.write("".join(f"\n{name}" for name in names).encode("ascii"))


class Shelf:
    """Adds files to one item's folder."""

    def __init__(self, store: Store, item_id: str) -> None:
        self.folder = store.folder_of(item_id)
        self.touched = False
        self._added: set[str] = set()
        self._unflushed: list[str] = []
        self._journal = store._journal(item_id)
        self._store, self._item_id = store, item_id

    def touch(self) -> None:
        if not self.touched:
            self.touched = True
            self._store.mark(self._item_id)
            self.folder.mkdir(parents=True, exist_ok=True)

    def add_bytes(self, data: bytes, suffix: str, sha256: str | None = None) -> str:
        name = (sha256 or hashlib.sha256(data).hexdigest()) + suffix
        if name in self._added:  # Blank pages often have the same text.
            return name
        self._added.add(name)
        partial = self._scratch_name()
        with open(partial, "wb") as stream:
            stream.write(data)
        self._name(partial, name)
        return name

    def add_copy(self, source: Path, suffix: str, progress: Callable[[float], None] = lambda _: None) -> str:
        """A piece at a time, so that memory does not grow with the file. `progress` hears the share that is done."""
        partial, digest, size = self.scratch_file(), hashlib.sha256(), source.stat().st_size
        with open(source, "rb") as original, open(partial, "wb") as copy:
            while piece := original.read(1024**2):
                digest.update(piece)
                copy.write(piece)
                progress(min(1, original.tell() / max(size, 1)))
        return self.adopt(partial, suffix, digest.hexdigest())

    def adopt(self, partial: Path, suffix: str, sha256: str | None = None) -> str:
        """Keeps a scratch file that has been written."""
        name = (sha256 or sha256_of(partial)) + suffix
        if name not in self._added:
            self._added.add(name)
            self._name(str(partial), name)
        return name

    def size_of(self, name: str) -> int:
        return os.stat(self._path(name)).st_size

    def scratch_file(self) -> Path:
        """A place to write. Whatever is left there goes in the sweep."""
        return Path(self._scratch_name())

    def _scratch_name(self) -> str:
        self.touch()
        return self._path(f"{os.urandom(16).hex()}.part")

    def _path(self, name: str) -> str:
        """A plain string, since making a `Path` costs more than writing a page's text."""
        return f"{self.folder}{os.sep}{name}"

    def _name(self, partial: str, name: str) -> None:
        # A file that readers already have is replaced only by one that is safely on disk. New ones wait for `flush`.
        if os.path.exists(path := self._path(name)):
            _flush_file(partial)
        else:
            _add_to_journal(self._journal, [name])
            self._unflushed.append(path)
        try:
            file_moves.rename(partial, path)
        except PermissionError:
            # On Windows, the same file may be there already and open for a reader.
            if sha256_of(self.folder / name) != name[:64]:
                raise

    def flush(self) -> None:
        """Before the files are published. Flushed side by side, they share the file system's commits."""
        if len(self._unflushed) < _MANY_FILES or not _flush_file_system(self.folder):
            with ThreadPoolExecutor(_FLUSHERS) as pool:
                list(pool.map(_flush_file, self._unflushed))
        self._unflushed.clear()
        if self.touched:
            for folder in (self.folder, self.folder.parent, self._store.folder):
                flush_folder(folder)
