"""Gathers the files and folders that staff drop on the desk, until they ask for the preview."""

import contextlib
import hashlib
import re
import time
import uuid
from pathlib import Path, PurePosixPath

from viewer import file_moves
from viewer.deliveries.findings import cause_of
from viewer.deliveries.survey import MOST_DEPTH
from viewer.formats.file_names import natural_key, readable
from viewer.messages import Message, Problem

__all__: list[str] = []

_KEPT_SECONDS = 7 * 24 * 3600
# Most file systems take 255 bytes.
_MAX_NAME_BYTES = 240
_DEVICE = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(?:\..*)?")


class FolderUpload:
    """Known by who sends it and by a `batch` that their page made up."""

    def __init__(self, uploads: Path, who: str, batch: str) -> None:
        self._uploads = uploads
        self._folder = uploads / "gathering" / hashlib.sha256(repr((who, batch)).encode()).hexdigest()[:16]

    def place_for(self, sent: str) -> Path:
        parts = [part for part in re.split(r"[/\\]", sent) if part.strip(". ")]
        if not 0 < len(parts) <= MOST_DEPTH:
            raise Problem(Message("This file has no name, or lies more than {depth} folders deep.", depth=MOST_DEPTH))
        return self._folder.joinpath(*map(safe_part, parts))

    def keep(self, whole: Path, place: Path) -> None:
        """Moves in a file that has come, and removes the folder that held it."""
        try:
            if not self._folder.exists():
                self._forget_old_ones()
            place.parent.mkdir(parents=True, exist_ok=True)
            file_moves.rename(whole, place)
        except OSError as error:
            raise Problem(
                Message("{file} cannot be written: {cause}.", file=place.name, cause=cause_of(error))
            ) from None
        finally:
            file_moves.discard_tree(whole.parent)

    def finish(self) -> tuple[Path, str]:
        """Gives a folder of all that has come, and what to call it."""
        names = sorted((path.name for path in self._folder.glob("*")), key=natural_key)
        if not names:
            raise Problem(Message("Choose some files or a folder first."))
        (parent := self._uploads / uuid.uuid4().hex).mkdir()
        file_moves.rename(self._folder, parent / "files")
        return parent / "files", ", ".join(names[:3]) + (" …" if len(names) > 3 else "")

    def _forget_old_ones(self) -> None:
        for folder in self._folder.parent.glob("*"):
            with contextlib.suppress(OSError):
                if time.time() - folder.stat().st_mtime > _KEPT_SECONDS:
                    file_moves.delete_tree(folder)


def safe_part(sent: str) -> str:
    """Gives a name that Windows takes too. It is still a title, so as little as possible is changed."""
    name = re.sub(r'[<>:"|?*/\\]', "_", readable(sent)).rstrip(". ") or "_"
    suffix = PurePosixPath(name).suffix[:10]
    if len(name.encode()) > _MAX_NAME_BYTES:
        # The digest keeps apart names that differ only in what is cut.
        start = name.encode()[: _MAX_NAME_BYTES - 50].decode(errors="ignore")
        name = f"{start}~{hashlib.sha256(name.encode()).hexdigest()[:6]}{suffix}"
    return f"_{name}" if _DEVICE.fullmatch(name) else name
