"""Compares what came out of a repacking or conversion with what went in."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import av
from av.container import InputContainer

from viewer.formats.discs import lacks_a_piece
from viewer.media.videos.mp4 import is_joined
from viewer.media.videos.probing import kept_tracks, open_video
from viewer.media.videos.timeline import Timeline, may_jump
from viewer.messages import Message

__all__: list[str] = []

_SLACK_SECONDS, _SLACK_SHARE = 0.5, 0.002
# An index or padding after the last packet is smaller than this.
_MAX_UNREAD_SHARE = 0.3
_MAX_TAGS = 4 * 1024**2


@dataclass
class Survey:
    """What reading a file to its end showed."""

    # By "video" and "audio".
    seconds: dict[str, float]
    # What the file has, and reading it does not give.
    faults: list[Message]


def survey_of(container: InputContainer, timeline: Timeline) -> Survey:
    """For a timeline that has been read to its end."""
    seconds = {str(container.streams[index].type): track.seconds for index, track in timeline.tracks.items()}
    length, faults = max(seconds.values()), []
    # A header's length is counted from 0 in some formats, and from the first packet in others.
    stated = ((container.duration or 0) - max(0, container.start_time or 0)) / av.time_base
    picture = kept_tracks(container)[0]
    if container.format.name == "avi":  # FFmpeg shortens the length of one that is cut off, but not its count.
        stated = max(stated, float(picture.frames * picture.time_base))
    if container.format.name == "wav":
        stated *= _riff_size_over_real(_path_of(container))
    has_other_tracks = len(container.streams) > len(timeline.tracks)
    # An MP3's length is only guessed from its size, unless it has the header that also sets its start.
    is_guessed = may_jump(container) or (container.format.name in ("mp3", "aac") and not container.start_time)
    if not is_guessed and not has_other_tracks and stated - length > 1 + stated * 0.02:
        faults.append(
            Message("it says that it lasts {stated:.0f} s, and ends after {real:.0f} s", stated=stated, real=length)
        )
    elif _goes_on_unread(container, timeline) or is_joined(_path_of(container)):
        faults.append(Message("much of the file lies after the end of its film, as when two files are joined"))
    # A picture may stand still for long, but sound has no gaps of its own.
    missing = max(
        track.seconds * track.zeroed / max(1, track.packets)
        + float(track.gaps if container.streams[index].type == "audio" else 0)
        for index, track in timeline.tracks.items()
    )
    if missing > _SLACK_SECONDS:
        faults.append(Message("{seconds:.1f} s within it are missing or damaged", seconds=missing))
    if lacks_a_piece(_path_of(container)):
        faults.append(Message("one of the disc's files that hold it is missing"))
    if container.streams.audio and "audio" not in seconds:
        faults.append(Message("its sound is in a coding that cannot be decoded"))
    return Survey(seconds, faults)


def _riff_size_over_real(file: Path) -> float:
    """FFmpeg shortens the length of a WAV that is cut off. A recorder that never knew its size writes 2 GB or more."""
    with open(file, "rb") as stream:
        stated = int.from_bytes(stream.read(8)[4:], "little") + 8
    return max(1, stated / file.stat().st_size) if stated < 0x7FFF0000 else 1


def _goes_on_unread(container: InputContainer, timeline: Timeline) -> bool:
    """Whether the file is much longer than its kept tracks, as when its second part has tracks of its own."""
    size = container.size or 0
    enough = size - max(size * _MAX_UNREAD_SHARE, 4096)
    if not may_jump(container):
        # An MP4's index may be most of a quiet file, as a sound file's tags may be of a short one.
        is_told_by_size = "mp4" not in container.format.name and (container.streams.video or size > _MAX_TAGS)
        return bool(is_told_by_size) and timeline.position < enough and len(container.streams) == len(timeline.tracks)
    has_sibling = {"video": len(container.streams.video) > 1, "audio": len(container.streams.audio) > 1}
    return timeline.position < enough or any(
        track.position < enough and has_sibling[str(container.streams[index].type)]
        for index, track in timeline.tracks.items()
    )


def _path_of(container: InputContainer) -> Path:
    return Path(container.name.removeprefix("file:"))


def survey(file: Path, progress: Callable[[float], None] = lambda _: None) -> Survey:
    with open_video(file) as container:
        timeline = Timeline(container, kept_tracks(container))
        for count, _ in enumerate(timeline.packets()):
            if not count % 1000:
                progress(timeline.position / (container.size or 1))
        return survey_of(container, timeline)


def losses(before: Survey, after: Survey, undecoded: dict[str, float]) -> list[Message]:
    """`undecoded` has the seconds of each track that were passed over as damaged."""
    found = list(before.faults)
    for kind, name in (("video", Message("picture")), ("audio", Message("sound"))):
        had, has = before.seconds.get(kind, 0), after.seconds.get(kind, 0)
        if had - has > _SLACK_SECONDS + had * _SLACK_SHARE:
            found.append(Message("of its {had:.1f} s of {track}, {has:.1f} s came out", had=had, has=has, track=name))
        elif undecoded.get(kind, 0) > _SLACK_SECONDS:
            found.append(Message("{seconds:.1f} s of its {track} are damaged", seconds=undecoded[kind], track=name))
    return found
