"""Draws any stored file as a JPEG. This is what runs in the rendering processes."""

from pathlib import Path

from viewer.media.images import render_picture, to_jpeg

_PREVIEW_HEIGHT = 144


def draw(file: Path, variant: str) -> bytes:
    """`variant` is a size or, for a video, a second."""
    if file.suffix == ".pdf":
        from viewer.media.scans import render

        return to_jpeg(render(file.read_bytes(), variant))
    if file.suffix == ".mp4":
        from viewer.media.videos import frame_at

        return to_jpeg(frame_at(file, int(variant), _PREVIEW_HEIGHT))
    return to_jpeg(render_picture(file.read_bytes(), variant), quality=88)
