"""The fast way to a page's picture: JPEG 2000 decoded at a reduced level, where that is proven to be the page."""

import itertools

import pymupdf
from PIL import Image, ImageChops

from viewer.media import jpeg2000
from viewer.media.scans.trace import Drawn, Placement

__all__: list[str] = []

_GREYS = bytes(range(256))
_COLOURS = bytes(itertools.chain.from_iterable(itertools.product((0, 16, 64, 128, 192, 255), repeat=3)))
# Two profiles of sRGB differ by this much in their rounding.
_SAME_COLOUR = 2


def is_plain_page(drawn: Drawn) -> bool:
    """Whether the page is one JPEG 2000 picture of 8-bit grey or sRGB, and nothing else."""
    placed = drawn.plain_picture
    if not (placed and placed.jpeg2000 and placed.colours):
        return False
    header = jpeg2000.read_header(placed.jpeg2000)
    if not (header and header.is_plain and header.size == (placed.width, placed.height)):
        return False
    if not placed.colours.name.startswith(("Device", "ICCBased", "Cal")) or header.channels != placed.colours.n:
        return False
    return header.channels == 1 or _is_same(_as_shown(placed.colours, _COLOURS), _row("RGB", _COLOURS))


def decode_plain_page(drawn: Drawn, halvings: int, part: pymupdf.Rect | None = None) -> Image.Image | None:
    """None for any other page. `part` is in shares of the page's width and height."""
    placed = drawn.plain_picture
    if not (placed and placed.jpeg2000 and placed.colours and is_plain_page(drawn)):
        return None
    try:
        if part is None:
            image = jpeg2000.decode(placed.jpeg2000, halvings)
        else:
            image = jpeg2000.decode_part(placed.jpeg2000, _stored_box(placed, part), halvings)
    except (OSError, SyntaxError, ValueError):
        return None
    if placed.colours.n == 1 and not _is_same(shown := _as_shown(placed.colours, _GREYS), _row("L", _GREYS)):
        image = image.point(list(shown.convert("L").tobytes()))  # A grey profile is only a curve.
    return _oriented(image, placed.matrix)


def _row(mode: str, samples: bytes) -> Image.Image:
    return Image.frombytes(mode, (len(samples) // len(mode), 1), samples).convert("RGB")


def _as_shown(colours: pymupdf.Colorspace, samples: bytes) -> Image.Image:
    """Gives what MuPDF makes of these samples in sRGB."""
    count = len(samples) // colours.n
    given = pymupdf.Pixmap(colours, count, 1, samples, False)
    return _row("RGB", pymupdf.Pixmap(pymupdf.csRGB, given).samples)


def _is_same(one: Image.Image, other: Image.Image) -> bool:
    return max(ImageChops.difference(one, other).tobytes()) <= _SAME_COLOUR


def _orientation(matrix: pymupdf.Matrix) -> tuple[bool, bool, bool]:
    """Whether the picture is transposed on the page, and then flipped across and down."""
    if abs(matrix.b) > abs(matrix.a):
        return True, matrix.c < 0, matrix.b < 0
    return False, matrix.a < 0, matrix.d < 0


def _oriented(image: Image.Image, matrix: pymupdf.Matrix) -> Image.Image:
    steps = (Image.Transpose.TRANSPOSE, Image.Transpose.FLIP_LEFT_RIGHT, Image.Transpose.FLIP_TOP_BOTTOM)
    for step in itertools.compress(steps, _orientation(matrix)):
        image = image.transpose(step)
    return image


def _stored_box(placed: Placement, part: pymupdf.Rect) -> tuple[int, int, int, int]:
    is_transposed, is_flipped_across, is_flipped_down = _orientation(placed.matrix)
    across = (1 - part.x1, 1 - part.x0) if is_flipped_across else (part.x0, part.x1)
    down = (1 - part.y1, 1 - part.y0) if is_flipped_down else (part.y0, part.y1)
    if is_transposed:
        across, down = down, across
    (left, right), (top, bottom) = _pixels(across, placed.width), _pixels(down, placed.height)
    return left, top, right, bottom


def _pixels(shares: tuple[float, float], length: int) -> tuple[int, int]:
    """At least one, within the picture."""
    start = min(max(0, round(shares[0] * length)), length - 1)
    return start, min(max(start + 1, round(shares[1] * length)), length)
