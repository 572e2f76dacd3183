"""The top-level boxes of an MP4 file."""

import struct
from pathlib import Path
from typing import NamedTuple

__all__ = ["Mp4", "inspect_mp4"]

_MOST_BOXES = 1_000_000


class Mp4(NamedTuple):
    # Whether a browser can start before it has the whole file.
    streams_well: bool
    cut_short: bool


def inspect_mp4(file: Path) -> Mp4 | None:
    """None if it is no MP4."""
    order, end = _boxes(file)
    if not order:
        return None
    size = file.stat().st_size
    index_first = order.get(b"moov", size) < order.get(b"mdat", 0)
    return Mp4(index_first and not order.keys() & {b"moof", b"qt", b"joined"}, end > size)


def is_joined(file: Path) -> bool:
    """Whether a second MP4 begins within it, which no player reaches."""
    return b"joined" in _boxes(file)[0]


def _boxes(file: Path) -> tuple[dict[bytes, int], int]:
    """Where each kind of box first is, and where the last one ends."""
    size, position = file.stat().st_size, 0
    order: dict[bytes, int] = {}
    with open(file, "rb") as stream:
        for _ in range(_MOST_BOXES):
            stream.seek(position)
            header = stream.read(16)
            if len(header) < 8 or not header[4:8].isalnum():
                break
            length, name = struct.unpack(">I4s", header[:8])
            if position == 0 and name != b"ftyp":
                return {}, 0
            name = b"joined" if position and name == b"ftyp" else name
            order.setdefault(b"qt" if position == 0 and header[8:10] == b"qt" else name, position)
            length = int.from_bytes(header[8:16]) if length == 1 else length or size - position
            position += max(length, 8)
    return order, position
