"""Writes sample videos: slides in turn, over a slow plucked tune."""

import array
import functools
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from PIL import Image

RATE, _SAMPLE_RATE = 25, 48_000
_TUNE = (392, 440, 523, 440, 330, 294, 330, 262)


@functools.cache
def _pluck(pitch: int) -> bytes:
    """One second of one note."""
    wave = (
        math.sin(2 * math.pi * pitch * n / _SAMPLE_RATE) * math.exp(-6 * n / _SAMPLE_RATE) * min(1, n / 200)
        for n in range(_SAMPLE_RATE)
    )
    return array.array("h", (int(4000 * value) for value in wave)).tobytes()


def write_film(
    file: Path,
    slides: Iterable[Image.Image],
    frames_each: int,
    *,
    codecs: Sequence[str] = ("libx264", "aac"),
    options: dict[str, str] | None = None,
    picture: dict[str, Any] | None = None,
    rate: int = RATE,
    bit_rates: tuple[int, int] | None = None,
) -> None:
    """An MP4 gets its index first unless `options` say otherwise. `picture` sets attributes of the video's encoder."""
    file.parent.mkdir(parents=True, exist_ok=True)
    default = {"movflags": "+faststart"} if file.suffix == ".mp4" else {}
    with av.open(str(file), "w", options=default if options is None else options) as out:
        video: Any = out.add_stream(
            codecs[0], rate, {"preset": "ultrafast", "g": "100"} if codecs[0] == "libx264" else {}
        )
        sound: Any = out.add_stream(codecs[1], _SAMPLE_RATE, layout="mono") if codecs[1:] else None
        if bit_rates:
            constant = dict.fromkeys(("b", "minrate", "maxrate"), str(bit_rates[0])) | {
                "bufsize": str(bit_rates[0] // 8)
            }
            video.options, sound.bit_rate = video.options | constant | {"nal-hrd": "cbr"}, bit_rates[1]
        count = 0
        for slide in slides:
            if not count:
                for name, value in (
                    {"width": slide.width, "height": slide.height, "pix_fmt": "yuv420p"} | (picture or {})
                ).items():
                    setattr(video.codec_context, name, value)
            frame = av.VideoFrame.from_image(slide).reformat(format=video.pix_fmt)  # type: ignore[no-untyped-call]
            for _ in range(frames_each):
                frame.pts, frame.time_base = count, Fraction(1, rate)
                out.mux(video.encode(frame))
                if sound and count % rate == 0:
                    out.mux(sound.encode(_note(count // rate)))
                count += 1
        for stream in filter(None, (video, sound)):
            out.mux(stream.encode(None))


def _note(second: int) -> av.AudioFrame:
    frame = av.AudioFrame("s16", "mono", _SAMPLE_RATE)
    frame.planes[0].update(_pluck(_TUNE[second % len(_TUNE)]))
    frame.sample_rate, frame.pts, frame.time_base = _SAMPLE_RATE, second * _SAMPLE_RATE, Fraction(1, _SAMPLE_RATE)
    return frame
