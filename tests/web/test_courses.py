import io
import re
import urllib.request

import pytest
from flask import render_template_string
from PIL import Image

from tests.support import COURSE, RESTRICTED_COURSE, serving
from viewer.web import files


@pytest.fixture
def video(stocked):
    address = stocked.get(f"/api/courses/{COURSE}").json["sections"][0]["video"]
    return address, stocked.get(address).data


@pytest.mark.parametrize(
    ("asked", "part"),
    [
        ("0-1", slice(0, 2)),
        ("100-", slice(100, None)),
        ("-50", slice(-50, None)),
        ("10-99999999", slice(10, None)),
        ("-99999999", slice(None)),
    ],
)
def test_ranges(stocked, video, asked, part):
    address, whole = video
    reply = stocked.get(address, headers={"Range": f"bytes={asked}"})
    start, stop, _ = part.indices(len(whole))
    assert (reply.status_code, reply.headers["Content-Range"]) == (206, f"bytes {start}-{stop - 1}/{len(whole)}")
    assert reply.data == whole[part]


def test_an_open_range_gets_a_piece_and_other_ranges_get_what_http_says(stocked, video, monkeypatch):
    address, whole = video
    monkeypatch.setattr(files, "PIECE_BYTES", 1000)
    assert stocked.get(address, headers={"Range": "bytes=5-"}).data == whole[5:1005]
    beyond = stocked.get(address, headers={"Range": f"bytes={len(whole)}-"})
    assert (beyond.status_code, beyond.headers["Content-Range"]) == (416, f"bytes */{len(whole)}")
    for headers in ({"Range": "bytes=x"}, {"Range": "bytes=0-1,5-6"}, {"Range": "bytes=0-1", "If-Range": '"older"'}):
        assert stocked.get(address, headers=headers).data == whole
    assert stocked.get(address, headers={"If-None-Match": stocked.head(address).headers["ETag"]}).status_code == 304


def test_the_real_server_sends_just_the_range(stocked_library, video):
    address, whole = video
    with serving(stocked_library.home) as server:
        request = urllib.request.Request(server.address + address, headers={"Range": "bytes=700-1699"})
        with urllib.request.urlopen(request) as reply:
            assert reply.read() == whole[700:1700]


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({"q": "陋室銘"}, [COURSE]),
        ({"q": "lsm", "field": "section"}, [COURSE]),
        ({"q": "陋室铭", "field": "title"}, []),
        ({"q": "讲师甲", "field": "teacher"}, [COURSE, RESTRICTED_COURSE]),
        ({"teacher": "示例讲师乙"}, [COURSE]),
        ({"subject": "B"}, [RESTRICTED_COURSE]),
    ],
)
def test_search_and_filters(stocked, query, found):
    assert [item["id"] for item in stocked.get("/api/courses", query_string=query).json["items"]] == found


def test_the_course_page_has_only_the_tabs_that_hold_something(stocked):
    page = stocked.get(f"/courses/{COURSE}").text
    assert re.findall(r'<section id="[\w-]+">\s*<h2>(\w+)', page) == ["课程介绍", "课程目录", "延伸阅读"]
    address, *size = re.search(r'<h3>怎样学这门课.*<img src="([^"]+)"[^>]* width="(\d+)" height="(\d+)"', page).groups()
    picture = Image.open(io.BytesIO(stocked.get(address).data))
    assert (picture.format, picture.size) == ("JPEG", tuple(map(int, size)))
    assert "示例讲师甲 (2)" in stocked.get("/courses").text


def test_an_attachment_is_only_ever_a_download(stocked):
    reply = stocked.get(stocked.get(f"/api/courses/{COURSE}").json["attachments"][0]["url"])
    assert (reply.mimetype, reply.data[:4]) == ("application/octet-stream", b"%PDF")
    assert reply.headers["Content-Disposition"].startswith(f'attachment; filename="{COURSE}A_01.pdf"')


@pytest.mark.parametrize(
    ("asked", "start"), [("12.5", "12.5"), ("1:02", "62.0"), ("nan", "null"), ("x", "null"), ("-3", "0")]
)
def test_a_start_time(stocked, asked, start):
    assert f'"start":{start},' in stocked.get(f"/courses/{COURSE}/1?t={asked}").text


def test_a_section_is_searched_with_the_same_folding(stocked):
    assert stocked.get(f"/api/courses/{COURSE}/2/find?q=龍則").json["items"] == [
        {"cue": 1, "start": 1.1, "spans": [[6, 8]]}
    ]


@pytest.mark.parametrize(
    ("seconds", "words"), [(0.2, "1 秒"), (10, "10 秒"), (59.6, "1 分钟"), (1230, "20 分钟"), (3599, "1 小时 0 分")]
)
def test_a_length_is_said_in_units_that_suit_it(stocked_app, seconds, words):
    with stocked_app.test_request_context("/"):
        stocked_app.preprocess_request()
        assert render_template_string("{{ seconds|length_in_words }}", seconds=seconds) == words
