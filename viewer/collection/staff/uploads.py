"""An upload that comes in pieces, and goes on from where a dropped connection left it."""

import contextlib
import hashlib
import re
import shutil
import time
import uuid
from pathlib import Path

from filelock import FileLock

from viewer import file_moves
from viewer.deliveries.findings import cause_of
from viewer.messages import Message, Problem

__all__: list[str] = []

PIECE_BYTES = 8 * 1024**2
_KEPT_SECONDS = 7 * 24 * 3600


class Upload:
    """Known by who sends it and by what the browser says of the file, so choosing the file again resumes it."""

    def __init__(self, uploads: Path, who: str, name: str, size: int, fingerprint: str) -> None:
        self._uploads, self.name, self.size = uploads, name, size
        digest = hashlib.sha256(repr((who, name, size, fingerprint)).encode()).hexdigest()[:32]
        self._file = uploads / "unfinished" / digest

    def received(self) -> int:
        return self._file.stat().st_size if self._file.exists() else 0

    def add(self, offset: int, piece: bytes) -> Path | None:
        """Takes a piece that goes on from what has come, and ignores any other. Returns the file once it is whole."""
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self._uploads / "unfinished.lock"):
                if not self._file.exists():
                    self._make_room()
                if offset == self.received() and offset + len(piece) <= self.size:
                    with open(self._file, "ab") as stream:
                        stream.write(piece)
                if self.received() < self.size:
                    return None
                (folder := self._uploads / uuid.uuid4().hex).mkdir()
                file_moves.rename(self._file, folder / self.name)
                return folder / self.name
        except OSError as error:
            raise Problem(
                Message("{file} cannot be written: {cause}.", file=self.name, cause=cause_of(error))
            ) from None

    def _make_room(self) -> None:
        for file in self._file.parent.iterdir():
            with contextlib.suppress(OSError):
                if time.time() - file.stat().st_mtime > _KEPT_SECONDS:
                    file_moves.delete(file)
        if shutil.disk_usage(self._uploads).free < self.size:
            raise Problem(
                Message("{file} cannot be written: {cause}.", file=self.name, cause=Message("the disk is full"))
            )


def safe_name(sent: str, suffixes: tuple[str, ...]) -> str:
    if not sent.lower().endswith(suffixes):
        raise Problem(Message("Choose a .zip file of the delivery, or a list of immersive resources."))
    name = re.sub(r"[^\w.()（） -]", "_", re.split(r"[/\\]", sent)[-1])[-70:].lstrip(". ")
    return name if name.lower().endswith(suffixes) else f"upload.{name}"
