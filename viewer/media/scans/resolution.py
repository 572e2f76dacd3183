"""A page's resolution, from how its pictures and masks are placed."""

import pymupdf

from viewer.media.scans.trace import Drawn, Placement

__all__: list[str] = []

_TYPESET_SCALE = 300 / 72
# The longer side of A4 at 300 dpi. A scan with a stamp on it is not enlarged past this for the stamp's sake.
_STAMPED_SIDE = 3508
_MAX_TYPESET_SIDE, _MAX_SIDE = 8000, 12_000
# Pictures that together cover less, such as a logo or a seal, have no say.
_LEAST_COVERAGE, _LEAST_MASK_COVERAGE = 0.1, 0.02
# A smaller or finer mask is a rule or an ornament, and no scanned text.
_LEAST_MASK_SIDE, _FINEST_MASK = 16, 1300 / 72
_TYPESET_CHARACTERS = 100


def finest_placement(drawn: Drawn) -> Placement | None:
    """Gives the finest picture that, with those finer, makes up a real part of the page; or the mask of its text."""
    coverage = 0.0
    for placed in sorted(drawn.placements, key=lambda placed: -max(placed.pixels_per_point)):
        coverage += placed.coverage
        is_text = placed.is_mask and placed.depth == 1 and min(placed.width, placed.height) >= _LEAST_MASK_SIDE
        is_text = is_text and max(placed.pixels_per_point) <= _FINEST_MASK
        if coverage >= (_LEAST_MASK_COVERAGE if is_text else _LEAST_COVERAGE):
            return placed
    return None


def is_typeset(drawn: Drawn) -> bool:
    """Whether it is a page of type, which has no resolution, and not a scan with a few words stamped on it."""
    return drawn.characters >= _TYPESET_CHARACTERS or bool(drawn.characters and not finest_placement(drawn))


def dots_per_inch(drawn: Drawn) -> float:
    """Of the scan, in its coarser direction. 0 for a page that has none."""
    placed = finest_placement(drawn)
    return min(placed.pixels_per_point) * 72 if placed else 0


def pixel_size(page: pymupdf.Rect, drawn: Drawn) -> tuple[int, int]:
    """Gives the size at which nothing on the page is lost."""
    placed, longest = finest_placement(drawn), max(page.width, page.height)
    if not placed:
        scale = min(_TYPESET_SCALE, _MAX_TYPESET_SIDE / longest)
        return max(1, round(page.width * scale)), max(1, round(page.height * scale))
    least = min(_TYPESET_SCALE, _STAMPED_SIDE / longest) if drawn.characters or drawn.shapes else 0
    scale = max(least, *placed.pixels_per_point)
    # A picture of the whole page is shown pixel for pixel.
    is_turned = abs(placed.matrix.b) > abs(placed.matrix.a)
    own = (placed.height, placed.width) if is_turned else (placed.width, placed.height)
    if all(
        abs(pixels / (points * scale) - 1) < 0.01 for pixels, points in zip(own, (page.width, page.height), strict=True)
    ):
        return own
    scale = min(scale, _MAX_SIDE / longest)
    return max(1, round(page.width * scale)), max(1, round(page.height * scale))
