"""How far a page's text is from level."""

from PIL import Image, ImageStat

from viewer.media.direction import ink_of, vertical_lean

_MOST_DEGREES = 6


def skew_degrees(page: Image.Image) -> float:
    """0 for a page with no clear lines or columns. Ink summed along the text varies most when the text is level."""
    lean = vertical_lean(page)
    if abs(lean) < 0.2:
        return 0
    ink = ink_of(page)
    ink = ink.transpose(Image.Transpose.TRANSPOSE) if lean > 0 else ink

    def sharpness(degrees: float) -> float:
        turned = ink.rotate(degrees, Image.Resampling.NEAREST)
        return ImageStat.Stat(turned.resize((1, ink.height), Image.Resampling.BOX)).var[0]

    rough = max(sorted(range(-_MOST_DEGREES, _MOST_DEGREES + 1), key=abs), key=sharpness)
    best = max((rough + step / 5 for step in (0, -1, 1, -2, 2, -3, 3)), key=sharpness)
    # Lines of text blur quickly on both sides of level. A landscape's ridges do not.
    return best if max(sharpness(best - 4), sharpness(best + 4)) < sharpness(best) * 0.6 else 0
