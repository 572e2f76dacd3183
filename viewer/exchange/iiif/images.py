"""Image API 3 at level 2: what a request asks for, and the description of the service."""

import math
import re
from typing import Any

from viewer.media.regions import Region
from viewer.media.sizes import halved
from viewer.messages import Message, Problem

CONTEXT = "http://iiif.io/api/image/3/context.json"
MOST_SIDE, MOST_AREA, TILE = 8000, 25_000_000, 512
_NUMBER = r"\d{1,9}(?:\.\d{1,20})?"


class NotOffered(Problem):
    """The request is well formed, but asks for a feature beyond this service."""


def _malformed(name: str, value: str) -> Problem:
    return Problem(
        Message("The {name} “{value}” is malformed, or out of range for this picture.", name=name, value=value[:60])
    )


def service(address: str) -> dict[str, str]:
    return {"id": address, "type": "ImageService3", "profile": "level2"}


def largest(width: int, height: int) -> tuple[int, int]:
    scale = min(1, MOST_SIDE / max(width, height), math.sqrt(MOST_AREA / (width * height)))
    return max(1, int(width * scale)), max(1, int(height * scale))


def info(address: str, width: int, height: int) -> dict[str, Any]:
    levels = range(max(0, math.ceil(math.log2(max(width, height) / TILE))) + 1)
    sizes = [(halved(width, level), halved(height, level)) for level in reversed(range(len(levels) + 1))]
    return {
        "@context": CONTEXT,
        **service(address),
        "protocol": "http://iiif.io/api/image",
        "width": width,
        "height": height,
        "maxWidth": MOST_SIDE,
        "maxHeight": MOST_SIDE,
        "maxArea": MOST_AREA,
        "sizes": [{"width": size[0], "height": size[1]} for size in sizes if largest(*size) == size],
        "tiles": [{"width": TILE, "height": TILE, "scaleFactors": [2**level for level in levels]}],
        "extraQualities": ["color", "gray", "bitonal"],
        "extraFeatures": ["mirroring", "profileLinkHeader"],
    }


def parse_request(width: int, height: int, region: str, size: str, rotation: str, file: str) -> Region:
    """Raises `Problem`, or `NotOffered`."""
    left, top, across, down = _region(width, height, region)
    turn = re.fullmatch(f"(!?)({_NUMBER})", rotation, re.ASCII)
    if not turn or float(turn[2]) > 360:
        raise _malformed("rotation", rotation)
    quality, _, suffix = file.partition(".")
    if quality not in ("default", "color", "gray", "bitonal") or suffix not in ("jpg", "png"):
        raise _malformed("quality.format", file)
    scaled = _size(across, down, size)
    if float(turn[2]) % 90:
        raise NotOffered(Message("Pictures are turned only by right angles, and never enlarged."))
    degrees = int(float(turn[2])) % 360
    return Region(left, top, across, down, *scaled, degrees, bool(turn[1]), quality.replace("color", "default"), suffix)


def _region(width: int, height: int, text: str) -> tuple[int, int, int, int]:
    if text == "full":
        return 0, 0, width, height
    if text == "square":
        side = min(width, height)
        return (width - side) // 2, (height - side) // 2, side, side
    if not re.fullmatch(rf"pct:(?:{_NUMBER},){{3}}{_NUMBER}|(?:\d{{1,9}},){{3}}\d{{1,9}}", text, re.ASCII):
        raise _malformed("region", text)
    units = (width / 100, height / 100) * 2 if text.startswith("pct:") else (1,) * 4
    left, top, across, down = (
        round(float(n) * unit) for n, unit in zip(text.removeprefix("pct:").split(","), units, strict=True)
    )
    across, down = min(across, width - left), min(down, height - top)
    if across < 1 or down < 1:
        raise _malformed("region", text)
    return left, top, across, down


def _size(width: int, height: int, text: str) -> tuple[int, int]:
    asked = text.removeprefix("^")
    if asked == "max":
        return largest(width, height)
    found = re.fullmatch(rf"pct:({_NUMBER})|(!)(\d{{1,9}}),(\d{{1,9}})|(\d{{1,9}})?,(\d{{1,9}})?", asked, re.ASCII)
    if not found or asked == "," or not all(float(number) for number in found.groups() if number not in (None, "!")):
        raise _malformed("size", text)
    if found[5] and found[6]:
        size = int(found[5]), int(found[6])
    else:
        bounds = ((found[1], 100), (found[3] or found[5], width), (found[4] or found[6], height))
        scale = min(float(wanted) / whole for wanted, whole in bounds if wanted)
        size = max(1, round(width * scale)), max(1, round(height * scale))
    if size[0] > width or size[1] > height:
        words = Message("Pictures are turned only by right angles, and never enlarged.")
        raise Problem(words) if asked == text else NotOffered(words)
    if largest(*size) != size and not found[2]:
        raise Problem(
            Message(
                "A picture may be at most {side:,} pixels on a side, and {area:,} in all.",
                side=MOST_SIDE,
                area=MOST_AREA,
            )
        )
    return largest(*size)
