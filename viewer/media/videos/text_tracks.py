"""The subtitles that are tracks within a video."""

import contextlib
from pathlib import Path
from typing import Any, NamedTuple

import av
from av.stream import Disposition

from viewer.media.videos.probing import kept_tracks, open_video

__all__: list[str] = []

_MAX_TRACKS, _MAX_CUES = 12, 100_000


class TextTracks(NamedTuple):
    # Each one's stated language, and its cues as an ASS script. The default comes first.
    scripts: list[tuple[str, str]]
    # How many are pictures of words, as a DVD's are, or could not be read.
    unread: int


def text_tracks(file: Path) -> TextTracks:
    with open_video(file) as container:
        found: list[Any] = sorted(container.streams.subtitles, key=_preference)
        events: dict[int, list[str]] = {track.index: [] for track in found[:_MAX_TRACKS] if _is_text(track)}
        start = max(0, min((track.start_time or 0) * track.time_base for track in kept_tracks(container)))
        with contextlib.suppress(av.FFmpegError):
            for packet in container.demux(*(container.streams[index] for index in events)) if events else ():
                if packet.size and packet.pts is not None and len(events[packet.stream.index]) < _MAX_CUES:
                    events[packet.stream.index] += _events_in(packet, float(start))
        scripts = [
            (container.streams[index].language or "", "\n".join(["[Events]", *lines]))
            for index, lines in events.items()
            if lines
        ]
        return TextTracks(scripts, len(found) - len(scripts))


def _preference(track: Any) -> tuple[bool, bool]:
    """A forced track has only the signs and foreign lines."""
    return bool(track.disposition & Disposition.forced), not track.disposition & Disposition.default


def _is_text(track: Any) -> bool:
    return bool(track.codec_context and track.codec_context.codec.text_sub)


def _events_in(packet: Any, zero: float) -> list[str]:
    """FFmpeg decodes every kind of text track to ASS."""
    start = max(0, float(packet.pts * packet.time_base) - zero)
    end = start + float((packet.duration or 0) * packet.time_base)
    times = ",".join(f"{time // 3600:.0f}:{time // 60 % 60:02.0f}:{time % 60:06.3f}" for time in (start, end))
    try:
        texts = [part.ass.decode(errors="replace").split(",", 8)[-1] for part in packet.decode()]
    except av.FFmpegError:
        texts = ["\ufffd"]
    return [f"Dialogue: 0,{times},,,0,0,0,," + "\\N".join(text.splitlines()) for text in texts]
