"""A huge scan as JPEG tiles in one cached file, from which any part is drawn without decoding the rest.

The file is a line of JSON, with the scan's size and where each tile ends, and then the tiles, row by row.
"""

import io
import itertools
import json
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from viewer.media.images import to_jpeg
from viewer.media.sizes import halved

__all__: list[str] = []

_SIDE, _QUALITY = 1024, 85
# A JPEG can be decoded at an eighth of its size, and no less.
_MAX_HALVINGS = 3


def cut_tiles(file: Path, index: int) -> bytes:
    tiles, width, height = [], 0, 0
    for band in _bands(file, index):
        width, height = band.width, height + band.height
        boxes = ((left, 0, min(left + _SIDE, width), band.height) for left in range(0, width, _SIDE))
        tiles += [to_jpeg(band.crop(box), _QUALITY) for box in boxes]
    ends = [0, *itertools.accumulate(map(len, tiles))]
    return b"".join([json.dumps([width, height, ends]).encode(), b"\n", *tiles])


def _bands(file: Path, index: int) -> Iterator[Image.Image]:
    """Holds one at a time where the scan's coding allows that."""
    from viewer.media.page_pictures import render_stored
    from viewer.media.scans.parts import draw_part, measure

    (width, height), is_streamed = measure(file, index)
    whole = None if is_streamed else render_stored(file, index, 0)
    width, height = whole.size if whole else (width, height)
    for top in range(0, height, _SIDE):
        box = (0, top, width, min(top + _SIDE, height))
        yield whole.crop(box) if whole else draw_part(file, index, box, (width, box[3] - top))


def part_of_tiles(file: Path, box: tuple[int, int, int, int], size: tuple[int, int], halvings: int) -> Image.Image:
    """`box` is in the scan's pixels. The tiles are decoded at their size halved so many times."""
    halvings = min(halvings, _MAX_HALVINGS)
    with open(file, "rb") as stream:
        width, height, ends = json.loads(stream.readline())
        start, right, bottom = stream.tell(), min(box[2], width), min(box[3], height)
        lefts, tops = range(box[0] // _SIDE * _SIDE, right, _SIDE), range(box[1] // _SIDE * _SIDE, bottom, _SIDE)
        covered = min(lefts[-1] + _SIDE, width) - lefts[0], min(tops[-1] + _SIDE, height) - tops[0]
        joined = Image.new("RGB", (halved(covered[0], halvings), halved(covered[1], halvings)))
        for top, left in itertools.product(tops, lefts):
            number = top // _SIDE * -(-width // _SIDE) + left // _SIDE
            stream.seek(start + ends[number])
            tile = _decoded(stream.read(ends[number + 1] - ends[number]), halvings)
            joined.paste(tile, ((left - lefts[0]) >> halvings, (top - tops[0]) >> halvings))
    step = 1 << halvings
    within = (box[0] - lefts[0]) / step, (box[1] - tops[0]) / step, (right - lefts[0]) / step, (bottom - tops[0]) / step
    return joined.resize(size, Image.Resampling.LANCZOS, within)


def _decoded(jpeg: bytes, halvings: int) -> Image.Image:
    tile = Image.open(io.BytesIO(jpeg), formats=["JPEG"])
    size = halved(tile.width, halvings), halved(tile.height, halvings)
    tile.draft(None, (max(1, tile.width >> halvings), max(1, tile.height >> halvings)))
    return tile if tile.size == size else tile.resize(size)
