"""What libraries really have: sound alone, discs, HDR, screen recordings and tracks within a video."""

import io
import struct
from fractions import Fraction

import av
import pytest
from PIL import Image
from sqlalchemy import update

from tests.own import added, items, said, write_pdf, write_picture, write_srt
from tests.recordings import write_sound, write_with_tracks
from tests.support import assert_store_is_exact
from viewer.collection.loading import media
from viewer.collection.models import StoredFile
from viewer.collection.remastering import remaster
from viewer.media.videos import convert, probe_video, survey
from viewer.sample.films import write_film
from viewer.web import create_app

SLIDES = [Image.new("RGB", (160, 96), colour) for colour in ("black", "white")]


def served(library):
    """Each course's sections, by title."""
    client = create_app(library.settings).test_client()
    return client, {item.title: client.get(f"/api{item.path}").json.get("sections") for item in items(library)}


def codecs_at(client, address):
    with av.open(io.BytesIO(client.get(address, follow_redirects=True).data)) as container:
        return [track.codec_context.codec.canonical_name for track in container.streams]


def test_no_served_file_has_any_codec_but_h264_and_aac(library, tmp_path):
    films = {"a.mp4": ("libx264", "mp3"), "b.mkv": ("libx264", "ac3"), "c.avi": ("mpeg4", "pcm_s16le")}
    for name, codecs in films.items():
        write_film(tmp_path / "own" / "影片" / name, SLIDES, 13, codecs=codecs)
    for number, suffix in enumerate(("mp3", "m4a", "wav", "wma", "flac"), 1):
        write_sound(tmp_path / "own" / "口述" / f"{number} 段.{suffix}", 0.3 if number < 3 else 1)
    report = added(library, tmp_path / "own")
    assert (report.succeeded, [found for found in report.findings if found.severity != "note"]) == (True, [])
    client, sections = served(library)
    assert [codecs_at(client, section["video"]) for section in sections["影片"]] == [["h264", "aac"]] * 3
    assert [codecs_at(client, section["video"]) for section in sections["口述"]] == [["aac"]] * 5


def test_a_recording_among_books_leaves_them_books_and_one_beside_a_video_is_a_handout(library, tmp_path):
    write_pdf(tmp_path / "own" / "架" / "村志.pdf")
    write_sound(tmp_path / "own" / "架" / "村志.mp3")
    write_film(tmp_path / "own" / "课" / "1 讲.mp4", SLIDES, 5)
    write_sound(tmp_path / "own" / "课" / "配乐.mp3", 2)
    added(library, tmp_path / "own")
    assert sorted((item.kind, item.title) for item in items(library)) == [
        ("book", "村志"),
        ("course", "村志"),
        ("course", "课"),
    ]


def test_a_course_of_sound_takes_a_new_section_as_its_own(library, tmp_path):
    for number in (1, 2):
        write_sound(tmp_path / "口述" / f"{number} 段.mp3", number * 2)
        assert added(library, tmp_path / "口述").succeeded
    assert [item.extent for item in items(library)] == [2]


def test_a_dvd_is_its_films_joined_and_named_by_its_folder(library, tmp_path):
    write_film(whole := tmp_path / "whole.vob", SLIDES, 50, codecs=("mpeg2video", "ac3"))
    data, disc = whole.read_bytes(), tmp_path / "村史" / "video_ts"
    disc.mkdir(parents=True)
    cut = len(data) // 4096 * 2048
    pieces = {"VIDEO_TS": data, "VTS_01_0": data, "VTS_01_1": data[:cut], "VTS_01_2": data[cut:], "VTS_02_1": data}
    for name, piece in pieces.items():
        (disc / f"{name}.VOB").write_bytes(piece)
    assert "menus" in said(added(library, disc))
    assert [round(section["duration"]) for section in served(library)[1]["村史"]] == [4, 4]
    (disc / "VTS_01_2.VOB").unlink()
    (disc / "VTS_01_3.VOB").write_bytes(data[cut + 2048 :])
    assert "is missing" in said(added(library, disc))


def test_a_disc_of_a_set_takes_its_name_and_its_sleeve_is_no_book(library, tmp_path):
    (disc := tmp_path / "own" / "祁剧" / "CD1" / "VIDEO_TS").mkdir(parents=True)
    write_film(tmp_path / "film.vob", SLIDES, 13, codecs=("mpeg2video", "ac3"))
    (tmp_path / "film.vob").rename(disc / "VTS_01_1.VOB")
    for number, name in enumerate(("正面", "背面", "AlbumArtSmall")):
        write_picture(disc.parent / f"{name}.jpg", number)
    added(library, tmp_path / "own")
    assert [(item.title, item.kind) for item in items(library)] == [("祁剧 CD1", "course")]


