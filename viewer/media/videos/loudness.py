"""A picture of a recording's first minute, by which a person or the library can tell it from another."""

import array
import contextlib
from pathlib import Path

import av
from PIL import Image, ImageDraw

from viewer.media.videos.probing import kept_tracks, open_video

__all__: list[str] = []

_RATE, _SECONDS, _BARS = 4000, 60, 32


def loudness_picture(file: Path, width: int, height: int) -> Image.Image:
    samples, resampler = array.array("h"), av.AudioResampler("s16", "mono", _RATE)
    with open_video(file) as container, contextlib.suppress(av.FFmpegError):
        for frame in container.decode(kept_tracks(container)[-1]):
            for plain in resampler.resample(frame):
                samples.frombytes(bytes(plain.planes[0])[: plain.samples * 2])
            if len(samples) >= _RATE * _SECONDS:
                break
    step = max(1, min(len(samples), _RATE * _SECONDS) // _BARS)
    levels = [sum(map(abs, samples[bar * step : (bar + 1) * step])) for bar in range(_BARS)]
    picture = Image.new("RGB", (width, height), "#f3ead3")
    for bar, level in enumerate(levels):
        reach = height * 0.45 * level / max(*levels, 1)
        box = (bar * width / _BARS, height / 2 - reach, (bar + 0.7) * width / _BARS, height / 2 + reach)
        ImageDraw.Draw(picture).rectangle(box, fill="#2f4058")
    return picture
