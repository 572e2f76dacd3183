"""Makes an MP4 that every browser plays, a packet at a time. Streams that already play are copied as they are."""

import contextlib
import errno
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer, OutputContainer

from viewer.formats.memory import raise_if_out_of_memory
from viewer.media.videos.losses import Survey, losses, survey, survey_of
from viewer.media.videos.probing import Video, display_size, kept_tracks, open_video, picture_track, sound_track
from viewer.media.videos.timeline import Timeline
from viewer.messages import Message, Problem

_SAMPLE_RATE = 48_000
_TURNS: dict[int, list[tuple[str, str | None]]] = {
    90: [("transpose", "cclock")],
    -90: [("transpose", "clock")],
    180: [("hflip", None), ("vflip", None)],
}


def convert(source: Path, video: Video, target: Path, progress: Callable[[float], None]) -> list[Message]:
    """`progress` hears the share that is done. Returns what was lost on the way."""
    attempts = [(video.picture_plays, video.audio_codec == "aac")]
    if any(attempts[0]):
        attempts.append((False, False))  # Some containers give no times that an MP4 could use.
    for copy_picture, copy_sound in attempts:
        try:
            with (
                open_video(source) as container,
                av.open(f"file:{target}", "w", "mp4", {"movflags": "+faststart"}) as out,
            ):
                before, undecoded = _pump(container, out, copy_picture, copy_sound, progress)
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
    copy_picture: bool,
    copy_sound: bool,
    progress: Callable[[float], None],
) -> tuple[Survey, dict[str, float]]:
    """Returns what went in, and the seconds of each track that could not be decoded."""
    picture, sound = picture_track(container), sound_track(container)
    timeline = Timeline(container, kept_tracks(container))
    tracks: dict[int, Any] = {picture.index: (_Copy if copy_picture else _Picture)(picture, out)}
    if sound:
        tracks[sound.index] = (_Copy if copy_sound else _Sound)(sound, out)
    held: list[av.Packet[Any]] = []
    for packet in timeline.packets():
        if packet.stream is picture:
            progress(min(1, timeline.position / (container.size or 1)))
        held += tracks[packet.stream.index].take(packet)
        # The header is written with the first packet, and only a decoded frame tells which way up the picture is.
        if tracks[picture.index].ready:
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


class _Copy:
    ready, undecoded = True, 0

    def __init__(self, source: Any, out: OutputContainer) -> None:
        self.stream = out.add_stream_from_template(source)

    def take(self, packet: "av.Packet[Any]") -> Iterator["av.Packet[Any]"]:
        if packet.size:
            if packet.pts is None:
                raise ValueError("no presentation times")
            packet.stream = self.stream
            yield packet

    def finish(self) -> Iterator["av.Packet[Any]"]:
        yield from ()


class _Recoded:
    """Decodes, filters and encodes one stream. A damaged packet costs a moment, not the section."""

    stream: Any

    def __init__(self, source: Any) -> None:
        self.source = source
        # Packets that gave nothing.
        self.undecoded = 0
        self.graph: av.filter.Graph | None = None
        self.form: object = None
        self.next_pts = 0

    @property
    def ready(self) -> bool:
        return self.graph is not None

    def take(self, packet: "av.Packet[Any]") -> Iterator["av.Packet[Any]"]:
        frames: list[Any] = []
        try:
            frames = packet.decode()
        except av.error.InvalidDataError:
            self.undecoded += 1
        for frame in frames:
            # Sound and picture may change their form part-way, as where two recordings were joined.
            if self.form_of(frame) != self.form:
                yield from self._drain(None)
                self.graph, self.form = av.filter.Graph(), self.form_of(frame)
                nodes = [self.buffer(self.graph, frame), *(self.graph.add(*step) for step in self.filters(frame))]
                self.graph.link_nodes(*nodes).configure()
            yield from self._drain(frame)

    def finish(self) -> Iterator["av.Packet[Any]"]:
        yield from self._drain(None)
        yield from self.stream.encode(None)

    def _drain(self, frame: Any) -> Iterator["av.Packet[Any]"]:
        if self.graph:
            self.graph.push(frame)
            with contextlib.suppress(av.error.BlockingIOError, av.error.EOFError):
                while True:
                    filtered: Any = self.graph.pull()
                    # The filters give an even flow, so counting keeps the times rising whatever the source's did.
                    filtered.pts, filtered.time_base = self.next_pts, self.stream.codec_context.time_base
                    self.next_pts += getattr(filtered, "samples", 1)
                    yield from self.stream.encode(filtered)

    def form_of(self, frame: Any) -> object:
        raise NotImplementedError

    def buffer(self, graph: av.filter.Graph, frame: Any) -> Any:
        raise NotImplementedError

    def filters(self, frame: Any) -> list[tuple[str, str | None]]:
        raise NotImplementedError


