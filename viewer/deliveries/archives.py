"""Deliveries that arrive as a zip."""

import shutil
import stat
import struct
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from viewer.deliveries.findings import cause_of
from viewer.deliveries.survey import MOST_DEPTH, is_litter
from viewer.formats.encodings import decode_together
from viewer.messages import Message, Problem

MOST_ENTRIES = 1_000_000
# Scans and video hardly compress, and even a blank uncompressed TIFF is a small part of a delivery.
MOST_SWELLING = 200
_ALWAYS_ALLOWED_BYTES = 256 * 1024**2
_UTF8_NAMES, _ENCRYPTED = 0x800, 0x1
_BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError, struct.error)


def names_in(file: Path) -> list[str]:
    try:
        with zipfile.ZipFile(file) as archive:
            return _names(archive)
    except (*_BROKEN, OSError) as error:
        raise _unreadable(file, error) from None


def unpack(file: Path, target: Path) -> None:
    """Refuses the whole archive, before writing anything, if it escapes `target`, has links or swells too far."""
    try:
        with zipfile.ZipFile(file) as archive:
            entries = list(zip(archive.infolist(), _names(archive), strict=True))
            target.mkdir(parents=True, exist_ok=True)
            _check(entries, file.stat().st_size, shutil.disk_usage(target).free)
            for entry, name in entries:
                parts = PurePosixPath(name).parts
                if parts and not name.endswith("/") and not any(map(is_litter, parts)):
                    path = target.joinpath(*parts)
                    path.parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(entry) as source, path.open("wb") as copy:
                        shutil.copyfileobj(source, copy, 1024**2)
    except (*_BROKEN, OSError, Problem) as error:
        raise _unreadable(file, error) from None


def _unreadable(file: Path, error: Exception) -> Problem:
    if isinstance(error, Problem):
        cause = error.message
    elif isinstance(error, OSError):
        cause = cause_of(error)
    else:
        cause = Message("it is damaged, cut short or not a zip ({cause})", cause=str(error))
    return Problem(Message("{file} was not unpacked: {cause}.", file=file.name, cause=cause))


def _names(archive: zipfile.ZipFile) -> list[str]:
    """Windows writes names in its own code page without saying so, and zipfile reads them as CP437."""
    raw = [
        entry.orig_filename.encode("utf-8" if entry.flag_bits & _UTF8_NAMES else "cp437")
        for entry in archive.infolist()
    ]
    return [name.replace("\\", "/") for name in decode_together(raw)]


def _check(entries: list[tuple[zipfile.ZipInfo, str]], packed_bytes: int, free_bytes: int) -> None:
    if len(entries) > MOST_ENTRIES:
        raise Problem(Message("it holds more than {count:,} files", count=MOST_ENTRIES))
    for entry, name in entries:
        parts = PurePosixPath(name).parts
        if name.startswith("/") or any(":" in part or not part.strip(". ") for part in parts):
            raise Problem(Message("the path {name} leads out of it", name=name))
        if stat.S_ISLNK(entry.external_attr >> 16):
            raise Problem(Message("{name} is a link", name=name))
        if len(parts) > MOST_DEPTH:
            raise Problem(Message("it is more than {depth} folders deep", depth=MOST_DEPTH))
        if entry.flag_bits & _ENCRYPTED:
            raise Problem(Message("it is locked by a password"))
    total = sum(entry.file_size for entry, _ in entries)
    if total > max(_ALWAYS_ALLOWED_BYTES, packed_bytes * MOST_SWELLING):
        raise Problem(Message("it would swell to more than {times} times its size", times=MOST_SWELLING))
    if total > free_bytes:
        raise Problem(Message("it needs {megabytes:,} MB, and the disk has less free", megabytes=total // 1024**2 + 1))
