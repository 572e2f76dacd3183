"""The strip of a scan that holds a hit, with the hit marked."""

from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw

from viewer.formats.page_lines import Box
from viewer.media.images import to_jpeg

__all__: list[str] = []

_STEPS, _MAX_MARKS = 10_000, 3
_CHARACTER_PIXELS = 30
# In characters: how much of a row and of a column is shown, and how much on each side of either.
_ROW_LENGTH, _COLUMN_LENGTH, _MARGIN = 22, 9, 0.4
_MARK = (255, 214, 102)


def strip_variant(boxes: Sequence[Box], is_vertical: bool) -> str:
    """Names it for the cache. It is centred on the first box."""
    edges = (str(round(edge * _STEPS)) for box in boxes[:_MAX_MARKS] for edge in box)
    return "_".join(["strip", "column" if is_vertical else "h", *edges])


def draw_strip(file: Path, index: int, variant: str) -> bytes:
    from viewer.media.page_pictures import render_stored

    _, direction, *steps = variant.split("_")
    page = render_stored(file, index, "screen")
    edges = [int(step) * page.size[place % 2] / _STEPS for place, step in enumerate(steps)]
    left, top, right, bottom = edges[:4]
    is_column = direction == "column"
    size = max(4, right - left if is_column else bottom - top)
    across, down = (1 + 2 * _MARGIN, _COLUMN_LENGTH) if is_column else (_ROW_LENGTH, 1 + 2 * _MARGIN)
    width, height = min(page.width, size * across), min(page.height, size * down)
    x = max(0, min(page.width - width, (left + min(right, left + width) - width) / 2))
    y = max(0, min(page.height - height, (top + min(bottom, top + height) - height) / 2))
    scale = _CHARACTER_PIXELS / size
    target = max(1, round(width * scale)), max(1, round(height * scale))
    strip = page.resize(target, Image.Resampling.LANCZOS, (x, y, x + width, y + height)).convert("RGB")
    marks = Image.new("RGB", strip.size, "white")
    for start in range(0, len(edges), 4):
        corners = [(edge - (x, y)[place % 2]) * scale for place, edge in enumerate(edges[start : start + 4])]
        ImageDraw.Draw(marks).rectangle(corners, _MARK)
    return to_jpeg(ImageChops.multiply(strip, marks))
