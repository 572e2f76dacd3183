"""JPEG 2000, decoded no finer than it will be shown."""

import io
import itertools
import re
import struct
from typing import NamedTuple

from PIL import Image

from viewer.media.openjpeg import decode_area
from viewer.media.sizes import halved

__all__ = ["decode", "looks_whole", "resolution_levels"]

_CODESTREAM_START, _CODESTREAM_END, _CODING_STYLE = b"\xff\x4f\xff\x51", b"\xff\xd9", 0xFF52
_SRGB, _GREY = 16, 17
# OpenJPEG takes about 50 bytes for each colour pixel of a piece, but reads the whole file again for each.
_PIECE_SIDE = 3072


class Header(NamedTuple):
    size: tuple[int, int]
    channels: int
    depth: int
    has_alpha: bool
    # True for 8-bit grey or RGB at full size, with no palette or other mapping of its samples.
    is_plain: bool


def read_header(data: bytes) -> Header | None:
    """Reads what the codestream itself says, which a PDF's dictionary often contradicts."""
    start = data.find(_CODESTREAM_START)
    if start < 0 or len(data) < start + 42:
        return None
    width, height, left, top, *_, count = struct.unpack_from(">8IH", data, start + 8)
    # For each channel its sign and depth, and its two steps of subsampling.
    channels, boxes = data[start + 42 : start + 42 + 3 * count], data[:start]
    spaces = {int.from_bytes(found) for found in re.findall(rb"(?s)colr\x01..(....)", boxes)}
    is_mapped = b"pclr" in boxes or not spaces <= {_SRGB, _GREY} or not _channels_are_in_order(boxes)
    is_plain = count in (1, 3) and channels == b"\x07\x01\x01" * count and not (left or top or is_mapped)
    depth = max((byte & 0x7F) + 1 for byte in channels[::3] or b"\0")
    return Header((width - left, height - top), count, depth, count in (2, 4, 5), is_plain)


def _channels_are_in_order(boxes: bytes) -> bool:
    if (place := boxes.find(b"cdef")) < 0:
        return True
    count = min(4, int.from_bytes(boxes[place + 4 : place + 6]))
    return boxes[place + 6 :].startswith(b"".join(struct.pack(">3H", index, 0, index + 1) for index in range(count)))


def looks_whole(data: bytes) -> bool:
    """Whether the codestream starts and ends as it should. It decodes nothing."""
    start = data.find(_CODESTREAM_START)
    if start < 0:
        return False
    length = int.from_bytes(data[start - 8 : start - 4]) if data[start - 4 : start] == b"jp2c" else 0
    end = start - 8 + length if length > 8 else len(data.rstrip(b"\0\r\n "))
    return data[end - 2 : end] == _CODESTREAM_END


def resolution_levels(data: bytes) -> int:
    """How many times the picture can be halved while decoding."""
    position = data.find(_CODESTREAM_START) + 2
    while position + 10 <= len(data):
        marker, length = struct.unpack_from(">HH", data, position)
        if marker == _CODING_STYLE:
            return data[position + 9]
        position += 2 + length
    return 0


def decode(data: bytes, halvings: int) -> Image.Image:
    """The picture, halved `halvings` times or as many as the file allows."""
    image = Image.open(io.BytesIO(data), formats=["JPEG2000"])
    if halvings := min(halvings, resolution_levels(data)):
        # OpenJPEG rounds a reduced size up and Pillow to the nearest, and a mismatch fails the decoding.
        step = 1 << halvings
        image._size = (-(-image.width // step) * step, -(-image.height // step) * step)
        image.reduce = halvings  # type: ignore[assignment,method-assign]
    image.load()
    # A plain image, because the plug-in hides the `reduce` method that resizing calls.
    return image._new(image.im)


def decode_part(data: bytes, box: tuple[int, int, int, int], halvings: int) -> Image.Image:
    """Of a plain picture, where `openjpeg.is_available`. The box grows to whole pixels of the halved picture."""
    halvings = min(halvings, resolution_levels(data))
    codestream, side = data[data.find(_CODESTREAM_START) :], _PIECE_SIDE << halvings
    (left, top), (right, bottom) = (edge >> halvings << halvings for edge in box[:2]), box[2:]
    joined = None
    for y, x in itertools.product(range(top, bottom, side), range(left, right, side)):
        piece = decode_area(codestream, (x, y, min(x + side, right), min(y + side, bottom)), halvings)
        joined = joined or Image.new(piece.mode, (halved(right - left, halvings), halved(bottom - top, halvings)))
        joined.paste(piece, ((x - left) >> halvings, (y - top) >> halvings))
    assert joined
    return joined
