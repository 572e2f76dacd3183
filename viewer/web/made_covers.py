"""Lays out the title of the cover drawn for an item with none, in the units of `templates/site/made_cover.html`."""

import re
import unicodedata
import zlib
from typing import NamedTuple

from flask import Blueprint

from viewer.collection.cover_judging import has_own_cover
from viewer.collection.models import Book, Item
from viewer.web.titles import title_of

__all__: list[str] = []

blueprint = Blueprint("made_covers", __name__)
blueprint.add_app_template_global(has_own_cover)
_CLOTHS, _SLIP_HEIGHT, _MAX_IN_A_SLIP = 6, 140, 36
_VOLUME = re.compile(
    r"[\s.．·_(（]*(第?[\d一二三四五六七八九十百上中下]+[册冊卷集辑輯]|[册冊卷]之?[\d一二三四五六七八九十百上中下]+)[)）]?$"
)
_UPRIGHT = str.maketrans("()（）《》「」—", "︵︶︵︶︽︾﹁﹂︱")


class MadeCover(NamedTuple):
    is_thread_bound: bool
    # The volumes of a work share their colour.
    cloth: int
    size: float
    # Rows, or the columns of a title slip.
    lines: list[str]
    volume: str


@blueprint.app_template_global()
def made_cover(item: Item) -> MadeCover:
    title, volume = title_of(item), ""
    if (found := _VOLUME.search(title)) and found.start():
        title, volume = title[: found.start()], found[1][:6]
    cloth = zlib.crc32(title.encode()) % _CLOTHS
    if isinstance(item, Book) and item.direction == "rtl":
        return MadeCover(True, cloth, *_columns(title, _SLIP_HEIGHT - 9 * len(volume)), volume)
    width, sizes = (104, (21, 17, 13, 10)) if isinstance(item, Book) else (270, (26, 21, 16))
    for size in sizes:
        if len(lines := _rows(title, width / size)) <= (2 if size == sizes[0] else 3):
            break
    return MadeCover(False, cloth, size, [*lines[:3], lines[3][:-1] + "…"] if lines[4:] else lines, volume)


def _columns(title: str, height: float) -> tuple[float, list[str]]:
    title = re.sub(r"[\s.．]+", " ", title).translate(_UPRIGHT)
    title = title if len(title) <= _MAX_IN_A_SLIP else title[: _MAX_IN_A_SLIP - 1] + "︙"
    count = -(-len(title) // 12) or 1
    length = -(-len(title) // count) or 1
    size = round(min(20, 34 / count, height / length / 1.08), 1)
    return size, [title[start : start + length] for start in range(0, len(title), length)]


def _rows(title: str, ems: float) -> list[str]:
    """As even as they can be, so that no character stands alone in the last."""

    def width(text: str) -> float:
        return sum(1 if unicodedata.east_asian_width(each) in "WFA" else 0.58 for each in text.rstrip())

    even = min(ems, width(title) / -(-width(title) // int(ems)) + 0.99) if title.strip() else ems
    rows = [""]
    for word in re.findall(r"[!-~]{1,16}\s*|.\s*", title[:200]):
        if rows[-1] and width(rows[-1] + word) > even and word[0] not in "，。、：；）》":
            rows.append("")
        rows[-1] += word
    return [row.strip() for row in rows]
