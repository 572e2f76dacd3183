"""The values K1, K2 and K3 of a registration, as people write them: 5, 第5-7册, y2008i6, 正文1-24页, 00:15:25."""

import re
from dataclasses import replace
from typing import NamedTuple

from viewer.formats import cdoi as grammar
from viewer.formats.cdoi import Cdoi
from viewer.formats.folding import fold
from viewer.formats.numerals import CHINESE_NUMBER, whole_number
from viewer.messages import Message, Problem

# What a supplement covers while it waits for its number.
SUPPLEMENT = "supplement"
_MOST_IN_A_RUN = 100_000
_PLACES = {
    "正文": "t",
    "目录": "c",
    "前封": "a",
    "目录页": "c",
    "目录页之前的前附页": "b",
    "目录页之后的前附页": "d",
    "前附页": "b",
    "后附页": "y",
    "后封": "z",
}
_THE_WHOLE = rf"种|无|(?:全部|全套|全|所有)(?:共?(?:\d+|{CHINESE_NUMBER})?[册卷幅首场集期])?"
_CLOCK = r"(?:(\d{1,2}):)?(\d{1,2}):(\d\d)"


class Part(NamedTuple):
    # As an identifier spells it. For a run, that is its first member.
    text: str
    # Everything that a run holds, in one spelling. Empty unless it is a run that needs an a number.
    covers: str = ""


def narrow(work: Cdoi, values: tuple[str, str, str]) -> tuple[Cdoi, str]:
    """The identifier that the values ask for, less any number that has to be allocated, and what it covers."""
    timed = work.type in (grammar.AUDIO, grammar.VIDEO)
    serial = work.type in (grammar.PERIODICAL, grammar.NEWSPAPER)
    readers = (_issues if serial else _volumes, _time if timed else _pages, _figures)
    cdoi, covers = work, ""
    for level, (value, read) in enumerate(zip(values, readers, strict=True), 1):
        if not (text := fold(value)) or re.fullmatch(_THE_WHOLE, text):
            continue
        if covers:
            raise Problem(Message("Only the last of K1, K2 and K3 may name several."))
        try:
            part = read(text)
            cdoi, covers = grammar.parse(f"{cdoi}{part.text}"), part.covers
        except (ValueError, Problem):
            raise Problem(
                Message(
                    "The K{level} value “{value}” is not understood for this type. Write volumes as 5 or 5-7, issues "
                    "as 2008年第6期, pages as T1 or T1-24, figures as 1, and times as 00:15:25.",
                    level=level,
                    value=value[:80],
                )
            ) from None
    return cdoi, covers


def numbered(cdoi: Cdoi, covers: str, number: int) -> Cdoi:
    """With `number` as its a number, or as that of a supplement which was given none."""
    if covers == SUPPLEMENT and cdoi.serial:
        return replace(cdoi, serial=cdoi.serial._replace(supplement=number))
    level = next(level for level in reversed(grammar.LEVELS) if getattr(cdoi, level))
    return replace(cdoi, **{level: getattr(cdoi, level)._replace(run=number)})


def first_member(cdoi: Cdoi) -> Cdoi:
    """Gives a run's identifier without its a number."""
    parts = {level: part._replace(run=None) for level in grammar.LEVELS if (part := getattr(cdoi, level))}
    return replace(cdoi, **parts)


def covered_by(cdoi: Cdoi, text: str) -> str:
    """Spells a range as `Part.covers` does. It is empty unless `cdoi` is a run that begins where the range does."""
    last = next((getattr(cdoi, level) for level in reversed(grammar.LEVELS) if getattr(cdoi, level)), None)
    try:
        if isinstance(last, grammar.Moment):
            # The first passage that begins at a moment has no a number.
            part = _time(re.sub(r"(\d\d)(\d\d)(\d\d)", r"\1:\2:\3", text))
            return part.covers if part.text == f".{first_member(cdoi).level('time')}" else ""
        if not (last and last.run):
            return ""
        first = last.supplement or last.issue or last.year if isinstance(last, grammar.Serial) else last.number
        part = _run("", text, "册卷幅首场节集页版期年")
    except ValueError:
        return ""
    return part.covers if part.text == str(first) else ""


def _run(mark: str, text: str, units: str) -> Part:
    if re.fullmatch(r"[1-9]\d*a[1-9]\d*", text):
        return Part(mark + text)
    text = re.sub(CHINESE_NUMBER, lambda found: str(whole_number(found[0])), re.sub(f"[第{units}]", "", text))
    numbers: set[int] = set()
    for piece in re.split("以及|[,、;和及]", re.sub("^前", "1-", text)):
        first, *others = (int(number) for number in re.split("[-~至到—–]", piece))
        last = others[0] if others else first
        if len(others) > 1 or not 0 < first <= last <= first + _MOST_IN_A_RUN - len(numbers):
            raise ValueError(text)
        numbers.update(range(first, last + 1))
    starts = sorted(number for number in numbers if number - 1 not in numbers)
    ends = sorted(number for number in numbers if number + 1 not in numbers)
    spelled = ",".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))
    return Part(f"{mark}{starts[0]}", spelled if len(numbers) > 1 else "")


def _volumes(text: str) -> Part:
    return _run("m", text.replace("m", ""), "册卷幅首场节集")


def _figures(text: str) -> Part:
    return _run(".", text, "幅插图公式")


def _pages(text: str) -> Part:
    # A page's file name. An inset's has no identifier, and is refused.
    text = re.sub(r"([a-z])0*(\d{1,5})_00(?:\.(?:pdf|tiff?|txt|jpg))?", r"\1\2", text)
    if "_" in text:
        raise ValueError(text)
    for word, letter in sorted(_PLACES.items(), reverse=True):
        text = text.replace(word, letter)
    place = text[0] if text[0].isascii() and text[0].isalpha() else "t"
    return _run(f".{place}", re.sub(rf"(?<!\d){place}", "", text), "页版")


def _issues(text: str) -> Part:
    if re.fullmatch(r"y\d{4}[0-9isba]*", text):
        return Part(f".{text}")
    found = re.fullmatch(r"y?(\d{4})(?:年|(?=[第增合(i]))(?!所有|[,、\-~至到])(.+)", text)
    if not found:
        return _run(".y", text.replace("所有期", ""), "年y")
    year, rest = f".y{found[1]}", found[2].strip("()")
    if rest == "合订本":
        return Part(f"{year}b")
    if rest == "增刊":
        return Part(f"{year}s1", SUPPLEMENT)
    return _run(f"{year}s", rest, "增刊期") if "增刊" in rest else _run(f"{year}i", rest, "期i")


def _time(text: str) -> Part:
    if re.fullmatch(r"\d{1,6}(?:a\d+)?", text):
        digits, mark, run = text.partition("a")
        # A spreadsheet drops the zeros of 001525.
        return Part(f".{digits.zfill(6)}{mark}{run}")
    if not (found := re.fullmatch(f"{_CLOCK}(?:[-~至到—–]{_CLOCK})?", text)):
        raise ValueError(text)
    digits = "".join((part or "").zfill(2) for part in found.groups())
    return Part(f".{digits[:6]}", f"{digits[:6]}-{digits[6:]}" if found[6] else "")
