"""Puts a page's lines in the order in which they are read, from their places. Layers and recognition both use it.

A page of columns is first turned on its side, which makes it a page of rows. Rows that share a gutter are then read
block by block, and within a row, pieces that lie over one another (the two small columns of a note) from the top.
"""

import itertools
import statistics
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from viewer.formats.page_lines import Box, Line

__all__: list[str] = []

_LEAST_BLOCK_LINES, _LEAST_BLOCK_CHARACTERS = 3, 5
# How much of its height a line claims for its row. A note's small columns still reach into the middle of theirs.
_CORE = 0.3
# Once between the blocks, and once each for a running head and a page number.
_MAX_CROSSINGS = 3
_MAX_DEPTH = 20


class _Piece(NamedTuple):
    left: float
    right: float
    middle: float
    size: float
    line: Line
    # Its place in the given order.
    number: int

    @property
    def top(self) -> float:
        return self.middle - self.size * _CORE

    @property
    def bottom(self) -> float:
        return self.middle + self.size * _CORE


_Row = list[_Piece]


def is_in_columns(lines: Iterable[Line]) -> bool:
    return sum((len(line.boxes) - 1) * (1 if line.is_vertical else -1) for line in lines) > 0


def in_reading_order(lines: Sequence[Line], *, are_as_drawn: bool = False) -> list[Line]:
    """Takes boxes in square units. Where the places allow two readings, lines that `are_as_drawn` keep their order."""
    if not lines:
        return []
    blocks = _blocks(_pieces(lines), are_as_drawn, depth=0)
    ordered: list[Line] = []
    for rows in blocks:
        for row, is_apart in zip(rows, paragraph_starts(list(map(_outline, rows))), strict=True):
            first, *rest = (piece.line._replace(is_apart=False) for piece in _along(row))
            ordered += [first._replace(is_apart=bool(ordered) and (is_apart or row is rows[0])), *rest]
    return ordered


