"""The depth of each entry of a flat table of contents, inferred from its numbering."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from viewer.formats.folding import fold
from viewer.formats.numerals import CHINESE_NUMBER

_NUMBER = f"(?:{CHINESE_NUMBER}|[0-9]+)"
_DIVISIONS = "部分|单元|分志|[编篇部集辑册卷章回讲课节目条]"
_BACK_MATTER = re.compile(
    "附录|附$|后记|编后|跋|索引|参考文献|参考书目|大事记|人物表|结语|结束语|修志始末|编纂始末|致谢"
)
# A heading never nests under one of a greater rank. Those of equal rank nest in the order that the book shows.
_RANKS = {"章": 2, "回": 2, "讲": 2, "课": 2, "节": 3, "目": 4, "条": 4}
_FIRST_OF_LIST = re.compile(r"\(?[一1](?:[、.)]|$)")
_TOP_RANK, _LIST_RANK = 1, 5


class Heading(NamedTuple):
    number: str
    title: str
    # Whether it stands in the text, as against the front or back matter.
    in_text: bool = True


class _Style(NamedTuple):
    name: str
    rank: int


_APPENDICES = _Style("appendices", _TOP_RANK)


def infer_depths(headings: Sequence[Heading]) -> list[int]:
    styles = [_style(heading.number, alone=True) or _style(heading.title, alone=False) for heading in headings]
    last_division = max(
        (index for index, style in enumerate(styles) if style and style.rank < _LIST_RANK and "附" not in style.name),
        default=-1,
    )
    # Where a list starts again after each of several unnumbered lines, those lines are its headings.
    leads = [
        index
        for index, (heading, following) in enumerate(pairwise(headings))
        if heading.in_text
        and not styles[index]
        and index > last_division
        and _FIRST_OF_LIST.match(fold(following.number or following.title))
    ]
    for index in leads if len(leads) > 1 and last_division < 0 else []:
        styles[index] = _Style("unnumbered", _TOP_RANK)
    above: list[_Style] = []
    depths = []
    for index, (heading, style) in enumerate(zip(headings, styles, strict=True)):
        closing = index > last_division and _BACK_MATTER.match(fold(heading.number + heading.title))
        if index and heading.in_text and not headings[index - 1].in_text:
            above.clear()
        if style is None and (closing or not heading.in_text):
            above = [_APPENDICES] if closing and closing[0].startswith("附") else []
            depths.append(0)
        elif style is None:
            depths.append(len(above))
        else:
            if style in above:
                del above[above.index(style) :]
            elif closing:
                above = [outer for outer in above if outer == _APPENDICES]
            if style.name == "部分" and style not in above and len(above) > 1:
                style = _Style("部分 of a chapter", 3)
                del above[above.index(style) if style in above else len(above) :]
            while above and above[-1].rank > style.rank:
                above.pop()
            depths.append(len(above))
            above.append(style)
    return depths


def _style(text: str, *, alone: bool) -> _Style | None:
    """The kind of numbering that `text` begins with. Within a title it needs a clear end, as 三国志 shows."""
    if re.match(r"\s*[①-⑳]", text):
        return _Style("①", _LIST_RANK + 1)
    plain = fold(re.sub(r"(?<=\S)\s+", "|", text.strip()) if not alone else unicodedata.normalize("NFKC", text))
    end = r"(?:[、.,:|]|$)"
    named = re.match(rf"第\|?{_NUMBER}\|?({_DIVISIONS})", plain) or re.match(
        rf"(?:[上中下前后正续附内外甲乙丙丁]|{_NUMBER})({_DIVISIONS}){end}", plain
    )
    if match := named or re.match(rf"([卷篇编])(?:之|第)?(?:{_NUMBER}|[首末上中下]{'' if alone else end})", plain):
        return _Style(match[1], _RANKS.get(match[1], _TOP_RANK))
    if match := re.match(r"(part|chapter|section)\|?[0-9ivx]+", plain):
        return _Style(match[1], {"part": _TOP_RANK, "chapter": 2, "section": 3}[match[1]])
    if re.match(rf"附[录件]?(?:{_NUMBER}|[a-z]){end}", plain):
        return _Style("附录一", 4)
    if match := re.match(rf"§?[0-9]{{1,3}}((?:[.-][0-9]{{1,3}})+){end if alone else '(?![0-9年月])'}", plain):
        levels = len(re.findall("[.-]", match[1]))
        return _Style("1" + ".1" * levels, _LIST_RANK)
    for name, pattern in (
        ("(一)", rf"[(〔\[]{CHINESE_NUMBER}[)〕\]]"),
        ("(1)", r"[(〔\[]?[0-9]{1,3}[)〕\]]"),
        ("一", CHINESE_NUMBER + (end if alone else "[、.,|]")),
        ("1", "[0-9]{1,3}" + (end if alone else "[、.|]")),
        ("甲", "[甲乙丙丁戊己庚辛壬癸]" + (end if alone else "[、.]")),
        ("a", r"[a-z]{1,4}[、.]?$" if alone else "[a-z][、.]"),
    ):
        if re.match(pattern, plain):
            return _Style(name, _LIST_RANK)
    return None
