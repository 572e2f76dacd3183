"""Small recordings: sound alone, and a video with subtitles inside it."""

import array
import math
from fractions import Fraction

import av
from PIL import Image

from viewer.sample.films import write_film

_CODECS = {".mp3": "mp3", ".m4a": "aac", ".wav": "pcm_s16le", ".wma": "wmav2", ".flac": "flac"}


def write_sound(file, seconds=1):
    file.parent.mkdir(parents=True, exist_ok=True)
    count = int(16000 * seconds)
    wave = (math.sin(n / 5) * math.sin(n / 3000) * 9000 for n in range(count))
    frame = av.AudioFrame("s16", "mono", count)
    frame.planes[0].update(array.array("h", map(int, wave)).tobytes())
    frame.sample_rate, frame.pts = 16000, 0
    with av.open(str(file), "w") as out:
        track = out.add_stream(_CODECS[file.suffix], 16000, layout="mono", bit_rate=32000)
        out.mux([*track.encode(frame), *track.encode(None)])


def write_with_tracks(file, words_by_language):
    """Each track has one cue, from 0.1 s to 0.9 s."""
    write_film(plain := file.with_suffix(".tmp.mp4"), [Image.new("RGB", (160, 96))], 25)
    with av.open(str(plain)) as source, av.open(str(file), "w") as out:
        picture, cues = out.add_stream_from_template(source.streams.video[0]), []
        for language, words in words_by_language.items():
            cues.append(cue := av.Packet(words.encode()))
            cue.stream = out.add_mux_stream("subrip")
            cue.stream.metadata["language"] = language
            cue.pts, cue.dts, cue.duration, cue.time_base = 100, 100, 800, Fraction(1, 1000)
        out.mux(cues)
        for packet in (packet for packet in source.demux(video=0) if packet.size):
            packet.stream = picture
            out.mux(packet)
    plain.unlink()
