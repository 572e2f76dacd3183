"""What is added or loaded at the desk is what was previewed, and a preview asks about remarks and look-alikes."""

import io
import re

import openpyxl
import pytest

from tests.desk import PASSWORD, Clerk, open_desk, work
from tests.own import added, items, public, write_pdf
from tests.support import GAZETTEER, RESTRICTED, edit_database
from tests.web.test_own_material import form_of
from viewer.collection import accounts
from viewer.collection.loading import load


@pytest.fixture
def desk(tmp_path):
    with open_desk(tmp_path / "home", load_folders=tmp_path) as opened:
        yield opened


@pytest.fixture
def folder(tmp_path):
    for name in ("a", "b"):
        write_pdf(tmp_path / "盘" / f"{name}志.pdf", word=name)
    return tmp_path / "盘"


def previewed(desk, folder):
    desk.admin.post("own/folder", path=str(folder))
    return form_of(desk)


def add(desk, form, rights="public"):
    desk.admin.post("own/1/add", **form, rights=rights)
    work(desk.library)
    return desk.admin.get("/staff/own/1").text


def test_what_came_or_changed_after_the_preview_waits_for_another(desk, folder):
    form = previewed(desk, folder)
    write_pdf(folder / "采购单.pdf", word="采购")
    write_pdf(folder / "b志.pdf", word="别的")
    assert (add(desk, form).count("预览之后才放入或改动"), public(desk.library)) == (2, {"a志"})
    desk.admin.post("own/1/survey")
    form = form_of(desk)
    del form["take-2"]
    add(desk, form)
    assert public(desk.library) == {"a志", "b志"}


def test_an_unticked_file_stays_unticked_through_excel_and_for_the_command(desk, folder):
    form = previewed(desk, folder)
    del form["take-1"]
    data = desk.admin.post("own/1/list.xlsx", **form).data
    assert [row[-1] for row in openpyxl.load_workbook(io.BytesIO(data)).active.values] == ["是否添加", "是", "否"]
    desk.admin.post("own/1/list", list=(io.BytesIO(data), "书目.xlsx"))
    add(desk, form_of(desk))
    (folder / "书目.xlsx").write_bytes(data)
    added(desk.library, folder)
    assert [(item.title, item.restricted) for item in items(desk.library)] == [("a志", False)]


def test_adding_again_for_the_library_restricts(desk, folder):
    added(desk.library, folder)
    form = previewed(desk, folder)
    assert not re.search('value="public" selected', desk.admin.get("/staff/own/1").text)
    add(desk, form, "library")
    assert public(desk.library) == set()


def test_remarks_are_answered_in_the_preview_or_later_in_the_queue(desk, folder):
    (folder / "书目.csv").write_text("文件,备注\na志.pdf,<b>李四经手\nb志.pdf,先放一放", "utf-8")
    form = previewed(desk, folder)
    page = desk.admin.get("/staff/own/1").text
    first, second = dict.fromkeys(re.findall(r'name="remark-(\w+)"', page))
    assert "<b>李四" not in page
    add(desk, form | {f"remark-{first}": "open", "rights-1": "public"})
    assert (public(desk.library), "1 条备注尚未确认" in desk.admin.get("/staff/").text) == ({"a志"}, True)
    assert "0 项向互联网开放，1 项仅限馆内" in desk.admin.post(f"remarks/{second}/keep").text
    assert "已经有人处理" in desk.admin.post(f"remarks/{second}/open").text
    desk.admin.post(f"remarks/{second}/undo")
    assert "1 项向互联网开放" in desk.admin.post(f"remarks/{second}/open").text
    assert public(desk.library) == {"a志", "b志"}


def test_an_administrator_says_in_the_preview_that_a_look_alike_is_replaced(desk, folder):
    added(desk.library, folder)
    write_pdf(folder / "a志.pdf", 2, word="重扫")
    form = previewed(desk, folder) | {"replaces-0": "on"}
    assert f"/staff/items/{items(desk.library)[0].id}" in desk.admin.get("/staff/own/1").text
    with desk.library.writing() as session:
        accounts.add_user(session, "test", "clerk", PASSWORD, administrator=False)
    assert Clerk(desk.app, "clerk").post("own/1/add", **form, rights="public").status_code == 403
    assert "被替换的版本在回收站" in add(desk, form)
    assert [item.extent for item in items(desk.library)] == [2, 3]


def test_a_disk_that_changed_after_its_check_is_not_loaded(desk, disk, root):
    desk.admin.post("deliveries/folder", path=str(disk))
    work(desk.library)
    edit_database(root, f"UPDATE book SET book_name = '别的书' WHERE book_id = '{GAZETTEER}'")
    desk.admin.post("deliveries/1/load")
    work(desk.library)
    assert ("disk/01169000 有变动" in desk.admin.get("/staff/deliveries/1").text, items(desk.library)) == (True, [])
    for action in ("check", "load"):
        desk.admin.post(f"deliveries/1/{action}")
        work(desk.library)
    assert "别的书" in public(desk.library)


def test_the_items_form_stores_a_ruling_only_when_one_is_chosen(desk, disk):
    load(desk.library, [disk])
    was = re.search(r'name="was_rights" value="(\w+)"', desk.admin.get(f"/staff/items/{RESTRICTED}").text)[1]
    for rights, stored in (("", None), ("library", {"rights": "library"})):
        desk.admin.post(f"items/{RESTRICTED}", rights=rights, was_rights=was)
        assert next(item.corrections for item in items(desk.library) if item.id == RESTRICTED) == stored
