"""Tells vertical text from horizontal by looking at pages."""

import operator
from collections.abc import Iterable

from PIL import Image, ImageChops, ImageFilter

__all__ = ["ink_of", "reads_vertically", "vertical_lean"]

_WIDTH, _TILE = 400, 80
# Pages in agreement, beyond any against, that settle the question.
_CLEAR_LEAD = 3
_LEAST_LINED_TILES = 8
_INK = [255 * (dark > 20) for dark in range(256)]


def reads_vertically(pages: Iterable[Image.Image]) -> bool:
    """Takes pages only until it is sure. Blank pages and pictures have no say; a tie means horizontal."""
    lead = 0
    for page in pages:
        lean = vertical_lean(page)
        lead += (lean > 0.15) - (lean < -0.15)
        if abs(lead) >= _CLEAR_LEAD:
            break
    return lead > 0


def ink_of(page: Image.Image) -> Image.Image:
    grey = page.convert("L").resize((_WIDTH, max(_TILE, min(4 * _WIDTH, _WIDTH * page.height // page.width))))
    # Ink is what is darker than its surroundings, whatever the paper's tone.
    return ImageChops.subtract(grey.filter(ImageFilter.BoxBlur(12)), grey).point(_INK)


def vertical_lean(page: Image.Image) -> float:
    """From -1 for lines to 1 for columns.

    The gaps between lines are wider than those between characters, so ink summed along the lines varies
    more than ink summed across them. Small tiles keep a skewed scan from blurring that.
    """
    return lean_of(ink_of(page))


def lean_of(ink: Image.Image) -> float:
    leans = _leans(ink)
    return sum(leans) / len(leans) if len(leans) >= 2 else 0


def variance_of(levels: bytes) -> float:
    """ImageStat gives the same, but takes longer over its histogram than a short strip takes to make."""
    return float(sum(map(operator.mul, levels, levels)) - sum(levels) ** 2 / len(levels)) / len(levels)


def is_full_of_print(page: Image.Image) -> bool:
    """Whether many of its tiles have lines, all one way, of separate marks. A picture's edges are unbroken."""
    leans = _leans(ink := ink_of(page))
    lined = max(sum(lean > 0.15 for lean in leans), sum(lean < -0.15 for lean in leans))
    edges = [ImageChops.difference(ink, ImageChops.offset(ink, *step)).histogram()[255] for step in ((1, 0), (0, 1))]
    return lined >= max(_LEAST_LINED_TILES, len(leans) / 2) and min(edges) > max(edges) / 2


def _leans(ink: Image.Image) -> list[float]:
    """Tiles overlap by half, so each band of them is summed once."""
    ink, half = ink.filter(ImageFilter.BoxBlur(1.5)), _TILE // 2
    tops, lefts = (range(half, side - _TILE * 5 // 4, half) for side in (ink.height, _WIDTH))

    def means(box: tuple[int, int, int, int], size: tuple[int, int]) -> bytes:
        return ink.crop(box).resize(size, Image.Resampling.BOX).tobytes()

    across = _WIDTH // half
    quarters = means((0, 0, _WIDTH, ink.height // half * half), (across, ink.height // half))
    by_row = {left: means((left, 0, left + _TILE, ink.height), (1, ink.height)) for left in lefts}
    leans = []
    for top in tops:
        by_column = means((0, top, _WIDTH, top + _TILE), (_WIDTH, 1))
        for left in lefts:
            first = top // half * across + left // half
            # Only tiles with text in every quarter: the edge of a block of text looks like a line.
            if min(quarters[first + step] for step in (0, 1, across, across + 1)) > 10:
                columns, rows = (
                    variance_of(by_column[left : left + _TILE]),
                    variance_of(by_row[left][top : top + _TILE]),
                )
                leans.append((columns - rows) / (columns + rows + 1))
    return leans
