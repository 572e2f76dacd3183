"""Rendered pictures on disk. Any of them may be deleted at any time."""

import contextlib
import glob
import logging
import os
import threading
import time
import uuid
import zlib
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock

from viewer import file_moves

log = logging.getLogger(__name__)
# A picture's time of last use is kept no finer than this, to spare the disk a write for every reader.
_USE_SECONDS = 3600
_TRIM_TO = 0.8
# Of a JPEG, a PNG, and JSON: a text layer or a list of measured pages.
_ENDINGS = (b"\xff\xd9", b"IEND\xaeB`\x82", b'"]\n')


class Cache:
    def __init__(self, folder: Path, most_bytes: int) -> None:
        self.folder = folder
        self.most_bytes = most_bytes
        self._added = most_bytes  # So that the first write looks at what earlier runs left.
        self._trimming = threading.Lock()

    def path(self, key: str) -> Path:
        return self.folder / key[:2] / key

    def touch(self, key: str) -> Path | None:
        """The picture's file, if it is there, noted as used."""
        path = self.path(key)
        try:
            status = os.stat(path)
            if time.time() - status.st_mtime > _USE_SECONDS:
                os.utime(path)
        except OSError:
            return None
        return path if status.st_size else None

    def get(self, key: str) -> bytes | None:
        return self._read(key, whole=True)

    def _whole_file(self, key: str) -> Path | None:
        """As `touch`, for a file that is about to be sent unread."""
        return self.path(key) if self._read(key, whole=False) else None

    def _read(self, key: str, *, whole: bool) -> bytes | None:
        path = f"{self.folder}{os.sep}{key[:2]}{os.sep}{key}"
        try:
            with open(path, "rb", buffering=0) as stream:
                status = os.fstat(stream.fileno())
                start = data = stream.read(status.st_size if whole else 8)
                if not whole:
                    stream.seek(max(0, status.st_size - 16))
                    data = stream.read(16)
            if time.time() - status.st_mtime > _USE_SECONDS:
                os.utime(path)
        except OSError:
            return None
        # A power cut can leave a file without its end.
        is_whole_webp = start.startswith(b"RIFF") and int.from_bytes(start[4:8], "little") + 8 == status.st_size
        return data if is_whole_webp or data.endswith(_ENDINGS) else None

    def put(self, key: str, data: bytes) -> None:
        """Keeps a picture if it can: on a full disk, readers still get their pages."""
        target = self.path(key)
        partial = target.with_name(f"{uuid.uuid4().hex}.part")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(data)
            file_moves.rename(partial, target, file_moves.BRIEFLY)
        except OSError as error:
            log.warning("cannot write to the cache: %s", error)
            with contextlib.suppress(OSError):
                file_moves.delete(partial, file_moves.BRIEFLY)
        self._added += len(data)
        if self._added > self.most_bytes / 50 and not self._trimming.locked():
            self._added = 0
            threading.Thread(target=self.trim, daemon=True).start()

    @contextlib.contextmanager
    def making(self, key: str) -> Iterator[None]:
        """Waits while any thread or process makes this picture. Keys share a bounded number of lock files."""
        with contextlib.ExitStack() as held:
            with contextlib.suppress(OSError):
                lock = FileLock(self.folder / "locks" / f"{zlib.crc32(key.encode()) % 1024}")
                held.enter_context(lock.acquire(poll_interval=0.01))
            yield

    def _files(self) -> list[tuple[float, int, Path]]:
        files = []
        # Unlike Path.glob, this passes over a folder that is deleted meanwhile.
        for name in glob.iglob("??/*", root_dir=self.folder):
            with contextlib.suppress(OSError):
                status = (path := self.folder / name).stat()
                files.append((status.st_mtime, status.st_size, path))
        return files

    def size(self) -> int:
        return sum(size for _, size, _ in self._files())

    def trim(self) -> None:
        """Deletes the pictures that were used longest ago, once the cache nears its cap."""
        with self._trimming:
            files = self._files()
            total = sum(size for _, size, _ in files)
            if total <= self.most_bytes * 0.9:
                return
            for _, size, path in sorted(files):
                with contextlib.suppress(OSError):
                    file_moves.delete(path, file_moves.BRIEFLY)
                    total -= size
                if total <= self.most_bytes * _TRIM_TO:
                    break
