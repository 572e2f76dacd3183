"""Reads a PDF page's text, seen or hidden, if it is the page's own: in reading order, and with its places."""

import contextlib
import json
import re
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import pymupdf

from viewer.formats import page_lines
from viewer.formats.layer_characters import reads_as_text
from viewer.formats.page_lines import Box, Line
from viewer.formats.placing import MAX_CHARACTERS
from viewer.formats.reading_order import in_reading_order, is_in_columns, paragraph_starts
from viewer.media.scans import pdf_pages
from viewer.media.scans.gbk_fonts import mend_fonts
from viewer.media.scans.glyphs import Glyph, glyphs_of
from viewer.media.scans.open_books import OPEN_BOOKS
from viewer.media.scans.resolution import finest_placement
from viewer.messages import Problem

__all__: list[str] = []

# A line's words without spaces, and the tenth of the page's height that it lies in.
Stamp = tuple[str, int]
_FLAGS = pymupdf.TEXT_MEDIABOX_CLIP
# In characters' sizes. A wider gap is the next cell or column.
_WIDEST_GAP = 1.4
# A shorter line, such as 一世, may well be on every page by right.
_LEAST_STAMP = 8
_MARGINS = (0, 9)
# What plain rows of Chinese or English never have: radicals, accents, unnamed characters, and a run of doubles.
_NEEDS_CARE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\xa0\xc0-\xd6\xd8-\xf6\xf8-\u036f\u2e80-\u2fdf\u3105-\u312f\ud800-\uf8ff\ufffd"
    "\U000f0000-\U0010ffff]|([^\\W\\d])\\1+([^\\W\\d])\\2+([^\\W\\d])\\3"
)


class Layer(NamedTuple):
    # None where its fonts do not say which characters they draw.
    text: str | None
    is_in_columns: bool = False
    # True if it had words, and they were all a stamp's.
    is_only_a_stamp: bool = False


def layer_of(page: pymupdf.Page, stamps: Collection[Stamp] = (), *, has_picture: bool = True) -> Layer:
    found = page.get_textpage(flags=_FLAGS)
    if (plain := _plain_rows(found, page.rect.height, stamps)) is not None:
        return Layer(plain)
    if (lines := _drawn_lines(found)) is None:
        return Layer(None)
    own = _without_stamps(lines, page.rect.height, stamps, has_picture=has_picture)
    ordered = _ordered(own)
    is_upright = sum(len(line.boxes) for line, heading in own if heading[0] > 0.9) * 2 > len(
        "".join(each.text for each in ordered)
    )
    return Layer(page_lines.text_of(ordered), is_upright and is_in_columns(ordered), bool(lines and not own))


def _plain_rows(found: pymupdf.TextPage, height: float, stamps: Collection[Stamp]) -> str | None:
    """Gives the text of a page that is proven to be single rows drawn from the top, with no character's place."""
    rows: list[Box] = []
    texts: list[str] = []
    last = None
    for left, top, right, bottom, word, block, line, _ in found.extractWORDS():
        if (block, line) == last and left >= rows[-1][2] - 1 and left - rows[-1][2] < (bottom - top) * _WIDEST_GAP:
            rows[-1], texts[-1] = (rows[-1][0], min(top, rows[-1][1]), right, rows[-1][3]), f"{texts[-1]} {word}"
        elif rows and (top + bottom) / 2 < rows[-1][3]:
            return None
        else:
            rows.append((left, top, right, bottom))
            texts.append(word)
        last = block, line
    whole = "\n".join(texts)
    is_wide = sum(row[2] - row[0] > (row[3] - row[1]) * 1.5 for row in rows) * 2 > len(rows)
    if rows and (not is_wide or _NEEDS_CARE.search(whole) or not reads_as_text(whole)):
        return None
    if stamps and any(_stamp_of(text, row, height) in stamps for text, row in zip(texts, rows, strict=True)):
        return None
    return "\n".join("\n" * is_apart + text for text, is_apart in zip(texts, paragraph_starts(rows), strict=True))


