import io
import re
import shutil
from urllib.parse import unquote

import openpyxl
import pytest

from tests.desk import open_desk, work
from tests.support import GAZETTEER, POEMS, RESTRICTED, TRAVELS
from viewer.collection import contents_text
from viewer.collection.loading import load
from viewer.exchange.workbook_jobs import WORKBOOK_QUEUE


@pytest.fixture
def desk(tmp_path, clean_disk):
    with open_desk(tmp_path / "home", load_folders=clean_disk) as opened:
        yield opened


def public_ids(desk):
    return {item["id"] for item in desk.site.get("/api/books").json["items"]}


def test_some_items_of_a_preview_are_loaded_and_the_rest_stay_on_offer(desk, clean_disk):
    desk.admin.post("deliveries/folder", path=str(clean_disk))
    work(desk.library)
    assert "请至少勾选" in desk.admin.post("deliveries/1/load", choosing=1).text
    desk.admin.post("deliveries/1/load", choosing=1, item=[TRAVELS, POEMS])
    work(desk.library)
    assert public_ids(desk) == {TRAVELS, POEMS}
    offered = re.findall(r'name="item" value="(\w+)"[^>]* checked', desk.admin.get("/staff/deliveries/1").text)
    assert len(offered) == 5
    desk.admin.post("deliveries/1/load", choosing=1, item=offered)
    work(desk.library)
    assert len(public_ids(desk)) == 7
    assert 'name="item"' not in desk.admin.get("/staff/deliveries/1").text


def test_many_items_are_changed_at_once_and_the_holdings_are_exported(desk, clean_disk):
    load(desk.library, [clean_disk])
    assert "已处理 2 项中的 2 项" in desk.admin.post("items", action="library", item=[TRAVELS, POEMS]).text
    desk.admin.post("items", action="public", item=[RESTRICTED, POEMS])
    desk.admin.post("items", action="withdraw", item=[GAZETTEER])
    desk.admin.post("items", action="feature", item=[POEMS])
    statuses = [desk.site.get(f"/books/{id}/contents").status_code for id in (TRAVELS, POEMS, RESTRICTED, GAZETTEER)]
    assert statuses == [403, 200, 200, 404]
    desk.admin.post(f"items/{POEMS}", title="=1+1")
    desk.admin.post("workbooks/holdings-export")
    work(desk.library, WORKBOOK_QUEUE)
    download = desk.admin.get("/staff/workbooks/1/result.xlsx")
    assert "UTF-8''馆藏清单-" in unquote(download.headers["Content-Disposition"])
    rows = {row[0].value: row for row in openpyxl.load_workbook(io.BytesIO(download.data)).active.rows}
    assert (len(rows), rows[GAZETTEER][10].value, rows[TRAVELS][11].value) == (8, "已下架", "仅限馆内使用")
    assert (rows[POEMS][2].value, rows[POEMS][2].data_type, rows[POEMS][13].value) == ("=1+1", "s", "✓")


def test_signed_in_staff_open_in_library_items_from_anywhere_and_nothing_may_keep_them(desk, clean_disk):
    load(desk.library, [clean_disk])
    reader = f"/books/{RESTRICTED}/read/T00001_00"
    picture = re.search(r'class="opening" src="([^"]+)', desk.admin.get(reader).text)[1]
    for path in (reader, picture, "/api/search?q=道可道"):
        assert desk.admin.get(path).headers["Cache-Control"] == "private, no-store"
    assert (desk.site.get(picture).status_code, desk.admin.get(f"/kiosk{reader}").status_code) == (403, 403)
    desk.site.set_cookie("shuying_pass", desk.admin.client.get_cookie("shuying_pass").value)
    assert (desk.site.get(picture).status_code, desk.site.get("/staff/").status_code) == (200, 302)
    desk.admin.post("accounts/own-password", old="a long password", password="another password")
    assert (desk.site.get(picture).status_code, desk.admin.get(picture).status_code) == (403, 200)
    desk.admin.post("logout")
    assert desk.admin.get(picture).status_code == 403


def test_an_upload_goes_on_from_what_has_come_and_takes_no_piece_twice(desk, clean_disk, tmp_path):
    data = open(shutil.make_archive(tmp_path / "disk", "zip", clean_disk), "rb").read()  # noqa: SIM115
    token = re.search(r'name="csrf_token" value="([^"]+)', desk.admin.get("/staff/deliveries").text)[1]

    def send(start, end, **changes):
        query = {"name": "../成品.zip", "size": len(data), "fingerprint": 1, "offset": start} | changes
        return desk.admin.client.post(
            "/staff/deliveries/pieces", query_string=query, data=data[start:end], headers={"X-CSRFToken": token}
        ).json

    assert [send(*span)["received"] for span in [(0, 0), (0, 900), (0, 900), (2000, 3000), (0, 0)]] == [0, *[900] * 4]
    assert send(0, 0, fingerprint=2)["received"] == 0
    assert "超过了 20,480 MB" in send(0, 0, size=10**14)["error"]
    assert "zip" in send(0, 0, name="a.exe")["error"]
    assert send(900, None) == {"job": "/staff/deliveries/1"}
    assert next(desk.library.home.glob("uploads/*/成品.zip")).read_bytes() == data


@pytest.mark.parametrize(
    "pasted",
    [
        "序\t\t1\n第一章\t山川\t甲\t1\n第一节\t位置\t\t2",
        "页码\t章节名称\t备注\t章节号\t作 者\n1\t序\t\t\t\n1\t山川\t无\t第一章\t甲\n\t\t\n２\t位置\t\t第一节",
        '序号\t层级\t编号\t标题\t作者\t页码\n1\t1\t\t序\t\t1\n2\t1\t第一章\t"山川"\t甲\t1\n3\t2\t第一节\t位置\t\t2',
        '清溪镇志目录\n\t\t\t\t\n\t"章节\n号"\t标题\t作者\t页码\n\t\t序\t\t1\n\t第一章\t山川\t甲\t1\n\t第一节\t位置\t\t2',
        "| 序 | | 1\n第一章 | 山川 | 甲 | 1\n\t第一节 | 位置 | | 2",
    ],
)
def test_contents_are_pasted_from_a_spreadsheet(pasted):
    assert contents_text.book_entries(pasted, ["T00001_00", "T00002_00"]) == [
        [None, "序", None, 0, "T00001_00"],
        ["第一章", "山川", "甲", 0, "T00001_00"],
        ["第一节", "位置", None, 1, "T00002_00"],
    ]
    assert contents_text.section_titles("序号\t标题\n2\t陋室铭", [2]) == [[2, "陋室铭"]]
