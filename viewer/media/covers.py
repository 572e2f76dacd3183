"""Makes a cover where none was delivered."""

from pathlib import Path

from PIL import Image, ImageOps

from viewer.media.images import open_picture
from viewer.media.videos import frame_at

_HEIGHT = 614


def is_panorama(width: int, height: int) -> bool:
    """An equirectangular picture is twice as wide as it is high."""
    return abs(width / height - 2) < 0.02


def cover_of(file: Path, seconds: float | None, *, panorama: bool) -> Image.Image:
    """`seconds` is the length, if it is a video."""
    # A tenth of the way in is past the fade from black, and often still the title.
    image = open_picture(file.read_bytes()) if seconds is None else frame_at(file, min(seconds / 10, 30), _HEIGHT * 3)
    if panorama:
        # Straight ahead, where it is least distorted.
        image = ImageOps.crop(image, (image.width // 3, image.height * 5 // 16))
    image = image.convert("RGB")
    image.thumbnail((_HEIGHT * 3, _HEIGHT))
    return image
