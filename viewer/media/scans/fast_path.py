"""The fast way to a page's picture: JPEG 2000 decoded at a reduced level, where that is proven to be the page."""

import itertools

import pymupdf
from PIL import Image, ImageChops

from viewer.media import jpeg2000
from viewer.media.scans.trace import Drawn

__all__: list[str] = []

_GREYS = bytes(range(256))
_COLOURS = bytes(itertools.chain.from_iterable(itertools.product((0, 16, 64, 128, 192, 255), repeat=3)))
# Two profiles of sRGB differ by this much in their rounding.
_SAME_COLOUR = 2


def decode_plain_page(drawn: Drawn, halvings: int) -> Image.Image | None:
    """None unless the page is one JPEG 2000 picture of 8-bit grey or sRGB, and nothing else."""
    placed = drawn.plain_picture
    if not (placed and placed.jpeg2000 and placed.colours):
        return None
    header = jpeg2000.read_header(placed.jpeg2000)
    if not (header and header.is_plain and header.size == (placed.width, placed.height)):
        return None
    if not placed.colours.name.startswith(("Device", "ICCBased", "Cal")) or header.channels != placed.colours.n:
        return None
    shown = _as_shown(placed.colours, _GREYS if header.channels == 1 else _COLOURS)
    if header.channels == 3 and not _is_same(shown, Image.frombytes("RGB", shown.size, _COLOURS)):
        return None
    try:
        image = jpeg2000.decode(placed.jpeg2000, halvings)
    except (OSError, SyntaxError, ValueError):
        return None
    if header.channels == 1 and not _is_same(shown, Image.frombytes("L", shown.size, _GREYS).convert("RGB")):
        image = image.point(list(shown.convert("L").tobytes()))  # A grey profile is only a curve.
    return _oriented(image, placed.matrix)


def _as_shown(colours: pymupdf.Colorspace, samples: bytes) -> Image.Image:
    """Gives what MuPDF makes of these samples in sRGB."""
    count = len(samples) // colours.n
    given = pymupdf.Pixmap(colours, count, 1, samples, False)
    return Image.frombytes("RGB", (count, 1), pymupdf.Pixmap(pymupdf.csRGB, given).samples)


def _is_same(one: Image.Image, other: Image.Image) -> bool:
    return max(ImageChops.difference(one, other).tobytes()) <= _SAME_COLOUR


def _oriented(image: Image.Image, matrix: pymupdf.Matrix) -> Image.Image:
    across, down = matrix.a, matrix.d
    if abs(matrix.b) > abs(matrix.a):
        image, across, down = image.transpose(Image.Transpose.TRANSPOSE), matrix.c, matrix.b
    if across < 0:
        image = image.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
    return image.transpose(Image.Transpose.FLIP_TOP_BOTTOM) if down < 0 else image
