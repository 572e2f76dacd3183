from fractions import Fraction

import av
import pytest
from PIL import Image, ImageChops, ImageDraw, ImageStat

from viewer.media.videos import convert, frame_at, probe_video
from viewer.messages import Problem
from viewer.sample.artwork import landscape
from viewer.sample.films import write_film

SLIDES = [landscape((320, 180), seed) for seed in (1, 2)]


def converted(source):
    target, shares = source.with_name("out.part"), []
    convert(source, probe_video(source), target, shares.append)
    video = probe_video(target)
    assert (video.codec, video.picture_plays, video.streams_well, max(shares) > 0.8) == ("h264", True, True, True)
    return target, video


def packets(file):
    with av.open(str(file)) as container:
        return [bytes(packet) for packet in container.demux(video=0)]


@pytest.mark.parametrize(
    ("name", "sound"), [("last.mp4", "aac"), ("a.mkv", "aac"), ("a.mov", "pcm_s16le"), ("a.flv", "aac")]
)
def test_h264_is_repacked_without_encoding_it_again(tmp_path, name, sound):
    write_film(tmp_path / name, SLIDES, 25, codecs=("libx264", sound), options={})
    assert not probe_video(tmp_path / name).streams_well
    target, video = converted(tmp_path / name)
    assert (video.audio_codec, video.seconds) == ("aac", pytest.approx(2, abs=0.15))
    assert packets(target) == packets(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "codecs", "picture"),
    [
        ("a.avi", ("mpeg2video", "pcm_s16le"), {}),
        ("a.mpg", ("mpeg2video", "mp2"), {}),
        ("a.ts", ("libx264", "ac3"), {}),
        ("a.avi", ("libx264", "mp2"), {}),
        ("a.wmv", ("wmv2",), {}),
        ("a.mp4", ("mpeg4", "aac"), {}),
        ("a.mp4", ("libx264", "aac"), {"pix_fmt": "yuv444p"}),
    ],
)
def test_other_codings_keep_their_length_and_their_moments(tmp_path, name, codecs, picture):
    write_film(tmp_path / name, SLIDES, 25, codecs=codecs, picture=picture)
    target, video = converted(tmp_path / name)
    assert (video.seconds, video.audio_codec) == (pytest.approx(2, abs=0.2), "aac" if codecs[1:] else None)
    for second, slide in zip((0.8, 1.2), SLIDES, strict=True):
        assert max(ImageStat.Stat(ImageChops.difference(frame_at(target, second, 180), slide)).mean) < 6


@pytest.mark.parametrize(("pixel_shape", "size"), [(Fraction(1), (768, 576)), (Fraction(64, 45), (1024, 576))])
def test_standard_definition_keeps_its_shape_and_loses_its_combing(tmp_path, pixel_shape, size):
    fields = []
    for step in range(10):
        fields.append(Image.new("RGB", (720, 576)))
        for y in range(100, 400):
            left = 40 * step + 20 * (y % 2)
            ImageDraw.Draw(fields[-1]).line((left, y, left + 150, y), fill="white")
    picture = {"sample_aspect_ratio": pixel_shape, "bit_rate": 7_500_000}
    write_film(tmp_path / "a.mpg", fields, 1, codecs=["mpeg2video"], picture=picture)
    target = tmp_path / "out.part"
    convert(tmp_path / "a.mpg", probe_video(tmp_path / "a.mpg"), target, lambda _: None)

    def combing(image):
        return ImageStat.Stat(ImageChops.difference(image, ImageChops.offset(image, 0, 1))).mean[0]

    frame = frame_at(target, 0.2, 576)
    assert frame.size == probe_video(target).coded_size == size
    assert combing(frame) < combing(fields[5]) / 4


@pytest.mark.parametrize(("share", "words"), [(0, "empty"), (0.001, "cut short|damaged"), (0.7, "cut short")])
def test_a_cut_off_file_is_damaged(tmp_path, share, words):
    write_film(file := tmp_path / "a.mp4", SLIDES, 25)
    file.write_bytes(file.read_bytes()[: int(file.stat().st_size * share)])
    with pytest.raises(Problem, match=words):
        probe_video(file)


def test_a_playlist_under_a_videos_name_is_not_followed(tmp_path):
    write_film(tmp_path / "other.mp4", SLIDES, 5)
    (tmp_path / "a.avi").write_text("ffconcat version 1.0\nfile other.mp4\n")
    with pytest.raises(Problem, match="not a video"):
        probe_video(tmp_path / "a.avi")
