"""Puts a file's packets on one clock that starts at 0 and never jumps, and tallies what each track held."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import av
from av.container import InputContainer

__all__: list[str] = []

# As the ffmpeg command has them: a clock that moves by more has been set, and no time has passed.
_MAX_FORWARD, _MAX_BACK = 10, Fraction(1, 10)
# Two tracks do not end at the same moment, so the second to cross a join may overlap itself a little.
_MAX_OVERLAP = 1
_LEAST_GAP = Fraction(1, 2)
_MAX_RESTARTS = 100_000
_NEVER_ZEROS = ("h264", "hevc", "aac", "mpeg4", "mpeg2video")


@dataclass
class Track:
    # In seconds, on the mended clock.
    start: Fraction | None = None
    end: Fraction = Fraction(0)
    packets: int = 0
    offset: Fraction = Fraction(0)
    last: Fraction | None = None
    step: Fraction = Fraction(0)
    least_step: Fraction = Fraction(0)
    # How far into the file its last packet lay, the packets that were all zeros, and the time that no packet covered.
    position: int = 0
    zeroed: int = 0
    gaps: Fraction = Fraction(0)

    @property
    def seconds(self) -> float:
        return float(self.end - max(0, self.start or 0))


def may_jump(container: InputContainer) -> bool:
    """Whether its format lets the clock be set, as MPEG's do. In any other, a gap is a real pause."""
    return bool(av.format.Flags(container.format.flags) & av.format.Flags.ts_discont)


class Timeline:
    def __init__(self, container: InputContainer, streams: Sequence[Any]) -> None:
        self._container, self._streams, self._may_jump = container, streams, may_jump(container)
        starts = [stream.start_time * stream.time_base for stream in streams if stream.start_time is not None]
        # Broadcast files do not start at zero, and subtitles do.
        self._offset = -max(Fraction(0), min(starts, default=Fraction(0)))
        self.tracks = {stream.index: Track(offset=self._offset) for stream in streams}
        # How far into the file the last packet lay.
        self.position = 0

    def packets(self) -> Iterator["av.Packet[Any]"]:
        for packet in self._past_damage():
            if packet.size:
                track = self.tracks[packet.stream.index]
                self._mend(packet, track)
                track.position = max(track.position, (packet.pos or 0) + packet.size)
                self.position = max(self.position, track.position)
                # No compressed frame begins so, but a stretch that a failed copy left empty does.
                track.zeroed += (
                    memoryview(packet)[:16] == bytes(16) and packet.stream.codec_context.name in _NEVER_ZEROS
                )
            yield packet

    def _past_damage(self) -> Iterator["av.Packet[Any]"]:
        """A demuxer that loses its place says so, and goes on when it is asked again."""
        for _ in range(_MAX_RESTARTS):
            try:
                yield from self._container.demux(*self._streams)
            except (av.error.BlockingIOError, av.error.InvalidDataError):
                continue
            except IndexError:  # PyAV's, at the end of a file in which damage passed for a new track.
                pass
            return

    def _mend(self, packet: "av.Packet[Any]", track: Track) -> None:
        track.packets += 1
        unit, stamp = packet.time_base, packet.pts if packet.dts is None else packet.dts
        if stamp is None or not unit:
            return
        offset = track.offset
        if track.last is None and self._may_jump:
            self._join_late(stamp * unit, track)
        # In any format, a clock that goes back has been set.
        elif track.last is not None and (self._may_jump or stamp * unit + track.offset < track.last - _MAX_OVERLAP):
            self._follow_jump(stamp * unit, track, track.last)
            if packet.pts is not None and not -_MAX_OVERLAP < (packet.pts - stamp) * unit < _MAX_FORWARD:
                packet.pts = stamp + (packet.duration or 0)  # A frame at the join, with a time from each side of it.
        shift = round(track.offset / unit)
        packet.dts = None if packet.dts is None else packet.dts + shift
        packet.pts = None if packet.pts is None else packet.pts + shift
        track.last, track.step = (stamp + shift) * unit, (packet.duration or 0) * unit or track.step
        shown = track.last if packet.pts is None else packet.pts * unit
        is_at_join = track.start is None or track.offset != offset
        if track.step and not is_at_join and shown - track.end > _LEAST_GAP:
            track.gaps += shown - track.end
        track.start = shown if track.start is None else min(track.start, shown)
        # Where frames are stored out of order, a long pause is counted on whichever was stored before it.
        track.least_step = min(track.least_step or track.step, track.step)
        track.end = max(track.end, shown + track.least_step, min(shown, track.last) + track.step)

    def _join_late(self, time: Fraction, track: Track) -> None:
        """For a track that begins only in the second of two joined files."""
        now = max((other.end for other in self.tracks.values() if other.last is not None), default=None)
        if now is not None and not -2 * _MAX_OVERLAP <= time + self._offset - now <= _MAX_FORWARD:
            self._offset = now - time
        track.offset = self._offset

    def _follow_jump(self, time: Fraction, track: Track, last: Fraction) -> None:
        if -_MAX_BACK <= time + track.offset - last <= _MAX_FORWARD + track.step:
            return
        # The first track to meet a jump decides for all, which keeps them in step.
        if not -_MAX_OVERLAP <= time + self._offset - last <= _MAX_FORWARD or self._offset == track.offset:
            others = [other.end for other in self.tracks.values() if other.offset == track.offset]
            if self._is_pause(time + track.offset, track):
                return
            self._offset = max(last + track.step, min(max(others), last + _MAX_OVERLAP)) - time
        track.offset = self._offset

    def _is_pause(self, time: Fraction, track: Track) -> bool:
        """Whether this track only fell silent while another went on."""
        return any(
            other is not track and other.last is not None and abs(time - other.last) <= _MAX_OVERLAP < time - track.end
            for other in self.tracks.values()
        )
