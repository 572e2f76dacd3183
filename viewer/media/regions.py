"""Any part of a page, at any size up to its own."""

import functools
import io
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from viewer.media.sizes import HUGE_PIXELS, TILES, NeedsTiles, halved
from viewer.media.tiles import part_of_tiles


class Region(NamedTuple):
    # In the scan's own pixels.
    left: int
    top: int
    across: int
    down: int
    # The size wanted, before it is turned.
    width: int
    height: int
    degrees: int
    mirrored: bool
    # default, gray or bitonal; and jpg or png.
    quality: str
    suffix: str

    @property
    def variant(self) -> str:
        return "_".join(["region", *(str(int(number)) for number in self[:8]), self.quality, self.suffix])

    @classmethod
    def of(cls, variant: str) -> "Region":
        _, *numbers, quality, suffix = variant.split("_")
        return cls._make([*map(int, numbers), quality, suffix])


@functools.lru_cache(maxsize=3)
def _level(file: Path, index: int, halvings: int) -> Image.Image:
    """A viewer asks for a page's tiles together, so the page is decoded once for them all."""
    from viewer.media.page_pictures import render_stored

    return render_stored(file, index, halvings)


def _part_of_level(file: Path, index: int, region: Region, halvings: int) -> Image.Image:
    page, step = _level(file, index, halvings), 2**halvings
    right, bottom = (region.left + region.across) / step, (region.top + region.down) / step
    box = (region.left / step, region.top / step, min(right, page.width), min(bottom, page.height))
    return page.resize((region.width, region.height), Image.Resampling.LANCZOS, box)


def _part(file: Path, index: int, region: Region, halvings: int) -> Image.Image:
    from viewer.media.scans.parts import draw_part, measure

    box = (region.left, region.top, region.left + region.across, region.top + region.down)
    if file.stem.endswith(f"-{TILES}"):
        return part_of_tiles(file, box, (region.width, region.height), halvings)
    (width, height), is_streamed = measure(file, index)
    if halved(width, halvings) * halved(height, halvings) <= HUGE_PIXELS:
        return _part_of_level(file, index, region, halvings)
    if not is_streamed:
        raise NeedsTiles
    return draw_part(file, index, box, (region.width, region.height), halvings)


def draw_region(file: Path, region: Region, index: int = 0) -> bytes:
    halvings = 0
    while (
        halvings < 8
        and halved(region.across, halvings + 1) >= region.width
        and halved(region.down, halvings + 1) >= region.height
    ):
        halvings += 1
    image = _part(file, index, region, halvings)
    if region.mirrored:
        image = image.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
    image = image.rotate(-region.degrees, expand=True)
    if region.quality != "default":
        image = image.convert("L")
    if region.quality == "bitonal":
        image = image.point(lambda value: 255 * (value > 127))
    image.save(out := io.BytesIO(), "PNG" if region.suffix == "png" else "JPEG", quality=85, compress_level=2)
    return out.getvalue()
