"""Each track of a conversion: copied as it is, or decoded, filtered and encoded."""

import contextlib
import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
from av.container import InputContainer, OutputContainer

from viewer.formats.memory import raise_if_out_of_memory
from viewer.media.videos.probing import HDR_TRANSFERS, display_size, picture_track
from viewer.media.videos.timeline import Timeline, may_jump

__all__: list[str] = []

Steps = list[tuple[str, str | None]]
_BT709, _MAX_RATE = 1, 60
# In 10-bit luma: where highlights begin to be rolled off, and HDR's reference white, which becomes the screen's.
_KNEES = {"smpte2084": (518, 572), "arib-std-b67": (630, 721)}
_SAMPLE_RATE = 48_000
_TURNS: dict[int, Steps] = {
    90: [("transpose", "cclock")],
    -90: [("transpose", "clock")],
    180: [("hflip", None), ("vflip", None)],
}


def frame_rate_for(container: InputContainer) -> Fraction:
    """The stated rate, unless frames come in bursts, as a screen recorder's do. Reads the file through."""
    track = picture_track(container)
    stated = min((rate for rate in (track.average_rate, track.guessed_rate) if rate and 1 <= rate <= 61), default=25)
    packets = () if may_jump(container) else Timeline(container, [track]).packets()
    times = sorted({packet.pts * packet.time_base for packet in packets if packet.size and packet.pts is not None})
    quick = [later - time for time, later in itertools.pairwise(times) if (later - time) * stated < 2 / 3]
    if len(quick) * 100 > len(times):
        return Fraction(min(_MAX_RATE, max(25, round(1 / min(quick)))))
    return Fraction(stated).limit_denominator(1001)


class CopiedTrack:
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
        # The last frame that went into the filters, and the last that came out.
        self.last: Any = None
        self.latest: Any = None

    @property
    def ready(self) -> bool:
        return self.graph is not None

    def take(self, packet: "av.Packet[Any]") -> Iterator["av.Packet[Any]"]:
        frames: list[Any] = []
        try:
            frames = packet.decode()
        except av.FFmpegError as error:  # Some decoders have codes of their own for damage.
            raise_if_out_of_memory(error)
            self.undecoded += 1
        for frame in frames:
            # Sound and picture may change their form part-way, as where two recordings were joined.
            if self.form_of(frame) != self.form:
                yield from self._drain(None)
                self.graph, self.form = av.filter.Graph(), self.form_of(frame)
                nodes = [self.buffer(self.graph, frame), *(self.graph.add(*step) for step in self.filters(frame))]
                self.graph.link_nodes(*nodes).configure()
            self.last = frame
            yield from self._drain(frame)

    def finish(self) -> Iterator["av.Packet[Any]"]:
        yield from self._drain(None)
        yield from self.stream.encode(None)

    def _drain(self, frame: Any) -> Iterator["av.Packet[Any]"]:
        if self.graph:
            self.graph.push(frame)
            with contextlib.suppress(av.error.BlockingIOError, av.error.EOFError):
                while True:
                    self.latest = self.graph.pull()
                    yield from self._encode(self.latest)

    def _encode(self, filtered: Any) -> Iterator["av.Packet[Any]"]:
        # The filters give an even flow, so counting keeps the times rising whatever the source's did.
        filtered.pts, filtered.time_base = self.next_pts, self.stream.codec_context.time_base
        self.next_pts += getattr(filtered, "samples", 1)
        yield from self.stream.encode(filtered)

    def form_of(self, frame: Any) -> object:
        raise NotImplementedError

    def buffer(self, graph: av.filter.Graph, frame: Any) -> Any:
        raise NotImplementedError

    def filters(self, frame: Any) -> Steps:
        raise NotImplementedError


class RecodedPicture(_Recoded):
    def __init__(self, source: av.VideoStream, out: OutputContainer, rate: Fraction) -> None:
        super().__init__(source)
        source.thread_type = "AUTO"
        self.rate = rate
        self.stream = out.add_stream(
            "libx264", self.rate, {"preset": "veryfast", "crf": "22", "g": str(round(self.rate * 4))}
        )
        self.stream.pix_fmt, self.stream.codec_context.time_base = "yuv420p", 1 / self.rate
        self.stream.thread_type = "AUTO"
        self.size = display_size(source)

    def form_of(self, frame: av.VideoFrame) -> object:
        return frame.width, frame.height, frame.format.name

    def buffer(self, graph: av.filter.Graph, frame: av.VideoFrame) -> Any:
        form = f"video_size={frame.width}x{frame.height}:pix_fmt={frame.format.name}:time_base={self.source.time_base}"
        return graph.add("buffer", form + ":colorspace=bt2020nc:range=tv" * (frame.color_trc in HDR_TRANSFERS))

    def finish(self) -> Iterator["av.Packet[Any]"]:
        yield from self._drain(None)
        # A recording's last frame may stand for long.
        end = (self.last.pts or 0) + (self.last.duration or 0) if self.last else 0
        end = min(end, self.source.duration or end)
        while self.latest and self.next_pts + 1 < end * self.source.time_base * self.rate:
            yield from self._encode(self.latest)
        yield from self.stream.encode(None)

    def _scaling(self, frame: av.VideoFrame) -> Steps:
        size, tags = f"{self.size[0]}:{self.size[1]}:out_range=tv", self.stream.codec_context
        if not (transfer := HDR_TRANSFERS.get(frame.color_trc)):
            return [("scale", size)]
        if not self.next_pts:
            tags.color_primaries = tags.color_trc = tags.colorspace = _BT709
        # FFmpeg's own perceptual mapping leaves a white wall grey, and its exact one clips. So the knee is ours.
        knee, white = _KNEES[transfer]
        to_709 = "out_color_matrix=bt709:out_primaries=bt709:out_transfer=bt709:intent=relative_colorimetric"
        return [
            ("format", "yuv420p10le"),
            ("lutyuv", f"y='min(val,{knee})+{white - knee}*tanh(max(0,val-{knee})/{white - knee})':u=val:v=val"),
            ("sidedata", "mode=delete"),
            ("scale", f"{size}:{to_709}"),
        ]

    def filters(self, frame: av.VideoFrame) -> Steps:
        if not self.next_pts:
            self.stream.width, self.stream.height = self.size[::-1] if frame.rotation % 180 else self.size
        # Capture cards often leave the interlace flag unset, so the detector sets it.
        detector: Steps = [] if frame.interlaced_frame else [("idet", None)]
        return [
            *detector,
            ("yadif", "deint=interlaced"),
            ("fps", f"fps={self.rate}" + ("" if self.next_pts else ":start_time=0")),
            *self._scaling(frame),
            *_TURNS.get(180 if abs(frame.rotation) == 180 else frame.rotation, []),
            ("sidedata", "mode=delete"),
            ("setfield", "prog"),
            ("setsar", "1"),
            ("format", "yuv420p"),
            ("buffersink", None),
        ]


class RecodedSound(_Recoded):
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

    def filters(self, frame: av.AudioFrame) -> Steps:
        return [
            ("aresample", f"{_SAMPLE_RATE}:async=1" + ("" if self.next_pts else ":first_pts=0")),
            ("aformat", "sample_fmts=fltp:channel_layouts=stereo"),
            ("abuffersink", None),
        ]
