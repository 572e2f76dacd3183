"""Joined files, jumping clocks and several tracks come out whole, and what does not is said."""

import av
import pytest
from av.stream import Disposition
from PIL import Image

from viewer.media.examining import examine_video
from viewer.media.videos import converting, frame_at, probe_video, survey
from viewer.media.videos.recoding import CopiedTrack
from viewer.sample.films import write_film

MPEG, H264 = ("mpeg2video", "mp2"), ("libx264", "aac")


def film(file, *greys, codecs=H264, start=0):
    """Two seconds of each grey."""
    options = {"output_ts_offset": str(start)} | ({"movflags": "+faststart"} if file.suffix == ".mp4" else {})
    write_film(file, [Image.new("RGB", (320, 180), (grey,) * 3) for grey in greys], 50, codecs=codecs, options=options)
    return file.read_bytes()


def converted(file):
    target = file.with_name("out.mp4")
    return target, [str(loss) for loss in converting.convert(file, probe_video(file), target, lambda _: None)]


def greys_at(file, *seconds):
    return pytest.approx([frame_at(file, second, 36).getpixel((9, 9))[0] for second in seconds], abs=6)


@pytest.mark.parametrize(("name", "codecs"), [("a.mpg", MPEG), ("a.ts", MPEG), ("a.ts", H264)])
@pytest.mark.parametrize("starts", [(0, 0, 0), (0, 60, 900), (500, 20, 20)], ids=["joined", "forward", "back"])
def test_recordings_end_to_end_play_through(name, codecs, starts, tmp_path):
    file = tmp_path / name
    pieces = [film(file, grey, codecs=codecs, start=start) for grey, start in zip((40, 130, 220), starts, strict=True)]
    file.write_bytes(b"".join(pieces))
    target, losses = converted(file)
    assert (losses, survey(target).seconds) == ([], pytest.approx({"video": 6, "audio": 6}, abs=0.35))
    assert greys_at(target, 0.2, 1.8, 2.4, 3.8, 4.5, 5.8) == [40, 40, 130, 130, 220, 220]
    assert examine_video(file)[0].seconds == pytest.approx(6, abs=0.35)


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.flv"])
def test_times_start_at_zero(name, tmp_path):
    film(file := tmp_path / name, 40, 220, start=10)
    assert not probe_video(file).streams_well
    target, losses = converted(file)
    assert (losses, probe_video(target).seconds) == ([], pytest.approx(4, abs=0.2))
    assert greys_at(target, 1.8, 2.2) == [40, 220]


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_the_default_tracks_are_kept(name, tmp_path):
    film(tmp_path / "other.mkv", 40, codecs=("libx264", "mp3"))
    film(tmp_path / "default.mkv", 220, 220)
    options = {"movflags": "+faststart"} if name == "a.mp4" else {}
    with (
        av.open(tmp_path / "other.mkv") as other,
        av.open(tmp_path / "default.mkv") as default,
        av.open(tmp_path / name, "w", options=options) as out,
    ):
        copies = {track: out.add_stream_from_template(track) for track in (*other.streams, *default.streams)}
        for track, copy in copies.items():
            copy.disposition = Disposition.default.value if track.container is default else 0
        for packet in (packet for source in (other, default) for packet in source.demux() if packet.size):
            packet.stream = copies[packet.stream]
            out.mux(packet)
    assert not probe_video(tmp_path / name).streams_well
    target, _ = converted(tmp_path / name)
    assert (greys_at(target, 1), survey(target).seconds["audio"]) == ([220], pytest.approx(4, abs=0.2))


@pytest.mark.parametrize(("name", "codecs"), [("a.mkv", H264), ("a.avi", ("mpeg4", "pcm_s16le"))])
def test_a_film_that_is_cut_off_says_so(name, codecs, tmp_path):
    data = film(file := tmp_path / name, *range(40, 200, 30), codecs=codecs)
    file.write_bytes(data[: len(data) // 2])
    assert ["says that it lasts 12 s" in loss for loss in converted(file)[1]] == [True]


def test_joined_files_that_no_player_goes_through_say_so(tmp_path):
    (file := tmp_path / "a.mp4").write_bytes(film(tmp_path / "b.mp4", 40, 90) * 2)
    assert not probe_video(file).streams_well
    assert ["two files are joined" in loss for loss in converted(file)[1]] == [True]


def test_what_the_converter_itself_drops_is_noticed(tmp_path, monkeypatch):
    take = CopiedTrack.take
    film(file := tmp_path / "a.mkv", 40, 220)
    monkeypatch.setattr(
        CopiedTrack, "take", lambda self, packet: take(self, packet) if (packet.pts or 0) < 2000 else []
    )
    assert [loss.split(" of ")[-1][:5] for loss in converted(file)[1]] == ["pictu", "sound"]


def test_a_second_matroska_file_plays_through(tmp_path):
    (file := tmp_path / "a.mkv").write_bytes(film(file, 40) + film(file, 220))
    assert greys_at(converted(file)[0], 1, 3) == [40, 220]


def test_sound_that_begins_in_the_second_part_waits_for_it(tmp_path):
    (file := tmp_path / "a.mpg").write_bytes(film(file, 40, 40, codecs=MPEG[:1]) + film(file, 220, codecs=MPEG))
    assert survey(converted(file)[0]).seconds == pytest.approx({"video": 6, "audio": 6}, abs=0.35)


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.ts"])
def test_a_stretch_of_zeros_is_named_and_the_rest_is_kept(name, tmp_path):
    data = bytearray(film(file := tmp_path / name, *range(40, 200, 15)))
    data[len(data) * 4 // 10 : len(data) * 6 // 10] = bytes(len(data) * 6 // 10 - len(data) * 4 // 10)
    file.write_bytes(data)
    assert "missing or damaged" in str(survey(file).faults[0])
    assert probe_video(converted(file)[0]).seconds > 20


def test_a_sound_transport_stream_has_no_fault(tmp_path):
    film(file := tmp_path / "a.ts", 40, 220)
    assert examine_video(file)[1] == []
