"""What a video file holds, and single frames of it."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer
from av.stream import Disposition
from PIL import Image

from viewer.formats.discs import JoinedPieces, pieces_of
from viewer.formats.memory import raise_if_out_of_memory
from viewer.media.videos.mp4 import inspect_mp4
from viewer.messages import Message, Problem

__all__: list[str] = []

# Real containers only. A playlist under a video's name could make FFmpeg open other files or addresses.
_OPTIONS = {
    "format_whitelist": "mov,mp4,avi,mpeg,mpegts,mpegvideo,matroska,webm,flv,asf,rm,mxf,ogg,dv,mp3,wav,flac,aac",
    "protocol_whitelist": "file",
}
_STANDARD_DEFINITION = {(720, 576), (704, 576), (720, 480), (704, 480)}
_MOST_PIXELS = 8192 * 4320
_LATEST_START = 0.2
# By their numbers in H.273.
HDR_TRANSFERS = {16: "smpte2084", 18: "arib-std-b67"}


@dataclass(frozen=True)
class Video:
    seconds: float
    # The shape in which it is shown, which is not always that of its pixels. 0 for sound alone.
    width: int
    height: int
    codec: str
    coded_size: tuple[int, int]
    frame_rate: float
    bit_rate: int
    audio_codec: str | None
    sample_rate: int | None
    audio_bit_rate: int | None
    # Whether every browser plays its picture and its sound as they are, and whether the file is ready to serve.
    picture_plays: bool
    sound_plays: bool
    streams_well: bool


@contextlib.contextmanager
def open_video(file: Path) -> Iterator[InputContainer]:
    """Also opens a recording of sound alone, and a DVD's film by its first piece."""
    pieces = pieces_of(file)
    source: Any = JoinedPieces(pieces) if pieces[1:] else f"file:{file.absolute()}"
    try:
        container = av.open(source, "r", container_options=_OPTIONS, metadata_errors="replace")
    except av.FFmpegError as error:
        raise_if_out_of_memory(error)
        with open(file, "rb") as stream:  # Tells a file that has gone from one that is damaged.
            empty = not stream.read(1)
        raise Problem(
            Message("the file is empty") if empty else Message("the file is damaged, or is not a video")
        ) from None
    with container:
        if not is_sound_alone(container):
            picture_track(container)
        yield container


def is_sound_alone(container: InputContainer) -> bool:
    covers = [track.disposition & Disposition.attached_pic for track in container.streams.video]
    return all(covers) and sound_track(container) is not None


def picture_track(container: InputContainer) -> av.VideoStream:
    """Gives the default one, else the largest. A cover picture is stored as a track too."""
    films = [track for track in container.streams.video if not track.disposition & Disposition.attached_pic]
    if not (usable := [track for track in films if track.codec_context]):
        raise Problem(Message("it has no picture that can be decoded"))
    return max(usable, key=lambda track: (bool(track.disposition & Disposition.default), track.width * track.height))


def sound_track(container: InputContainer) -> av.AudioStream | None:
    """Gives the default one, else the Chinese one, else the first."""
    return max(
        (track for track in container.streams.audio if track.codec_context),
        key=lambda track: (bool(track.disposition & Disposition.default), track.language in ("chi", "zho", "cmn")),
        default=None,
    )


def kept_tracks(container: InputContainer) -> list[Any]:
    return list(filter(None, (not is_sound_alone(container) and picture_track(container), sound_track(container))))


def _plays_as_it_is(container: InputContainer) -> bool:
    """A browser takes the first track of each kind, and counts time from the file's own zero."""
    kept = kept_tracks(container)
    firsts = [*container.streams.video[:1], *container.streams.audio[:1]]
    start = min((track.start_time or 0) * track.time_base for track in kept)
    return [track.index for track in kept] == [track.index for track in firsts] and start < _LATEST_START


