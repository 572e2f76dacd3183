"""A small picture of a file that is not in the library yet."""

from pathlib import Path

from PIL import Image

from viewer.media import images
from viewer.media.appearance import first_sight
from viewer.media.videos import frame_at, loudness_picture, probe_video

__all__: list[str] = []

_SIDE = 480


def thumbnail(file: Path, frame: int | None, is_video: bool) -> bytes:
    image = _of_recording(file) if is_video else first_sight(file, frame, "cover")
    image.thumbnail((_SIDE, _SIDE))
    return images.to_jpeg(image)


def _of_recording(file: Path) -> Image.Image:
    video = probe_video(file, or_sound=True)
    return frame_at(file, video.seconds / 10, _SIDE) if video.width else loudness_picture(file, _SIDE, _SIDE * 9 // 16)