def test_subtitles_within_and_beside_a_video_are_kept_in_each_language(library, tmp_path):
    write_with_tracks(tmp_path / "own" / "讲座.mkv", {"eng": "The bridge", "fre": "Le pont"})
    write_srt(tmp_path / "own" / "讲座.zh.srt", "风雨桥")
    added(library, tmp_path / "own")
    client, sections = served(library)
    address = sections["讲座"][0]["subtitles"]
    texts = [client.get(address + query).text.split("\n")[-2] for query in ("", "?language=en", "?language=fr")]
    assert texts == ["风雨桥", "The bridge", "Le pont"]
    assert [client.get(f"/api/search?q={word}").json["total"] for word in ("风雨桥", "pont")] == [1, 1]
    assert {done.status for done in added(library, tmp_path / "own").outcomes.values()} == {"unchanged"}
    assert_store_is_exact(library)


def test_mp3_sound_that_an_earlier_release_served_is_put_right_at_its_old_address(library, tmp_path, monkeypatch):
    write_film(tmp_path / "讲座.mp4", SLIDES, 13, codecs=("libx264", "mp3"))
    with monkeypatch.context() as earlier:
        earlier.setattr(media.MediaLoad, "copy_video", lambda self, path, or_sound: as_it_is(self, path))
        added(library, tmp_path / "讲座.mp4")
    with library.writing() as session:
        session.execute(update(StoredFile).values(reading=2))
    client, sections = served(library)
    old = sections["讲座"][0]["video"]
    assert codecs_at(client, old) == ["h264", "mp3"]
    assert not remaster(library)
    assert codecs_at(client, old) == ["h264", "aac"]
    assert client.get(old, headers={"Range": "bytes=900-"}).status_code == 404
    assert_store_is_exact(library)


def as_it_is(load, path):
    stored = load.shelf.add_copy(path, ".mp4")
    return stored, stored[:64], {"seconds": 1, "width": 160, "height": 96}


def converted_frames(source):
    target = source.with_name("out.mp4")
    assert convert(source, probe_video(source), target, lambda _: None) == []
    with av.open(str(target)) as container:
        return list(container.decode(video=0))


def test_a_screen_recording_keeps_every_change(tmp_path):
    with av.open(str(source := tmp_path / "screen.mp4"), "w") as out:
        track = out.add_stream("mpeg4", 30, width=160, height=96)
        for tick, slide in ((0, 0), (60, 1), (61, 0), (200, 1), (202, 0), (360, 1)):
            frame = av.VideoFrame.from_image(SLIDES[slide])
            frame.pts, frame.time_base = tick, Fraction(1, 30)
            out.mux(track.encode(frame))
        out.mux(track.encode(None))
    white = [round(frame.time * 30) for frame in converted_frames(source) if bytes(frame.planes[0])[0] > 200]
    assert white[:4] == [60, 200, 201, 360]


def test_hdr_keeps_its_colours_and_is_tagged(tmp_path):
    # HLG's codes for red (200, 50, 50) on the left, and its reference white on the right.
    frame = av.VideoFrame(160, 96, "yuv420p10le")
    for plane, (red, white) in zip(frame.planes, ((363, 721), (435, 512), (674, 512)), strict=True):
        half = plane.width // 2
        plane.update(
            (struct.pack("<H", red) * half + struct.pack("<H", white) * (plane.line_size // 2 - half)) * plane.height
        )
    with av.open(str(source := tmp_path / "hlg.mkv"), "w") as out:
        track = out.add_stream("ffv1", 25, width=160, height=96, pix_fmt="yuv420p10le")
        for tagged in (track.codec_context, frame):
            tagged.color_trc, tagged.color_primaries, tagged.colorspace = 18, 9, 9
        out.mux([*track.encode(frame), *track.encode(None)])
    made = converted_frames(source)[0]
    assert (made.color_trc, made.color_primaries, made.colorspace) == (1, 1, 1)
    assert made.to_image().getpixel((20, 20)) == pytest.approx((200, 50, 50), abs=12)
    assert min(made.to_image().getpixel((140, 20))) > 230


@pytest.mark.parametrize(("size_field", "is_lost"), [(None, True), (b"\xff" * 4, False)])
def test_a_wav_that_is_cut_off_says_so_unless_it_never_knew_its_size(tmp_path, size_field, is_lost):
    write_sound(file := tmp_path / "口述.wav", 4)
    assert survey(file).faults == []
    whole = file.read_bytes()
    file.write_bytes(whole[:4] + (size_field or whole[4:8]) + whole[8 : len(whole) // 4])
    assert list(map(str, survey(file).faults)) == ["it says that it lasts 4 s, and ends after 1 s"] * is_lost