class _Picture(_Recoded):
    def __init__(self, source: av.VideoStream, out: OutputContainer) -> None:
        super().__init__(source)
        source.thread_type = "AUTO"
        stated = min(
            (rate for rate in (source.average_rate, source.guessed_rate) if rate and 1 <= rate <= 61), default=25
        )
        self.rate = Fraction(stated).limit_denominator(1001)
        self.stream = out.add_stream(
            "libx264", self.rate, {"preset": "veryfast", "crf": "22", "g": str(round(self.rate * 4))}
        )
        self.stream.pix_fmt, self.stream.codec_context.time_base = "yuv420p", 1 / self.rate
        self.stream.thread_type = "AUTO"
        self.size = display_size(source)

    def form_of(self, frame: av.VideoFrame) -> object:
        return frame.width, frame.height, frame.format.name

    def buffer(self, graph: av.filter.Graph, frame: av.VideoFrame) -> Any:
        return graph.add_buffer(
            width=frame.width, height=frame.height, format=frame.format, time_base=self.source.time_base
        )

    def filters(self, frame: av.VideoFrame) -> list[tuple[str, str | None]]:
        if not self.next_pts:
            self.stream.width, self.stream.height = self.size[::-1] if frame.rotation % 180 else self.size
        # Capture cards often leave the interlace flag unset, so the detector sets it.
        detector: list[tuple[str, str | None]] = [] if frame.interlaced_frame else [("idet", None)]
        return [
            *detector,
            ("yadif", "deint=interlaced"),
            ("fps", f"fps={self.rate}" + ("" if self.next_pts else ":start_time=0")),
            ("scale", f"{self.size[0]}:{self.size[1]}:out_range=tv"),
            *_TURNS.get(180 if abs(frame.rotation) == 180 else frame.rotation, []),
            ("sidedata", "mode=delete"),
            ("setfield", "prog"),
            ("setsar", "1"),
            ("format", "yuv420p"),
            ("buffersink", None),
        ]


class _Sound(_Recoded):
    def __init__(self, source: av.AudioStream, out: OutputContainer) -> None:
        super().__init__(source)
        self.stream = out.add_stream("aac", _SAMPLE_RATE, layout="stereo")
        self.stream.bit_rate, self.stream.codec_context.time_base = 128_000, Fraction(1, _SAMPLE_RATE)

    def form_of(self, frame: av.AudioFrame) -> object:
        return frame.sample_rate, frame.format.name, frame.layout.name

    def buffer(self, graph: av.filter.Graph, frame: av.AudioFrame) -> Any:
        return graph.add_abuffer(
            sample_rate=frame.sample_rate,
            format=frame.format.name,
            layout=frame.layout.name,
            time_base=self.source.time_base,
        )

    def filters(self, frame: av.AudioFrame) -> list[tuple[str, str | None]]:
        return [
            ("aresample", f"{_SAMPLE_RATE}:async=1" + ("" if self.next_pts else ":first_pts=0")),
            ("aformat", "sample_fmts=fltp:channel_layouts=stereo"),
            ("abuffersink", None),
        ]
