"""How far a page's text is from level."""

import functools

from PIL import Image

from viewer.media.direction import ink_of, lean_of, variance_of

_MOST_DEGREES = 6


def skew_degrees(page: Image.Image, *, ignores_slight: bool = False) -> float:
    """0 for a page with no clear lines or columns. Ink summed along the text varies most when the text is level.

    `ignores_slight` also gives 0 for a page within about half a degree, in a quarter of the time.
    """
    lean = lean_of(ink := ink_of(page))
    if abs(lean) < 0.2:
        return 0
    ink = ink.transpose(Image.Transpose.TRANSPOSE) if lean > 0 else ink

    @functools.cache
    def sharpness(degrees: float) -> float:
        turned = ink.rotate(degrees, Image.Resampling.NEAREST)
        return variance_of(turned.resize((1, ink.height), Image.Resampling.BOX).tobytes())

    def stands_out(degrees: float) -> bool:
        """Lines of text blur quickly on both sides of level. A landscape's ridges do not."""
        return max(sharpness(degrees - 4), sharpness(degrees + 4)) < sharpness(degrees) * 0.6

    if ignores_slight and max(sharpness(-1), sharpness(1)) < sharpness(0) and stands_out(0):
        return 0
    rough = max(sorted(range(-_MOST_DEGREES, _MOST_DEGREES + 1), key=abs), key=sharpness)
    best = max((rough + step / 5 for step in (0, -1, 1, -2, 2, -3, 3)), key=sharpness)
    return best if stands_out(best) else 0
