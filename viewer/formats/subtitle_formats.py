"""WebVTT and ASS/SSA, told from SRT by their content."""

import html
import re
from collections.abc import Iterator

from viewer.formats.entities import without_endless_references
from viewer.formats.subtitles import TIME, TIMING, Cue, Subtitles, cues_of_blocks, parse_srt

__all__: list[str] = []

Block = tuple[int, tuple[str, ...] | None, list[str]]
_ASS_COLUMNS = "layer, start, end, style, name, marginl, marginr, marginv, effect, text"
_HAN, _OTHER_SCRIPT = (
    re.compile("[\u3400-\u9fff]"),
    re.compile("[A-Za-z]+|[\u3040-\u30ff\uac00-\ud7af]|[\u0400-\u04ff]+"),
)


def parse_subtitles(text: str) -> Subtitles:
    text = text.lstrip("\ufeff")
    if re.search(r"(?im)^\[(?:script info|events)\]", text):
        found = cues_of_blocks(_ass_events(text))
        found.cues = _merged(found.cues)
        return found
    return cues_of_blocks(_webvtt_cues(text)) if text.lstrip().startswith("WEBVTT") else parse_srt(text)


def is_chinese(text: str) -> bool:
    """Whether it has more Chinese characters than words or kana of other languages."""
    return len(_HAN.findall(text)) > len(_OTHER_SCRIPT.findall(text))


def _webvtt_cues(text: str) -> Iterator[Block]:
    lines = [line.strip() for line in text.split("\n")]
    step = 2 if len(lines) > 4 and not any(lines[1::2]) else 1
    block: list[tuple[int, str]] = []
    count = 0
    for number, line in [*list(enumerate(lines, 1))[::step], (0, "")]:
        # A line of times begins a cue even where the empty line before it was forgotten.
        if not line or ("-->" in line and any("-->" in earlier for _, earlier in block)):
            is_next_number = line and len(block) > 2 and block[-1][1] == str(count + 2)
            yield from (cues := list(_webvtt_block(block[:-1] if is_next_number else block)))
            count += len(cues)
            block = []
        if line:
            block.append((number, line))


def _webvtt_block(block: list[tuple[int, str]]) -> Iterator[Block]:
    if not block or re.match(r"(?:NOTE|STYLE|REGION)(?:\s|$)", block[0][1]):
        return
    timed = next((place for place, (_, line) in enumerate(block) if "-->" in line), None)
    if timed is None:
        if not block[0][1].startswith("WEBVTT"):
            yield block[0][0], None, []
        return
    timing = TIMING.fullmatch(" ".join(block[timed][1][:200].split()))
    # Readings above the characters, times within a cue, and tags that only style or name a speaker.
    untagged = (
        re.sub(r"<rt\b[^<]*|</?(?:[\d:.]+|(?:c|v|lang|ruby|rt)\b[^<>]*)>|&(?:lrm|rlm);", "", line)
        for _, line in block[timed + 1 :]
    )
    body = [re.sub(r"<([ibu])\.[^<>]*>", r"<\1>", line) for line in untagged]
    body = [
        re.sub(r"&(?!amp;|lt;|gt;)#?\w+;", lambda name: html.escape(html.unescape(name[0]), False), line)
        for line in map(without_endless_references, body)
    ]
    yield block[timed][0], timing.groups("") if timing else None, body


def _ass_events(text: str) -> Iterator[Block]:
    columns, in_events = _ASS_COLUMNS, False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        kind, _, rest = line.partition(":")
        if line.startswith("["):
            in_events = line.lower() == "[events]"
        elif in_events and kind.lower() == "format":
            columns = rest.lower()
        elif kind.lower() == "dialogue":
            names = [name.strip() for name in columns.split(",")]
            event = dict(zip(names, rest.split(",", len(names) - 1), strict=False))
            start, end = (re.fullmatch(TIME, event.get(name, "").strip()) for name in ("start", "end"))
            times = start.groups("") + end.groups("") if start and end and "text" in event else None
            yield number, times, [_ass_text(event.get("text", ""))]


def _ass_text(text: str) -> str:
    """Keeps the words and their italics, bold and underline. Overrides, comments and drawings go."""
    kept, is_drawing, opened = "", False, []
    for overrides, words in re.findall(r"(?:\{([^{}]*)\})?([^{]*)", text):
        for name, value in re.findall(r"\\([ibup])(\d{1,4})", re.sub(r"\\r[^\\]*", r"\\i0\\b0\\u0", overrides)):
            if name == "p":
                is_drawing = int(value) > 0
            elif int(value) and name not in opened:
                kept += f"<{name}>"
                opened.append(name)
            elif not int(value) and name in opened:
                kept += f"</{name}>"
                opened.remove(name)
        kept += "" if is_drawing else re.sub(r"\\[Nn]", "\n", words).replace("\\h", " ")
    return kept + "".join(f"</{name}>" for name in reversed(opened))


def _merged(cues: list[Cue]) -> list[Cue]:
    """Makes one cue of events with the same times, which are one line's languages or layers. Chinese comes first."""
    together: dict[tuple[int, int], dict[str, None]] = {}
    for cue in cues:
        together.setdefault((cue.start_ms, cue.end_ms), {})[cue.markup] = None
    return [
        Cue(start, end, "\n".join(sorted(lines, key=lambda line: not is_chinese(line))))
        for (start, end), lines in together.items()
    ]