def probe_video(file: Path, or_sound: bool = False) -> Video:
    """Raises `Problem` if it is damaged, or is sound alone where that is not asked for."""
    boxes = inspect_mp4(file)
    if boxes and boxes.cut_short:
        raise Problem(Message("the file is cut short"))
    with open_video(file) as container:
        streams_well = bool(boxes and boxes.streams_well) and _plays_as_it_is(container)
        if or_sound and is_sound_alone(container):
            return _as_sound(container, streams_well)
        stream = picture_track(container)
        if stream.width * stream.height > _MOST_PIXELS:
            raise Problem(Message("its picture has more than {pixels:,} pixels", pixels=_MOST_PIXELS))
        first = first_frame(container)
        width, height = display_size(stream)
        if first.rotation % 180:
            width, height = height, width
        audio = sound.codec_context if (sound := sound_track(container)) else None
        seconds = (container.duration or 0) / av.time_base
        return Video(
            seconds=seconds,
            width=width,
            height=height,
            codec=stream.codec_context.name,
            coded_size=(stream.width, stream.height),
            frame_rate=float(stream.average_rate or stream.guessed_rate or 0),
            # What a stream says of itself is often only its ceiling.
            bit_rate=max(0, (container.bit_rate or 0) - ((audio.bit_rate or 0) if audio else 0)),
            audio_codec=audio.codec.canonical_name if audio else None,
            sample_rate=audio.sample_rate if audio else None,
            audio_bit_rate=audio.bit_rate if audio else None,
            picture_plays=stream.codec_context.name == "h264"
            and first.format.name in ("yuv420p", "yuvj420p")
            and first.color_trc not in HDR_TRANSFERS,
            sound_plays=_sound_plays(audio),
            streams_well=streams_well,
        )


def _sound_plays(audio: Any) -> bool:
    """An iPhone is silent for MP3 within MP4, and AAC's rarer profiles play in few browsers."""
    return not audio or (audio.codec.canonical_name == "aac" and audio.profile in (None, "LC", "HE-AAC", "HE-AACv2"))


def _as_sound(container: InputContainer, streams_well: bool) -> Video:
    audio = kept_tracks(container)[0].codec_context
    return Video(
        seconds=(container.duration or 0) / av.time_base,
        width=0,
        height=0,
        codec="",
        coded_size=(0, 0),
        frame_rate=0,
        bit_rate=0,
        audio_codec=audio.codec.canonical_name,
        sample_rate=audio.sample_rate,
        audio_bit_rate=audio.bit_rate,
        picture_plays=True,
        sound_plays=_sound_plays(audio),
        streams_well=streams_well,
    )


@contextlib.contextmanager
def _past_damage() -> Iterator[None]:
    try:
        yield
    except (av.FFmpegError, IndexError) as error:  # The second, where damage has passed for a new track.
        raise_if_out_of_memory(error)


def first_frame(container: InputContainer) -> av.VideoFrame:
    with _past_damage():
        for packet, _ in zip(container.demux(picture_track(container)), range(2000), strict=False):
            with _past_damage():
                for frame in packet.decode():
                    return frame
    raise Problem(Message("it has no picture that can be decoded"))


def display_size(stream: av.VideoStream) -> tuple[int, int]:
    """In square pixels. Standard definition is 4:3 unless it says otherwise: its pixels are never square."""
    pixel_shape = Fraction(stream.sample_aspect_ratio or stream.codec_context.sample_aspect_ratio or 1)
    shape = pixel_shape * stream.width / max(stream.height, 1)
    if (stream.width, stream.height) in _STANDARD_DEFINITION:
        shape = Fraction(16, 9) if shape > 1.6 else Fraction(4, 3)
    height = max(2, stream.height // 2 * 2)
    return max(2, round(height * shape / 2) * 2), height


def frame_at(file: Path, seconds: float, height: int) -> Image.Image:
    with open_video(file) as container:
        stream = picture_track(container)
        frame = None
        seconds += max(0, container.start_time or 0) / av.time_base
        # In MPEG a seek may land after the last key frame.
        for earlier in (0, 5, 30):
            with _past_damage():
                container.seek(max(0, int((seconds - earlier) * av.time_base)))
                for frame in container.decode(stream):
                    if frame.time is None or frame.time >= seconds:
                        break
            if frame is not None:
                break
        if frame is None:
            raise Problem(Message("it has no picture that can be decoded"))
        across, down = display_size(stream)
        height = min(height, down)
        picture: Image.Image = frame.to_image(width=max(1, round(height * across / down)), height=height)  # type: ignore[no-untyped-call]
        return picture.rotate(frame.rotation, expand=True)