_Headed = tuple[Line, tuple[float, float]]


def _drawn_lines(found: pymupdf.TextPage) -> list[_Headed] | None:
    """Joins the characters that follow one another. MuPDF's own lines are single ones where a column was set so."""
    glyphs, garbled = glyphs_of(found)
    runs: list[list[Glyph]] = []
    texts: list[str] = []
    space = ""
    for glyph in glyphs[: MAX_CHARACTERS * 2]:
        if len(glyph.character) != 1 or glyph.character.isspace() or not glyph.character.isprintable():
            space = " " if glyph.character.isspace() else space
            continue
        if not (runs and _goes_on(runs[-1], glyph)):
            runs.append([])
            texts.append("")
        is_between_words = runs[-1] and texts[-1][-1] < "\u2e80" and glyph.character < "\u2e80"
        texts[-1] += (space if is_between_words else "") + glyph.character
        runs[-1].append(glyph)
        space = ""
    if garbled * 2 > sum(map(len, runs)):
        return None
    return [(Line(text, [each.box for each in run]), run[0].heading) for text, run in zip(texts, runs, strict=True)]


def _goes_on(run: list[Glyph], glyph: Glyph) -> bool:
    """A stop may stand beside its character, so it says nothing of where the line runs."""
    letters = [each for each in run[-4:] if each.character.isalnum()] or run
    is_vertical = Line("", [letters[0].box, letters[-1].box]).is_vertical if letters[1:] else None
    return _follows(run[-1], glyph, is_vertical) or _follows(letters[-1], glyph, is_vertical)


def _follows(before: Glyph, glyph: Glyph, is_vertical: bool | None) -> bool:
    last = before.box
    across, down = ((glyph.box[axis] + glyph.box[axis + 2] - last[axis] - last[axis + 2]) / 2 for axis in (0, 1))
    size = max(glyph.size, before.size, min(last[2] - last[0], last[3] - last[1]))
    way_x, way_y = glyph.heading
    if way_x > 0.9 and (down > abs(across) if is_vertical is None else is_vertical):
        way_x, way_y = 0, 1
    along, aside = across * way_x + down * way_y, abs(across * way_y - down * way_x)
    # A note's small column begins off the middle of the line.
    is_a_stop = not (glyph.character.isalnum() and before.character.isalnum())
    reach = size * (1 + _WIDEST_GAP) + (last[2] - last[0]) * abs(way_x) * 0.1
    return glyph.heading == before.heading and (
        -size * 0.6 * is_a_stop < along < reach and aside < size * (0.9 if is_a_stop else 0.35 if way_x else 0.18)
    )


def _ordered(lines: Sequence[_Headed]) -> list[Line]:
    """Turns a page that is drawn on its side, or upside down, upright to order it."""
    headings: Counter[tuple[int, int]] = Counter()
    for line, (x, y) in lines:
        headings[round(x), round(y)] += len(line.boxes)
    x, y = max(headings, key=headings.__getitem__, default=(1, 0))
    if (x, y) == (1, 0) or (x and y):
        return in_reading_order([line for line, _ in lines], are_as_drawn=True)
    upright = in_reading_order([_turned(line, x, -y) for line, _ in lines], are_as_drawn=True)
    return [_turned(line, x, y) for line in upright]


def _turned(line: Line, cosine: int, sine: int) -> Line:
    turn = pymupdf.Matrix(cosine, sine, -sine, cosine, 0, 0)
    return _moved(line, turn)


def _moved(line: Line, matrix: pymupdf.Matrix) -> Line:
    return line._replace(boxes=[tuple(pymupdf.Rect(box) * matrix) for box in line.boxes])


def _stamp_of(text: str, box: Box, height: float) -> Stamp:
    """A long one in a margin is the same stamp whatever page number or time it has in it."""
    words, tenth = "".join(text.split()), min(9, int((box[1] + box[3]) * 5 / height))
    without_numbers = re.sub(r"\d+", "", words)
    return without_numbers if tenth in _MARGINS and len(without_numbers) > _LEAST_STAMP + 2 else words, tenth


