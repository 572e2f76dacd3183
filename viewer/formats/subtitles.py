"""SRT as it is really written, to cues and WebVTT.

pysrt alone merges cues that lack a blank line and drops or misreads unusual times, so it is handed each cue
in the one spelling that it reads rightly.
"""

import html
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import pysrt

from viewer.formats.encodings import GARBLED

__all__ = ["Cue", "Subtitles", "parse_srt", "to_webvtt"]

TIME = r"(?:(\d{1,3}) ?: ?)?(\d{1,3}) ?: ?(\d{1,3})(?: ?[,.:。] ?(\d{1,6}))?"
_ARROW = r"[-–—−]{1,3} ?>|→"
TIMING = re.compile(rf"(?:\d+ +)?{TIME} ?(?:{_ARROW}|[-–—~]+) ?{TIME}(?: .*)?")
_BROKEN_TIMING = re.compile(rf"(?:\S*\d:\S+)? ?(?:{_ARROW}) ?\d\S*:.*|\S*\d:\S+ ?(?:{_ARROW}).*|\d+:\d+:\d+[,.]\d+")
_KEPT_TAG = re.compile(r"(</?[ibu]>)")
_DROPPED = re.compile(
    r"\{ ?\\[^{}]*\}|\{[yYcCfFsS]:[^{}]*\}|</?(?:font|span|p|div|s|c|v|ruby|rt|strong|em)\b[^<>]*>", re.IGNORECASE
)
_UNTIMED_MS = 2000


class Cue(NamedTuple):
    start_ms: int
    end_ms: int
    # WebVTT cue text: escaped, with only <i>, <b> and <u> as markup.
    markup: str

    @property
    def text(self) -> str:
        return html.unescape(_KEPT_TAG.sub("", self.markup))


@dataclass
class Subtitles:
    cues: list[Cue] = field(default_factory=list)
    # The lines, from 1, at which a cue's times cannot be read.
    unreadable: list[int] = field(default_factory=list)
    # The lines at which a cue ends before it starts. It is kept, and shown for a moment.
    backwards: list[int] = field(default_factory=list)
    # The lines at which a cue has characters that could not be decoded.
    garbled: list[int] = field(default_factory=list)


def parse_srt(text: str) -> Subtitles:
    return cues_of_blocks(_blocks(text))


def cues_of_blocks(blocks: Iterable[tuple[int, tuple[str, ...] | None, list[str]]]) -> Subtitles:
    found = Subtitles()
    for line, times, body in blocks:
        if times is None:
            found.unreadable.append(line)
        elif markup := _markup(body):
            item = pysrt.SubRipItem.from_lines(["1", f"{_spelled(*times[:4])} --> {_spelled(*times[4:])}", markup])
            start, end = item.start.ordinal, item.end.ordinal
            if end <= start:
                found.backwards.append(line)
            if GARBLED in markup:
                found.garbled.append(line)
            found.cues.append(Cue(start, end if end > start else start + _UNTIMED_MS, item.text))
    found.cues.sort(key=lambda cue: cue.start_ms)
    return found


def _blocks(text: str) -> list[tuple[int, tuple[str, ...] | None, list[str]]]:
    """Each cue's line, times and text. A timing line begins a cue, with or without a blank line or a number."""
    lines = [line.strip().strip("\ufeff") for line in text.split("\n")]
    plain = [" ".join(unicodedata.normalize("NFKC", line[:200]).split()) for line in lines]
    timings = [TIMING.fullmatch(line) for line in plain]
    starts = [bool(timing or _BROKEN_TIMING.fullmatch(line)) for timing, line in zip(timings, plain, strict=True)]
    filled = [index for index, line in enumerate(lines) if line]
    # Line ends that were converted twice put an empty line after every line, which then divides nothing.
    timed = [index for index in filled[:-1] if starts[index]]
    step = 2 if timed and all(not lines[index + 1] for index in filled[:-1]) else 1
    blocks: list[tuple[int, tuple[str, ...] | None, list[str]]] = []
    for index, following in zip(filled, [*filled[1:], None], strict=False):
        numeric, after_blank = plain[index].rstrip(".").isdecimal(), index < step or not lines[index - step]
        if starts[index]:
            timing = timings[index]
            blocks.append((index + 1, timing.groups("") if timing else None, []))
        elif numeric and following is not None and starts[following]:
            # A cue's number, unless it is all that the cue before has to say.
            if blocks and not blocks[-1][2] and not after_blank and following > index + step:
                blocks[-1][2].append(lines[index])
        elif numeric and after_blank and following == index + step:
            blocks.append((index + step + 1, None, []))
        elif blocks and not (numeric and after_blank and blocks[-1][2]):
            blocks[-1][2].append(lines[index])
        elif not blocks and not lines[index].startswith("WEBVTT"):
            blocks.append((index + 1, None, []))
    return blocks


def _spelled(hours: str, minutes: str, seconds: str, fraction: str) -> str:
    return f"{int(hours or 0)}:{int(minutes)}:{int(seconds)},{fraction.ljust(3, '0')[:3]}"


def _markup(lines: list[str]) -> str:
    text = re.sub(r"(?i)\\N(?![a-z])|<br ?/?>", "\n", "\n".join(lines))
    text = re.sub(r"(?i)[<{](/?[ibu])[>}]", lambda tag: f"<{tag[1].lower()}>", _DROPPED.sub("", text))
    parts = [
        part if _KEPT_TAG.fullmatch(part) else html.escape(_unescape(part), quote=False)
        for part in _KEPT_TAG.split(text)
    ]
    kept = [re.sub(" {2,}", " ", line).strip() for line in "".join(parts).splitlines()]
    return "\n".join(filter(None, kept)) if _KEPT_TAG.sub("", "".join(kept)).strip() else ""


def markup_of(text: str) -> str:
    """For words that were typed, in which nothing is a tag."""
    return "\n".join(html.escape(line.strip(), quote=False) for line in text.splitlines() if line.strip())


def _unescape(text: str) -> str:
    """Only whole entities: `html.unescape` would turn R&notes into R¬es."""
    return re.sub(r"&(?:amp|lt|gt|quot|nbsp|#\d{2,6});", lambda entity: html.unescape(entity[0]), text)


def to_webvtt(cues: Iterable[Cue]) -> str:
    def stamp(milliseconds: int) -> str:
        return str(pysrt.SubRipTime.from_ordinal(milliseconds)).replace(",", ".")

    return "WEBVTT\n" + "".join(f"\n{stamp(cue.start_ms)} --> {stamp(cue.end_ms)}\n{cue.markup}\n" for cue in cues)
