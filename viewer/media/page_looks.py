"""What the check sees in a page's picture. It is all worked out in the decoder's process, so it uses every core."""

import hashlib
from collections.abc import Callable
from typing import NamedTuple

from PIL import Image, ImageStat

from viewer.media.direction import is_full_of_print
from viewer.media.examining import ExaminedPage
from viewer.media.skew import skew_degrees

__all__: list[str] = []

_BLANK_DEVIATION = 4


class PageLook(NamedTuple):
    # Without its picture.
    page: ExaminedPage
    # Of its pixels. None for a blank page.
    digest: bytes | None
    skew: float = 0
    is_full_of_print: bool = False


def look_at(examine: Callable[[bytes], ExaminedPage], data: bytes, *, for_skew: bool, for_print: bool) -> PageLook:
    page = examine(data)
    picture, page = page.picture, page._replace(picture=Image.new("L", (1, 1)))
    if ImageStat.Stat(picture.reduce(4)).stddev[0] <= _BLANK_DEVIATION:
        return PageLook(page, None)
    digest = hashlib.sha256(picture.tobytes()).digest()
    skew = skew_degrees(picture, ignores_slight=True) if for_skew else 0
    return PageLook(page, digest, skew, for_print and is_full_of_print(picture))
