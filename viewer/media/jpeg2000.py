"""JPEG 2000, decoded no finer than it will be shown."""

import io
import struct

from PIL import Image

_CODESTREAM_START, _CODESTREAM_END, _CODING_STYLE = b"\xff\x4f\xff\x51", b"\xff\xd9", 0xFF52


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
