"""Readers suggest corrections, and staff decide."""

import re

import pytest

from tests.support import INSIDE
from tests.web.proofreading.conftest import MISREAD
from viewer.collection.page_texts import suggestions


def decide(shelf, **form):
    path = re.search(r'action="/staff/(proofreading/\d+)', shelf.admin.get("/staff/proofreading").text)[1]
    return shelf.admin.post(path, **form).text


def waiting(shelf):
    with shelf.desk.library.reading() as session:
        return suggestions.count_suggestions(session)


def test_nothing_shows_until_it_is_accepted(shelf):
    assert [shelf.suggest().status_code for _ in range(2)] == [202, 202]
    assert (waiting(shelf), shelf.page()["text"], shelf.found("城西面")) == (1, MISREAD, [])
    assert "1 条读者纠错" in shelf.admin.get("/staff/", follow_redirects=True).text
    assert "已采纳" in decide(shelf)
    assert (waiting(shelf), shelf.found("城西面")) == (0, ["T00001_00"])
    assert "已经处理过" in shelf.admin.post("proofreading/1").text


def test_a_suggestion_is_text_at_the_desk_and_can_be_dismissed(shelf):
    shelf.suggest(words="<script>alert(1)</script>")
    assert "<script>alert" not in shelf.admin.get("/staff/proofreading").text
    decide(shelf, dismiss="1")
    assert (waiting(shelf), shelf.page()["source"]) == (0, "delivered")


def test_each_finds_its_place_after_the_others_and_keeps_the_line_end(shelf):
    shelf.suggest("长滩", "大长滩")
    shelf.suggest("酉面\n三", "西面四")
    shelf.suggest("村", "乡", start=MISREAD.rfind("村"))
    shelf.suggest("酉", "东")
    decide(shelf), decide(shelf), decide(shelf, words="居")
    assert shelf.page()["text"] == "大长滩村在县城西面\n四十里居民种茶"
    assert "已有改动" in decide(shelf)
    assert waiting(shelf) == 1


@pytest.mark.parametrize(
    ("sent", "status"),
    [
        ({"words": "酉"}, 422),
        ({"words": "字" * 201}, 422),
        ({"words": "字" * 20_000}, 413),
        ({"was": "", "start": 0}, 422),
        ({"start": 0}, 422),
        ({"start": 10**30}, 422),
        ({"start": "6"}, 400),
        ({"words": None}, 400),
    ],
)
def test_what_cannot_be_a_correction_is_refused(shelf, sent, status):
    assert (shelf.suggest(**sent).status_code, waiting(shelf)) == (status, 0)


def test_they_are_limited_for_each_address_and_for_each_page(shelf, monkeypatch):
    assert [shelf.suggest(words=str(n)).status_code for n in range(11)][-2:] == [202, 429]
    monkeypatch.setattr(suggestions, "MAX_WAITING_A_PAGE", 11)
    assert [shelf.suggest(words=word, environ_base=INSIDE).status_code for word in "甲乙"] == [202, 422]


def test_a_form_of_another_site_cannot_send_one(shelf):
    address = f"/api/books/{shelf.id}/pages/T00001_00/suggestions"
    assert shelf.site.post(address, data={"start": 6, "was": "酉", "words": "西"}).status_code == 415


def test_an_outsider_cannot_probe_an_in_library_text(shelf):
    shelf.add(rights="library")
    assert (shelf.suggest().status_code, shelf.suggest(environ_base=INSIDE).status_code) == (403, 202)


def test_they_are_not_offered_at_the_kiosk_or_once_turned_off(shelf):
    def is_offered(prefix=""):
        return "suggest-dialog" in shelf.site.get(f"{prefix}/books/{shelf.id}/read/T00001_00").text

    assert (is_offered(), is_offered("/kiosk")) == (True, False)
    shelf.admin.post("settings/ocr", suggestions_off="true")
    assert (is_offered(), shelf.suggest().status_code) == (False, 403)
