"""The national digital library's identifiers, such as 108.ndlc.2.1100009031010001/T1F23.0196011586m5.t10."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import NamedTuple

from viewer.formats.pagenames import PLACES
from viewer.messages import Message, Problem

MOST_CHARACTERS = 300
BOOK, PERIODICAL, THESIS, NEWSPAPER, PICTURE, AUDIO, VIDEO, WEB = range(1, 9)
_FORMAT_NAMES = (
    "ARC ARJ ASP AVI BMP CAB DBF DOC FLV GIF ICO ISO JPG LZH LZW MDB MID MOV MP3 MPEG2 MPEG4 PCD PDF PIC PNG PPT "
    "PSD RAR TAR TIF TXT WAV XLS XLS XML YUV ZIP"
)
FORMATS = dict(enumerate(_FORMAT_NAMES.split(), 1))

_N = "[1-9][0-9]{0,8}"
_MORE = f"(?:a({_N}))?"
_PREFIX = re.compile(r"108\.ndlc\.[0-9]{1,4}\.[0-9]{16}")
_KIND = re.compile(f"t({_N})f({_N})(?:o({_N}))?")
# Only a small m begins a volume: system numbers such as ZM2016001 have capitals.
_NUMBER = re.compile(f"([0-9A-Za-z][0-9A-Za-z_-]*?)(?:m([0-9]+){_MORE})?")
_SERIAL = re.compile(f"y([1-9][0-9]{{3}})(?:i({_N})|s({_N})|(b))?{_MORE}")
_PAGE = re.compile(f"([{PLACES.lower()}])({_N}){_MORE}")
_FIGURE = re.compile(f"({_N}){_MORE}")
_TIME = re.compile(f"([0-9]{{2}})([0-5][0-9])([0-5][0-9]){_MORE}")


class Numbered(NamedTuple):
    """A volume or a figure. `run` is the a number, which tells apart the runs of several that begin at it."""

    number: int
    run: int | None = None


class Serial(NamedTuple):
    year: int
    issue: int | None = None
    supplement: int | None = None
    bound: bool = False
    run: int | None = None


class Leaf(NamedTuple):
    place: str
    number: int
    run: int | None = None


class Moment(NamedTuple):
    seconds: int
    run: int | None = None


@dataclass(frozen=True)
class Cdoi:
    prefix: str
    type: int
    format: int
    system_number: str
    # The O number, which tells apart systems that use the same system number.
    source: int | None = None
    volume: Numbered | None = None
    serial: Serial | None = None
    page: Leaf | None = None
    figure: Numbered | None = None
    time: Moment | None = None

    def __str__(self) -> str:
        kind = f"T{self.type}F{self.format}{_marked('O', self.source)}"
        number = self.system_number + self.level("volume")
        parts = [self.level(name) for name in ("serial", "page", "figure", "time")]
        return f"{self.prefix}/" + ".".join(filter(None, [kind, number, *parts]))

    def level(self, name: str) -> str:
        """One of `LEVELS` as it is written, or nothing."""
        match part := getattr(self, name):
            case None:
                return ""
            case Serial(year, issue, supplement, bound):
                text = f"y{year}{_marked('i', issue)}{_marked('s', supplement)}{'b' * bound}"
            case Leaf(place, number):
                text = f"{place.lower()}{number}"
            case Moment(seconds):
                text = f"{seconds // 3600:02}{seconds // 60 % 60:02}{seconds % 60:02}"
            case _:
                text = f"{'m' * (name == 'volume')}{part.number}"
        return text + _marked("a", part.run)

    @property
    def key(self) -> str:
        """Identifiers that differ only in case are the same."""
        return str(self).lower()

    @property
    def unit(self) -> "Cdoi":
        """The work, volume or issue that it is in."""
        return replace(self, page=None, figure=None, time=None)

    @property
    def work(self) -> "Cdoi":
        return replace(self.unit, volume=None, serial=None)


LEVELS = ("volume", "serial", "page", "figure", "time")
# The types that have each level. A type beyond the standard's table may have any.
_TYPES_WITH = {
    "serial": (PERIODICAL, NEWSPAPER),
    "page": (BOOK, PERIODICAL, THESIS, NEWSPAPER, WEB),
    "time": (AUDIO, VIDEO),
}


def _marked(mark: str, number: int | None) -> str:
    return "" if number is None else f"{mark}{number}"


def _numbers(found: re.Match[str], first: int = 0) -> list[int]:
    return [int(group) for group in found.groups()[first:] if group]


def parse_prefix(text: str) -> str:
    if not _PREFIX.fullmatch(prefix := unicodedata.normalize("NFKC", text).strip().rstrip("/").lower()):
        raise Problem(
            Message(
                "its prefix “{prefix}” is not 108.ndlc., a number, a dot and a 16-digit institution code", prefix=text
            )
        )
    return prefix


def parse(text: str) -> Cdoi:
    """Raises `Problem` with the reason. Width, the case of marks and a leading `cdoi:` make no difference."""
    if len(text) > MOST_CHARACTERS:
        raise Problem(Message("it is longer than {most} characters", most=MOST_CHARACTERS))
    prefix, slash, suffix = re.sub(r"(?i)^cdoi\s*:\s*", "", unicodedata.normalize("NFKC", text).strip()).partition("/")
    if not slash:
        raise Problem(Message("it has no / between its prefix and its suffix"))
    prefix = parse_prefix(prefix)
    first, second, *rest = *suffix.split("."), ""
    if not (kind := _KIND.fullmatch(first.lower())):
        raise Problem(Message("its suffix begins with “{part}”, not with a type and format such as T1F23", part=first))
    if not (number := _NUMBER.fullmatch(second)):
        raise Problem(Message("its system number is missing, or has more than letters, digits, _ and -"))
    if number[2] and not re.fullmatch(_N, number[2]):
        raise Problem(Message("volumes are numbered m1, m2 and so on"))
    volume = Numbered(*_numbers(number, 1)) if number[2] else None
    cdoi = Cdoi(prefix, int(kind[1]), int(kind[2]), number[1], int(kind[3]) if kind[3] else None, volume)
    for part in rest[:-1]:
        cdoi = _narrowed(cdoi, part.lower())
    for level, types in _TYPES_WITH.items():
        if getattr(cdoi, level) and cdoi.type not in types and cdoi.type <= WEB:
            raise Problem(
                Message(
                    "a resource of type T{type} has no part such as “{part}”", type=cdoi.type, part=cdoi.level(level)
                )
            )
    return cdoi


def _narrowed(cdoi: Cdoi, part: str) -> Cdoi:
    if cdoi == cdoi.unit:
        # A periodical's y2008 is a year. In a book, or after the year, it is a page of the back matter.
        serial = _SERIAL.fullmatch(part) if not cdoi.serial else None
        if serial and (cdoi.type in _TYPES_WITH["serial"] or cdoi.type > WEB or not _PAGE.fullmatch(part)):
            issue, supplement, run = (int(serial[n]) if serial[n] else None for n in (2, 3, 5))
            return replace(cdoi, serial=Serial(int(serial[1]), issue, supplement, bool(serial[4]), run))
        if page := _PAGE.fullmatch(part):
            return replace(cdoi, page=Leaf(page[1].upper(), *_numbers(page, 1)))
        if time := _TIME.fullmatch(part):
            hours, minutes, seconds, *more = _numbers(time)
            return replace(cdoi, time=Moment(hours * 3600 + minutes * 60 + seconds, *more))
    elif cdoi.page and not cdoi.figure and (figure := _FIGURE.fullmatch(part)):
        return replace(cdoi, figure=Numbered(*_numbers(figure)))
    raise Problem(
        Message(
            "“{part}” cannot stand there. An issue is written y2008i6, a page t7, a figure t7.1 and a time 001525",
            part=part,
        )
    )


def cite_page(book: Cdoi, name: str) -> Cdoi | None:
    """An inset, and each part of a large page, cites the page whose number it has."""
    return replace(book, page=Leaf(name[0], int(name[1:6]))) if int(name[1:6]) and book.type == BOOK else None


def cite_moment(course: Cdoi, section: int, seconds: int | None = None) -> Cdoi | None:
    """The standard gives video no form of its own, so it borrows audio's."""
    time = Moment(seconds) if seconds and seconds < 100 * 3600 else None
    return replace(course, volume=Numbered(section), time=time) if section and course.type in (AUDIO, VIDEO) else None


def parse_or_explain(text: str) -> Cdoi:
    """As `parse`, but the `Problem` is a whole sentence that quotes the text."""
    try:
        return parse(text)
    except Problem as problem:
        message = Message("“{text}” is not a CDOI: {reason}.", text=text[:MOST_CHARACTERS], reason=problem.message)
        raise Problem(message) from None
