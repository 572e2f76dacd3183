"""The lines of a page, with a box for each character, and how they are stored."""

import base64
import struct
from collections.abc import Iterable, Sequence
from typing import NamedTuple

__all__: list[str] = []

# Left, top, right and bottom. Once stored, they are fractions of the page as it is shown.
Box = tuple[float, float, float, float]
_STEPS = 10_000


class Line(NamedTuple):
    text: str
    # One for each character that is not a space.
    boxes: list[Box]
    # True if it begins a paragraph, a block, or the text below a running head.
    is_apart: bool = False

    @property
    def is_vertical(self) -> bool:
        first, last = self.boxes[0], self.boxes[-1]
        return abs(last[1] - first[1]) > abs(last[0] - first[0])


def enclosing(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def as_fractions(lines: Iterable[Line], width: float, height: float) -> list[Line]:
    def scaled(box: Box) -> Box:
        left, top, right, bottom = (
            min(1.0, max(0.0, edge / side)) for edge, side in zip(box, (width, height) * 2, strict=True)
        )
        return left, top, right, bottom

    return [line._replace(boxes=list(map(scaled, line.boxes))) for line in lines]


def text_of(lines: Iterable[Line]) -> str:
    return "\n".join("\n" * line.is_apart + line.text for line in lines)


def pack(lines: Sequence[Line]) -> str:
    """Gives the boxes, which `unpack` joins with `text_of` again."""
    edges = [round(edge * _STEPS) for line in lines for box in line.boxes for edge in box]
    return base64.b64encode(struct.pack(f"<{len(edges)}H", *edges)).decode()


def unpack(text: str, packed: str) -> list[Line]:
    boxes = struct.iter_unpack("<4H", base64.b64decode(packed))
    lines, is_apart = [], False
    for words in text.split("\n"):
        if taken := [next(boxes) for character in words if not character.isspace()]:
            lines.append(
                Line(words, [(a / _STEPS, b / _STEPS, c / _STEPS, d / _STEPS) for a, b, c, d in taken], is_apart)
            )
        is_apart = not taken
    return lines
