"""A small picture of a file that is not in the library yet."""

from pathlib import Path

from viewer.media import images
from viewer.media.appearance import first_sight
from viewer.media.videos import frame_at, probe_video

__all__: list[str] = []

_SIDE = 480


def thumbnail(file: Path, frame: int | None, is_video: bool) -> bytes:
    image = frame_at(file, probe_video(file).seconds / 10, _SIDE) if is_video else first_sight(file, frame, "cover")
    image.thumbnail((_SIDE, _SIDE))
    return images.to_jpeg(image)
