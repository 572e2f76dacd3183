"""Makes an MP4 that every browser plays, a packet at a time. Streams that already play are copied as they are."""

import errno
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer, OutputContainer

from viewer.formats.memory import raise_if_out_of_memory
from viewer.media.videos.losses import Survey, losses, survey, survey_of
from viewer.media.videos.probing import Video, kept_tracks, open_video
from viewer.media.videos.recoding import CopiedTrack, RecodedPicture, RecodedSound, frame_rate_for
from viewer.media.videos.timeline import Timeline
from viewer.messages import Message, Problem


def convert(source: Path, video: Video, target: Path, progress: Callable[[float], None]) -> list[Message]:
    """`progress` hears the share that is done. Returns what was lost on the way."""
    attempts = [(video.picture_plays, video.sound_plays)]
    if any(attempts[0]):
        attempts.append((False, False))  # Some containers give no times that an MP4 could use.
    for copy_picture, copy_sound in attempts:
        try:
            with open_video(source) as container:
                rate = None if copy_picture or not video.width else frame_rate_for(container)
            with (
                open_video(source) as container,
                av.open(f"file:{target}", "w", "mp4", {"movflags": "+faststart"}) as out,
            ):
                before, undecoded = _pump(container, out, rate, copy_sound, progress)
            return losses(before, survey(target, lambda _: progress(1)), undecoded)
        except (av.FFmpegError, ValueError) as error:
            raise_if_out_of_memory(error)
            if getattr(error, "errno", None) in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT, errno.EIO):
                raise OSError(error.errno, error.strerror, str(source)) from None  # type: ignore[union-attr]
            cause = str(getattr(error, "strerror", error))
    raise Problem(Message("it could not be converted ({cause})", cause=cause))


def _pump(
    container: InputContainer,
    out: OutputContainer,
    frame_rate: Fraction | None,
    copy_sound: bool,
    progress: Callable[[float], None],
) -> tuple[Survey, dict[str, float]]:
    """With no `frame_rate` the picture is copied. Returns what went in, and each track's undecoded seconds."""
    kept = kept_tracks(container)
    timeline, leading = Timeline(container, kept), kept[0]
    tracks: dict[int, Any] = {}
    for track in kept:
        if track.type == "video":
            tracks[track.index] = RecodedPicture(track, out, frame_rate) if frame_rate else CopiedTrack(track, out)
        else:
            tracks[track.index] = (CopiedTrack if copy_sound else RecodedSound)(track, out)
    held: list[av.Packet[Any]] = []
    for packet in timeline.packets():
        if packet.stream is leading:
            progress(min(1, timeline.position / (container.size or 1)))
        held += tracks[packet.stream.index].take(packet)
        # The header is written with the first packet, and only a decoded frame tells which way up the picture is.
        if tracks[leading.index].ready:
            out.mux(held)
            held.clear()
    for track in tracks.values():
        out.mux(list(track.finish()))
    undecoded = {
        str(container.streams[index].type): track.undecoded * timeline.tracks[index].seconds / read
        for index, track in tracks.items()
        if (read := timeline.tracks[index].packets)
    }
    return survey_of(container, timeline), undecoded