def _without_stamps(
    lines: list[_Headed], height: float, stamps: Collection[Stamp], *, has_picture: bool
) -> list[_Headed]:
    repeats = [_stamp_of(line.text, page_lines.enclosing(line.boxes), height) in stamps for line, _ in lines]
    own = [headed for headed, is_repeated in zip(lines, repeats, strict=True) if not is_repeated]
    if any(repeats) and all(line.text.strip("-—·. ").isdecimal() for line, _ in own):
        return [] if has_picture else lines  # A typeset page that is like the others is still its own text.
    boxes = [page_lines.enclosing(line.boxes) for line, _ in own]
    return [
        headed
        for headed, is_repeated in zip(lines, repeats, strict=True)
        if not (is_repeated and _lies_as_a_stamp(headed, height, boxes))
    ]


def _lies_as_a_stamp(headed: _Headed, height: float, others: Sequence[Box]) -> bool:
    """At a slant, in a margin, or over other lines. A refrain or a form's heading repeats too, but lies otherwise."""
    line, heading = headed
    box = page_lines.enclosing(line.boxes)
    middle = pymupdf.Rect(box[0], (box[1] * 2 + box[3]) / 3, box[2], (box[1] + box[3] * 2) / 3)
    is_over_others = not line.is_vertical and any(map(middle.intersects, others))
    is_in_a_margin = _stamp_of(line.text, box, height)[1] in _MARGINS
    return min(map(abs, heading)) > 0.1 or (len(line.boxes) >= _LEAST_STAMP and (is_in_a_margin or is_over_others))


def stamps_among(pages: Sequence[pymupdf.Page]) -> frozenset[Stamp]:
    """Gives the lines that most of these pages, and at least two, have in the same place."""
    seen: Counter[Stamp] = Counter()
    with_text = 0
    for page in pages:
        mend_fonts(page)
        lines = _drawn_lines(page.get_textpage(flags=_FLAGS)) or []
        with_text += bool(lines)
        seen.update({_stamp_of(line.text, page_lines.enclosing(line.boxes), page.rect.height) for line, _ in lines})
    return frozenset(stamp for stamp, count in seen.items() if count >= max(2, with_text * 0.7))


def read_layer(file: Path, index: int, others: Sequence[Path] = ()) -> tuple[list[Line], bool]:
    """Gives the page's lines, and whether it has a picture that may hold other words.

    What the first pages of `others` have too is a stamp.
    """
    if file.suffix != ".pdf":
        return [], True
    with contextlib.ExitStack() as opened:
        page = opened.enter_context(pdf_pages.open_page(file, index))
        has_picture = finest_placement(pdf_pages.traced_page(page)) is not None
        alike = []
        for other in others:
            with contextlib.suppress(OSError, Problem):  # It is named when its own turn comes.
                alike.append(opened.enter_context(pdf_pages.open_page(other, 0)))
        return _lines_of(page, stamps_among([page, *alike]) if alike else (), has_picture), has_picture


def packed_layer(file: Path, index: int | None) -> bytes:
    """Gives the lines in the form in which they are cached. `index` is a page within a whole book."""
    with pdf_pages.open_page(file) if index is None else OPEN_BOOKS.page(file, index) as page:
        mend_fonts(page)
        lines = _lines_of(page, (), has_picture=False)
    return json.dumps([page_lines.text_of(lines), page_lines.pack(lines)], ensure_ascii=False).encode() + b"\n"


def _lines_of(page: pymupdf.Page, stamps: Collection[Stamp], has_picture: bool) -> list[Line]:
    drawn = _drawn_lines(page.get_textpage(flags=_FLAGS)) or []
    lines = _ordered(_without_stamps(drawn, page.rect.height, stamps, has_picture=has_picture))
    shown = [_moved(line, page.rotation_matrix) for line in lines] if page.rotation else lines
    return page_lines.as_fractions(shown, page.rect.width, page.rect.height)
