"""Staff correct a page's text."""

import re

from filelock import FileLock

from tests.own import added, said, write_picture
from tests.support import on_sqlite, open_library
from tests.web.proofreading.conftest import MISREAD
from viewer.collection.backup import back_up, restore
from viewer.collection.page_texts.models import TextCorrection
from viewer.collection.search import index
from viewer.deliveries.progress import Progress

RIGHT = MISREAD.replace("酉", "西")


def test_search_follows_a_correction_and_each_step_can_be_undone(shelf):
    assert "已保存" in shelf.save(text=RIGHT.replace("\n", "\r\n")).text
    assert (shelf.found("城西面"), shelf.found("酉"), shelf.page()["source"]) == (["T00001_00"], [], "corrected")
    shelf.save(text="　　另一种读法")
    assert shelf.page()["text"] == "　　另一种读法"
    shelf.save(step=re.search(r'name="step" value="(\d+)', shelf.editor())[1])
    assert shelf.page()["text"] == RIGHT
    shelf.save(step="none")
    assert (shelf.page()["text"], shelf.page()["source"], shelf.found("城西面")) == (MISREAD, "delivered", [])


def test_turning_a_page_without_typing_corrects_nothing(shelf):
    assert '<select name="page" aria-label="页码">' in shelf.editor()
    assert shelf.save(text=MISREAD + "\n", then="T00002_00").request.path.endswith("/T00002_00")
    shelf.save(2, text="")
    assert (shelf.page()["source"], shelf.page(2)["source"], "<h2>" in shelf.editor()) == ("delivered", None, False)


def test_a_page_can_be_given_text_or_emptied_and_the_counts_follow(shelf):
    def searchable():
        return shelf.site.get(f"/api/books/{shelf.id}").json["searchable_pages"]

    assert "其中 1 页有文字" in shelf.site.get(f"/search?q=茶&in={shelf.id}").text
    shelf.save(2, text="风雨桥")
    assert (searchable(), "2 / 3" in shelf.admin.get("/staff/items").text) == (2, True)
    assert "其中 2 页有文字" in shelf.site.get(f"/books/{shelf.id}/read/T00001_00").text
    shelf.save(text="")
    shelf.save(2, step="none")
    assert (searchable(), shelf.found("茶"), shelf.page(2)["text"]) == (0, [], None)


def test_a_form_that_is_out_of_date_saves_nothing_and_keeps_what_was_typed(shelf):
    earlier = shelf.version()
    shelf.save(text=RIGHT)
    refused = shelf.save(text="<b>后来者</b>", version=earlier)
    assert (refused.status_code, shelf.page()["text"]) == (409, RIGHT)
    assert "&lt;b&gt;后来者" in refused.text and RIGHT in refused.text
    assert "30,000" in shelf.save(text="字" * 30_001).text


def test_a_correction_outlasts_a_new_text_and_follows_its_scan_to_another_name(shelf):
    shelf.save(text=RIGHT)
    (shelf.folder / "1.txt").write_text("重新交付的文字", "utf-8")
    write_picture(shelf.folder / "0.png", 0)
    shelf.add()
    assert (shelf.found("城西面"), shelf.page(1)["text"]) == (["T00002_00"], None)
    shelf.save(2, step="none")
    assert shelf.page(2)["text"] == "重新交付的文字"


def test_a_correction_waits_for_a_look_when_its_scan_changes(shelf):
    shelf.save(text=RIGHT)
    for seed, answer, stands in ((7, {"step": "1"}, RIGHT), (8, {"text": MISREAD}, MISREAD)):
        write_picture(shelf.folder / "1.png", seed)
        shelf.add()
        assert (shelf.page()["text"], "待复核" in shelf.admin.get("/staff/proofreading").text) == (MISREAD, True)
        assert "扫描件换了" in shelf.editor()
        shelf.save(**answer)
        assert (shelf.page()["text"], "待复核" in shelf.admin.get("/staff/proofreading").text) == (stands, False)


def test_the_export_has_the_text_as_it_stands(shelf):
    shelf.save(text=RIGHT)
    exported = shelf.admin.get(f"/staff/items/{shelf.id}/text.txt").data.decode("utf-8-sig").replace("\r", "")
    assert exported == f"长滩村志\n\n【第 1 页】\n{RIGHT}\n\n【第 2 页】\n\n【第 3 页】\n"
    assert shelf.site.get(f"/staff/items/{shelf.id}/text.txt").status_code == 302


def test_corrections_are_in_a_backup(shelf, tmp_path):
    shelf.save(text=RIGHT)
    back_up(shelf.desk.library, tmp_path / "backup.zip", Progress())
    with open_library(tmp_path / "other") as other:
        settings = other.settings
    restore(settings, tmp_path / "backup.zip", Progress())
    with open_library(tmp_path / "other") as other, other.reading() as session:
        assert [(step.text, step.who) for step in session.query(TextCorrection)] == [(RIGHT, "admin")]


@on_sqlite
def test_a_load_does_not_stop_proofreading_but_a_rebuilding_index_does(shelf):
    library = shelf.desk.library
    with FileLock(library.home / "load.lock"):
        assert shelf.save(text=RIGHT).status_code == 200
        with library.writing() as session:
            index.create_table(session.connection(), "text_index_aside")
        assert "正在重建" in shelf.save(text="别的").text
    assert shelf.save(text="别的").status_code == 200


def test_the_load_says_that_a_correction_waits_and_it_waits_on_the_right_page(shelf):
    shelf.save(2, text="风雨桥")
    write_picture(shelf.folder / "0.png", 0)
    write_picture(shelf.folder / "2.png", 9)
    assert "The corrected text of 1 page waits" in said(added(shelf.desk.library, shelf.folder))
    assert ["扫描件换了" in shelf.editor(number) for number in (2, 3)] == [False, True]
