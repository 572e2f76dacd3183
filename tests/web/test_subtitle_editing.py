import io
import re

import pytest

from tests.desk import open_desk
from tests.own import added, items
from tests.recordings import write_sound
from tests.support import on_sqlite
from viewer.collection.search.rebuilding import reindex
from viewer.deliveries.progress import Progress

SRT = "1\n00:00:01,000 --> 00:00:02,000\n风雨挢\n\n2\n00:00:03,000 --> 00:00:04,000\n石板路\n"


class Course:
    def __init__(self, desk, folder):
        self.desk, self.folder = desk, folder
        write_sound(folder / "2 学艺.mp3", 5)
        self.deliver(SRT)
        self.id = items(desk.library)[0].id

    def deliver(self, text):
        (self.folder / "2 学艺.srt").write_text(text, "utf-8")
        return added(self.desk.library, self.folder)

    def post(self, **fields):
        page = self.desk.admin.get(f"/staff/items/{self.id}/subtitles/1").text
        version = re.search(r'name="version" value="(\w+)"', page)[1]
        return self.desk.admin.post(f"items/{self.id}/subtitles/1", **{"version": version} | fields)

    def vtt(self, query=""):
        section = self.desk.site.get(f"/api/courses/{self.id}").json["sections"][-1]
        return self.desk.site.get(section["subtitles"] + query).text

    def hits(self, query):
        return self.desk.site.get(f"/api/search?q={query}").json["total"]


@pytest.fixture
def course(tmp_path):
    with open_desk(tmp_path / "home") as desk:
        yield Course(desk, tmp_path / "口述")


def test_a_correction_and_a_shift_outlast_a_reload_and_search_follows(course):
    course.post(**{"cue-0": "风雨桥 <b>"})
    course.post(action="shift", seconds="－０.５")
    write_sound(course.folder / "1 童年.mp3", 2)
    course.deliver(SRT + "\n")
    assert "00:00:00.500 --> 00:00:01.500\n风雨桥 &lt;b&gt;\n" in course.vtt()
    assert (course.hits("风雨桥"), course.hits("风雨挢")) == (1, 0)


def test_subtitles_that_come_again_with_other_times_are_not_shifted_and_that_is_said(course):
    course.post(**{"cue-0": "风雨桥"})
    course.post(action="shift", seconds="2")
    report = course.deliver(SRT.replace("01,000", "01,500"))
    assert "subtitles-changed" in {found.rule for found in report.findings}
    assert "00:00:01.500 --> 00:00:02.000\n风雨桥" in course.vtt()


def test_an_upload_adds_a_language_or_replaces_all_and_can_be_undone(course):
    english = SRT.replace("风雨挢", "The bridge").replace("石板路", "The road")
    course.post(action="upload", adds="1", file=(io.BytesIO(english.encode("utf-16")), "en.srt"))
    assert ("石板路" in course.vtt(), "The road" in course.vtt("?language=en"), course.hits("road")) == (True, True, 1)
    course.post(action="upload", file=(io.BytesIO(SRT.replace("石板路", "青石巷").encode("gbk")), "新.srt"))
    assert [course.hits(word) for word in ("青石巷", "石板路", "road")] == [1, 0, 0]
    course.post(action="undo")
    assert [course.hits(word) for word in ("青石巷", "石板路")] == [0, 1]


def test_bad_input_is_refused_and_changes_nothing(course):
    before = course.vtt()
    assert "讲稿.txt 中没有字幕" in course.post(action="upload", file=(io.BytesIO(b"words"), "讲稿.txt")).text
    assert "请填写秒数" in course.post(action="shift", seconds="nan").text
    assert "别人打的字" in course.post(version="old", **{"cue-0": "别人打的字"}).text
    assert course.vtt() == before


def test_a_language_that_is_added_after_a_shift_keeps_its_own_times(course):
    course.post(action="shift", seconds="2")
    english = SRT.replace("风雨挢", "The bridge").replace("石板路", "The road")
    course.post(action="upload", adds="1", file=(io.BytesIO(english.encode()), "en.srt"))
    assert "00:00:04.000\n风雨挢" in course.vtt()
    assert "00:00:02.000\nThe bridge" in course.vtt("?language=en")


@on_sqlite
def test_a_correction_waits_until_the_index_has_been_rebuilt(course):
    pages = []

    class Meanwhile(Progress):
        def advanced(self, amount=1):
            if not pages:
                pages.append(course.post(**{"cue-0": "风雨桥"}).text)

    reindex(course.desk.library, Meanwhile())
    course.post(**{"cue-0": "风雨桥"})
    assert (course.hits("风雨桥"), course.hits("风雨挢")) == (1, 0)
    assert "正在重建" in pages[0]
