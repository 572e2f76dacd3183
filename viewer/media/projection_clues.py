"""What a picture or video itself shows of its projection: its metadata, and whether its halves are two eyes' views."""

import re
import struct
from pathlib import Path
from typing import Any

from av.sidedata.sidedata import Type
from PIL import Image, ImageChops, ImageFilter, ImageStat

from viewer.formats.projections import MONO, OTHER, SIDE_BY_SIDE, TOP_BOTTOM
from viewer.media.images import open_picture
from viewer.media.videos import first_frame, frame_at, open_video

__all__: list[str] = []

# FFmpeg's AVStereo3DType and AVSphericalProjection.
_EYES = {0: MONO, 1: SIDE_BY_SIDE, 2: TOP_BOTTOM}
_WHOLE, _TILE, _HALF, _RECTILINEAR = 0, 2, 3, 4
# At this size, the eyes' parallax is less than a pixel.
_SIDE = 48
_ALIKE, _UNLIKE, _LEAST_DETAIL = 0.85, 0.2, 1.5


def clues_in_picture(data: bytes) -> dict[str, Any]:
    def gpano(name: str) -> int:
        found = re.search(rf"GPano:{name}\W{{1,4}}(\d{{1,6}})".encode(), data)
        return int(found[1]) if found else 0

    clues = _of_halves([open_picture(data)])
    whole, across, down = map(
        gpano, ("FullPanoWidthPixels", "CroppedAreaImageWidthPixels", "CroppedAreaImageHeightPixels")
    )
    if whole and down / whole > 0.45 and (degrees := _near(360 * across / whole)):
        clues["degrees"] = degrees
    return clues


def clues_in_video(file: Path, seconds: float) -> dict[str, Any]:
    clues = _of_halves([frame_at(file, seconds * share, 4 * _SIDE) for share in (0.3, 0.7)])
    with open_video(file) as container:
        side_data: Any = first_frame(container).side_data
        carried = {kind: bytes(side_data[kind]) for kind in (Type.STEREO3D, Type.SPHERICAL) if kind in side_data}
    if Type.STEREO3D in carried and (eyes := _EYES.get(struct.unpack_from("i", carried[Type.STEREO3D])[0])):
        clues["eyes"] = eyes
    if Type.SPHERICAL in carried:
        kind, *_, left, _, right, _ = struct.unpack_from("4i4I", carried[Type.SPHERICAL])
        if kind != _RECTILINEAR:
            clues["degrees"] = {_WHOLE: 360, _HALF: 180, _TILE: _near(360 * (1 - (left + right) / 2**32))}.get(
                kind, OTHER
            )
    return clues


def _near(degrees: float) -> int:
    return next((usual for usual in (360, 180) if abs(degrees - usual) < 20), OTHER)


def _of_halves(frames: list[Image.Image]) -> dict[str, Any]:
    """Names the layout whose halves are alike, and those whose halves plainly differ."""
    scores = {
        eyes: [score for frame in frames if (score := _likeness(frame, eyes)) is not None]
        for eyes in (TOP_BOTTOM, SIDE_BY_SIDE)
    }
    alike = [eyes for eyes, found in scores.items() if found and min(found) > _ALIKE]
    differ = [eyes for eyes, found in scores.items() if found and max(found) < _UNLIKE]
    # A pattern that repeats both ways is no stereo pair.
    return {"alike": alike[0] if len(alike) == 1 else None, "differ": differ}


def _likeness(frame: Image.Image, eyes: str) -> float | None:
    """The correlation of the halves' detail, or None where there is too little to tell."""
    size, second = ((_SIDE, 2 * _SIDE), (0, _SIDE)) if eyes == TOP_BOTTOM else ((2 * _SIDE, _SIDE), (_SIDE, 0))
    small = frame.convert("L").resize(size, Image.Resampling.BOX)
    first, other = (_detail(small.crop((x, y, x + _SIDE, y + _SIDE))) for x, y in ((0, 0), second))
    one, two, apart = (
        ImageStat.Stat(image).var[0] for image in (first, other, ImageChops.subtract(first, other, 1, 128))
    )
    return None if min(one, two) < _LEAST_DETAIL**2 else (one + two - apart) / 2 / (one * two) ** 0.5


def _detail(half: Image.Image) -> Image.Image:
    """Without each row's and column's mean, since any two views share a sky above a ground."""
    for line in ((1, _SIDE), (_SIDE, 1)):
        half = ImageChops.subtract(half, half.resize(line, Image.Resampling.BOX).resize(half.size), 1, 128)
    return ImageChops.subtract(half, half.filter(ImageFilter.BoxBlur(4)), 1, 128)