def paragraph_starts(rows: Sequence[Box]) -> list[bool]:
    """Says of each row whether it stands apart from the one before: by a gap, an indent, or as a running head does."""
    if len(rows) < 3:
        return [False] * len(rows)
    steps = [(below[1] + below[3] - above[1] - above[3]) / 2 for above, below in itertools.pairwise(rows)]
    usual_step = sorted(steps)[(len(steps) - 1) // 2]
    size = sorted(row[3] - row[1] for row in rows)[len(rows) // 2]
    end = max(row[2] for row in rows)
    starts = [False]
    for step, (above, row) in zip(steps, itertools.pairwise(rows), strict=True):
        is_indented = abs(row[0] - above[0]) > size * 0.7 and end - above[2] > size * 1.5
        starts.append(step > usual_step + size * 0.8 or is_indented)
    for edge, after in ((0, 1), (-1, -1)):
        starts[after] |= rows[edge][3] - rows[edge][1] < size * 0.85
    return starts


def _pieces(lines: Sequence[Line]) -> list[_Piece]:
    is_turned = is_in_columns(lines)
    boxes = [[(t, -r, b, -left) for left, t, r, b in line.boxes] if is_turned else line.boxes for line in lines]
    slope = _skew(boxes)
    return [
        _Piece(
            min(box[0] for box in own),
            max(box[2] for box in own),
            statistics.median((box[1] + box[3] - slope * (box[0] + box[2])) / 2 for box in _of_letters(line, own)),
            statistics.median(box[3] - box[1] for box in own),
            line,
            number,
        )
        for number, (line, own) in enumerate(zip(lines, boxes, strict=True))
    ]


def _of_letters(line: Line, boxes: Sequence[Box]) -> Sequence[Box]:
    """A stop may stand beside its line."""
    return [box for each, box in zip("".join(line.text.split()), boxes, strict=False) if each.isalnum()] or boxes


def _skew(lines: Sequence[Sequence[Box]]) -> float:
    runs = [(own[-1][0] - own[0][0], own[-1][1] + own[-1][3] - own[0][1] - own[0][3]) for own in lines if own[7:]]
    slopes = [rise / 2 / run for run, rise in runs if run > abs(rise)]
    return statistics.median(slopes) if len(slopes) > 2 else 0


def _rows(pieces: Iterable[_Piece]) -> list[_Row]:
    rows: list[_Row] = []
    reach = 0.0
    for piece in sorted(pieces, key=lambda piece: piece.top):
        if rows and piece.top < reach:
            rows[-1].append(piece)
            reach = max(reach, piece.bottom)
        else:
            rows.append([piece])
            reach = piece.bottom
    return rows


def _stretches(pieces: Iterable[_Piece], overlap: float = 0) -> list[list[_Piece]]:
    """Divides them wherever no piece crosses, by more than `overlap` of its size, from left to right."""
    stretches: list[list[_Piece]] = []
    reach = 0.0
    for piece in sorted(pieces, key=lambda piece: piece.left):
        if stretches and piece.left + piece.size * overlap < reach:
            stretches[-1].append(piece)
            reach = max(reach, piece.right)
        else:
            stretches.append([piece])
            reach = piece.right
    return stretches


def _blocks(pieces: list[_Piece], are_as_drawn: bool, depth: int) -> list[list[_Row]]:
    """Gives each block of plain rows. A heading, a running head or a figure's caption ends the blocks beside it."""
    rows, start = _rows(pieces), 0
    blocks: list[list[_Row]] = []
    plain: list[_Row] = []
    while start < len(rows):
        end = _end_of_shared_gutter(rows, start) if depth < _MAX_DEPTH else start + 1
        sides = _sides([piece for row in rows[start:end] for piece in row], are_as_drawn) if end > start + 1 else None
        if sides:
            blocks += [plain] if plain else []
            blocks += [block for side in sides for block in _blocks(side, are_as_drawn, depth + 1)]
            plain, start = [], end
        else:
            plain += rows[start : max(start + 1, end - _LEAST_BLOCK_LINES * 2)]
            start = max(start + 1, end - _LEAST_BLOCK_LINES * 2)
    return [*blocks, plain] if plain else blocks


def _end_of_shared_gutter(rows: list[_Row], start: int) -> int:
    """Gives the end of the run of rows from `start` that leaves some band between its pieces empty."""
    covered: list[_Piece] = []
    end = start + 1
    for index in range(start, len(rows)):
        stretches = _stretches([*covered, *rows[index]], overlap=0.3)
        if len(stretches) > 1:
            end = index + 1
        elif len(covered) > 1:
            break
        covered = [each[0]._replace(right=max(piece.right for piece in each)) for each in stretches]
        if index > start and len(covered) == 1 and _spans(covered[0], rows[index + 1 :]):
            break
    return end


def _spans(piece: _Piece, rows: list[_Row]) -> bool:
    """Says whether no later piece lies clear of it, so that no gutter can appear below."""
    return all(other.left < piece.right and other.right > piece.left for row in rows[:60] for other in row)


def _sides(pieces: list[_Piece], are_as_drawn: bool) -> tuple[list[_Piece], list[_Piece]] | None:
    """Divides them at the first gutter that has a block of text on each side."""
    stretches, size = _stretches(pieces, overlap=0.3), statistics.median(piece.size for piece in pieces)
    for cut in range(1, len(stretches)):
        before, after = ([piece for each in side for piece in each] for side in (stretches[:cut], stretches[cut:]))
        is_wide = min(piece.left for piece in after) - max(piece.right for piece in before) > size / 2
        if are_as_drawn and _crossings(before, after) <= _MAX_CROSSINGS:
            is_gutter = all(_has_lines(side, 2) for side in (before, after))
        else:
            has_blocks = all(_has_lines(side, _LEAST_BLOCK_CHARACTERS) for side in (before, after))
            is_gutter = is_wide and has_blocks and (not are_as_drawn or _is_wrapped_prose(before))
        if is_gutter:
            return before, after
    return None


def _crossings(before: list[_Piece], after: list[_Piece]) -> int:
    """Counts how often the given order goes from one side to the other."""
    sides = sorted((piece.number, side) for side, pieces in enumerate((before, after)) for piece in pieces)
    return sum(one[1] != other[1] for one, other in itertools.pairwise(sides))


def _is_wrapped_prose(pieces: list[_Piece]) -> bool:
    """Its stops fall within its lines. A table or a couplet that was drawn row by row is also read so."""
    return sum(any(stop in piece.line.text[:-1] for stop in "，。；,") for piece in pieces) * 2 >= len(pieces)


def _has_lines(pieces: list[_Piece], characters: int) -> bool:
    """The page numbers of a table of contents are no lines of text."""
    lines = (piece.line for piece in pieces if not piece.line.text.isdecimal())
    return sum(len(line.boxes) >= characters for line in lines) >= _LEAST_BLOCK_LINES


def _outline(row: _Row) -> Box:
    top, bottom = min(each.middle - each.size / 2 for each in row), max(each.middle + each.size / 2 for each in row)
    return min(piece.left for piece in row), top, max(piece.right for piece in row), bottom


def _along(row: _Row, depth: int = 0) -> Iterator[_Piece]:
    for stretch in _stretches(row, overlap=0.7):
        stacked = _rows(stretch)
        if len(stacked) > 1 and depth < _MAX_DEPTH:
            yield from (piece for inner in stacked for piece in _along(inner, depth + 1))
        else:
            yield from sorted(stretch, key=lambda piece: (round(piece.middle / (piece.size or 1)), piece.left))
