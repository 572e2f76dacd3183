import contextlib
import datetime
import io
import re

import openpyxl
import pytest
from PIL import Image
from sqlalchemy import update

from tests.desk import PASSWORD, Clerk, open_desk, work
from tests.support import (
    COURSE,
    GAZETTEER,
    POEMS,
    RESTRICTED,
    TRAVELS,
    assert_store_is_exact,
    edit_database,
    link,
    rules,
)
from viewer.collection.jobs import Job
from viewer.collection.jobs.queue import Carrier
from viewer.collection.loading import load
from viewer.collection.staff.loading_queue import QUEUE


@pytest.fixture
def desk(tmp_path, disk):
    with open_desk(tmp_path / "home", load_folders=disk, upload_mb=5) as opened:
        yield opened


def picture(colour="navy"):
    Image.new("RGB", (60, 90), colour).save(out := io.BytesIO(), "PNG")
    return io.BytesIO(out.getvalue()), "a.png"


def test_every_staff_route_refuses_a_visitor_and_a_post_without_its_token(desk):
    routes = [rule for rule in desk.app.url_map.iter_rules() if rule.rule.startswith("/staff")]
    assert len(routes) > 20
    for rule in routes:
        path = re.sub(r"<any\('?([\w-]+).*?>", r"\1", re.sub("<(?!any)[^>]+>", "1", rule.rule))
        for method in rule.methods & {"GET", "POST"}:
            if rule.endpoint != "staff.auth.login":
                reply = desk.site.open(path, method=method)
                assert (reply.status_code, reply.location) == (302, "/staff/login"), path
            if method == "POST":
                assert desk.admin.client.post(path).status_code == 400, path


def test_signing_in_returns_to_the_page_that_was_asked_for_and_never_leaves_the_site(desk):
    def lands_on(address):
        token = re.search(r'name="csrf_token" value="([^"]+)', desk.site.get(address).text)[1]
        return desk.site.post(address, data={"csrf_token": token, "name": "admin", "password": PASSWORD}).location

    asked, browser = "/staff/items?q=%E5%8E%BF&view=restricted", {"Accept": "text/html"}
    assert desk.site.get("/staff/setup?token=spent", headers=browser).location == "/staff/login"
    assert lands_on(desk.site.get(asked, headers=browser).location) == asked
    for elsewhere in ("https://example.org/", "//example.org", "/%5Cexample.org", "/%09/example.org"):
        assert lands_on(f"/staff/login?next={elsewhere}") == "/staff/"


def test_the_cookie_is_safe_and_guessing_is_throttled(desk):
    cookie = desk.site.get("/staff/login", base_url="https://localhost").headers["Set-Cookie"]
    assert all(flag in cookie for flag in ("Secure", "HttpOnly", "Path=/staff", "SameSite=Lax"))
    tries = [Clerk(desk.app, "admin", guess).entry.status_code for guess in ["wrong"] * 5 + [PASSWORD]]
    assert tries == [401] * 5 + [429]


def test_a_new_password_ends_other_sign_ins(desk):
    elsewhere = Clerk(desk.app, "Admin ")
    assert "账号或密码不对" in desk.admin.post("accounts/own-password", old="wrong", password="another password").text
    assert elsewhere.get("/staff/").status_code == 200
    desk.admin.post("accounts/own-password", old=PASSWORD, password="another password")
    assert (elsewhere.get("/staff/").status_code, desk.admin.get("/staff/").status_code) == (302, 200)


def test_an_operator_withdraws_but_only_an_administrator_deletes(desk, disk):
    load(desk.library, [disk])
    desk.admin.post("accounts/add", name="小王", password=PASSWORD, role="operator")
    operator = Clerk(desk.app, "小王")
    for path in (f"items/{POEMS}/delete", "accounts/add", "accounts/change"):
        assert operator.post(path, confirm=POEMS, name="admin", password=PASSWORD).status_code == 403
    image = desk.site.get(f"/api/books/{POEMS}").json["pages"][0]["image"]
    operator.post(f"items/{POEMS}/withdraw")
    load(desk.library, [disk])
    assert [desk.site.get(path).status_code for path in (f"/books/{POEMS}", image)] == [404, 404]
    assert (desk.site.get("/api/books").json["total"], desk.site.get("/api/search?q=黄河").json["total"]) == (6, 0)
    operator.post(f"items/{POEMS}/restore")
    assert desk.site.get("/api/search?q=黄河").json["total"] == 1
    assert re.search("小王.*下架了《唐詩選》", desk.admin.get("/staff/log").text)
    assert "请输入它的编号" in desk.admin.post(f"items/{POEMS}/delete", confirm="yes").text
    desk.admin.post(f"items/{POEMS}/delete", confirm=POEMS)
    assert (desk.site.get("/api/search?q=黄河").json["total"], desk.site.get("/api/books?q=唐诗").json["total"]) == (
        0,
        0,
    )
    assert_store_is_exact(desk.library)
    desk.admin.post("accounts/change", name="小王", action="remove")
    assert operator.get("/staff/").status_code == 302


def test_corrections_survive_a_reload_and_undo_to_the_newest_delivery(desk, disk, root):
    def book():
        return desk.site.get(f"/api/books/{TRAVELS}").json

    load(desk.library, [disk])
    before = book()
    typed = {
        "title": "八记",
        "date": "民国元年",
        "direction": "rtl",
        "rights": "library",
        "contents": "上 | 山 | 柳 | 1\r\n　水 | C1",
    }
    desk.admin.post(f"items/{TRAVELS}", **typed)
    desk.admin.post(f"items/{TRAVELS}/cover", cover=picture())
    corrected = book()
    edit_database(root, f"UPDATE book SET book_name = '游记', pub_house = '新社' WHERE book_id = '{TRAVELS}'")
    assert load(desk.library, [disk]).outcomes[TRAVELS].restriction
    after = book()
    assert [after[name] for name in ("title", "year", "direction", "restricted", "publisher")] == [
        "八记",
        1912,
        "rtl",
        True,
        "新社",
    ]
    assert [(entry["title"], entry["depth"], entry["page"]) for entry in after["toc"]] == [
        ("山", 0, "T00001_00"),
        ("水", 1, "C00001_00"),
    ]
    assert before["thumbnail"] != after["thumbnail"] == corrected["thumbnail"]
    assert desk.site.get("/api/books?q=baji").json["total"] == 1
    assert_store_is_exact(desk.library)
    for name in [*typed, "cover"]:
        desk.admin.post(f"items/{TRAVELS}/undo", undo=name)
    assert book() | {"description": 0} == before | {"title": "游记", "publisher": "新社", "description": 0}
    assert_store_is_exact(desk.library)


def test_a_mistake_is_explained_and_what_was_typed_is_kept(desk, disk):
    load(desk.library, [disk])
    reply = desk.admin.post(f"items/{TRAVELS}", title="八记", contents="山 | 1\n水 | 99")
    assert (reply.status_code, "目录第 2 行：本书没有第 99 页" in reply.text, "水 | 99</textarea>" in reply.text) == (
        400,
        True,
        True,
    )
    assert desk.site.get(f"/api/books/{TRAVELS}").json["title"] == "永州山水记"


def test_opening_a_restricted_item_is_told_at_each_load(desk, disk):
    load(desk.library, [disk])
    desk.admin.post(f"items/{RESTRICTED}", rights="public")
    assert rules(load(desk.library, [disk])) == ["rights-overruled"]
    assert desk.site.get(f"/books/{RESTRICTED}/read/T00001_00").status_code == 200


def test_a_course_gets_announcements_and_is_featured(desk, clean_courses):
    load(desk.library, [clean_courses])
    desk.admin.post(
        f"items/{COURSE}", announcement="<b>周六</b>答疑", further_reading="《古文观止》", contents="2 | 铭"
    )
    desk.admin.post(f"items/{COURSE}/feature")
    page = desk.site.get(f"/courses/{COURSE}").text
    assert all(
        words in page
        for words in ("<h2>公告</h2>", "&lt;b&gt;周六", "《古文观止》", "第 2 节　铭", "第 1 节　桃花源记")
    )
    assert all(re.search("(?s)馆员推荐.*古文名篇诵读", desk.site.get(path).text) for path in ("/", "/kiosk/?shelves=1"))


def test_the_librarys_name_logo_and_colour(desk):
    assert "颜色太浅" in desk.admin.post("appearance", colour="#ffff00").text
    assert "ICP 备案号最多 200 个字符" in desk.admin.post("appearance", icp="备" * 201).text
    desk.admin.post("appearance", name="甲市图书馆", colour="#113355", logo=picture())
    page = desk.site.get("/").text
    style, logo = re.findall(r'"(/appearance/[^"]+)"', page)
    assert ("甲市图书馆" in page, "--accent: #113355" in desk.site.get(style).text, desk.site.get(logo).mimetype) == (
        True,
        True,
        "image/png",
    )


def test_a_folder_is_checked_and_previewed_before_it_is_loaded(desk, disk, root):
    load(desk.library, [root / "PDF" / item for item in (GAZETTEER, TRAVELS, POEMS)] + [root / "TXT"])
    (root / "PDF" / TRAVELS / "Z00002_00.pdf").unlink()
    (root / "TXT" / POEMS / "T00001_00.txt").write_text("new")
    desk.admin.post("deliveries/folder", path=str(disk))
    work(desk.library)
    changes = dict(
        pair[::-1]
        for pair in re.findall(
            r'class="tag (new|changed|unchanged|shrinks)">.*?>(0116\w+)', desk.admin.get("/staff/deliveries/1").text
        )
    )
    assert [changes[item] for item in (GAZETTEER, TRAVELS, POEMS, RESTRICTED)] == [
        "unchanged",
        "shrinks",
        "changed",
        "new",
    ]
    rows = desk.admin.get("/staff/deliveries/1").text.split("<tr>")
    opening = {item for item in changes for row in rows if f">{item}<" in row and "向互联网开放" in row}
    assert opening
    assert opening == {item for item, change in changes.items() if change == "new"} - {RESTRICTED}
    assert desk.site.get("/api/books").json["total"] == 3
    desk.admin.post("deliveries/1/load")
    desk.admin.post("deliveries/1/cancel")
    work(desk.library)
    assert desk.site.get("/api/books").json["total"] == 3
    desk.admin.post("deliveries/1/load", replace="on")
    work(desk.library)
    assert (desk.site.get("/api/books").json["total"], desk.site.get(f"/api/books/{TRAVELS}").json["page_count"]) == (
        7,
        9,
    )


@pytest.mark.parametrize(("attempts", "state"), [(1, "done"), (3, "failed")])
def test_a_job_that_a_restart_cut_short_resumes_or_says_that_it_failed(desk, root, attempts, state):
    desk.admin.post("deliveries/folder", path=str(root / "PDF" / TRAVELS))
    with desk.library.writing() as session:
        session.execute(update(Job).values(state="running", attempts=attempts))
    with contextlib.closing(Carrier(desk.library, QUEUE)) as carrier:
        carrier.huey.flush()
    work(desk.library)
    assert desk.admin.get("/staff/deliveries/1/progress").json["state"] == state


def test_a_running_job_is_cancelled(desk, disk, monkeypatch):
    from viewer.deliveries.books.reading import BookDelivery

    book = BookDelivery.book
    monkeypatch.setattr("viewer.collection.jobs.progress._REPORT_SECONDS", 0)
    monkeypatch.setattr(BookDelivery, "book", lambda *args: desk.admin.post("deliveries/1/cancel") and book(*args))
    desk.admin.post("deliveries/folder", path=str(disk))
    work(desk.library)
    assert desk.admin.get("/staff/deliveries/1/progress").json["state"] == "cancelled"


def test_paths_that_escape_and_uploads_that_are_too_large_or_no_zip_are_refused(desk, disk, tmp_path):
    link(disk / "link", tmp_path)
    for path in (tmp_path, disk / "..", disk / "link", ""):
        assert desk.admin.post("deliveries/folder", path=str(path)).status_code == 403
    assert "link" not in desk.admin.get("/staff/deliveries", query_string={"folder": disk}).text.partition("<main")[2]
    assert desk.admin.post("deliveries/upload", zip=(io.BytesIO(bytes(6 * 1024**2)), "a.zip")).status_code == 413
    desk.admin.post("deliveries/upload", zip=(io.BytesIO(b"no"), "../../a.zip"))
    work(desk.library)
    assert "a.zip 未能解压" in desk.admin.get("/staff/deliveries/1").text
    desk.admin.post("deliveries/1/discard")
    assert not list(tmp_path.rglob("a.zip"))


def test_use_is_counted_by_channel_without_a_reader_and_exported(desk, disk):
    load(desk.library, [disk])
    desk.site.post("/api/use", data={"id": POEMS, "reads": 9, "pages": 3}, environ_base={"REMOTE_ADDR": "192.0.2.7"})
    desk.site.get("/kiosk/?screen=一楼")
    desk.site.post("/api/use", data={"id": POEMS, "reads": 1, "seconds": 90, "kiosk": "true"})
    for path in ("/search?q==不存在", "/books?q==不存在", "/search?q=山", "/kiosk/search?q=bucunzai"):
        desk.site.get(path)
    sheets = {
        sheet.title: list(sheet.values)[1:]
        for sheet in openpyxl.load_workbook(io.BytesIO(desk.admin.get("/staff/use.xlsx").data))
    }
    assert sorted(sheets["按渠道"]) == [("网页", 1, 3, 0), ("触摸屏 一楼", 1, 0, 1.5)]
    assert (sheets["按资源"], sheets["没有结果的检索"]) == ([(POEMS, "唐詩選", 2, 3, 1.5)], [("=不存在", 2)])
    assert "大家在看" not in desk.site.get("/").text
    assert not any(b"192.0.2.7" in file.read_bytes() for file in desk.library.home.glob("*.*"))


def test_a_teachers_name_is_corrected_and_keeps_the_biography(desk, tree):
    load(desk.library, [tree])
    first, second = desk.site.get(f"/api/courses/{COURSE}").json["teachers"]
    desk.admin.post(f"items/{COURSE}", teachers=f"欧阳某\n{second['name']}\n新来者")
    teachers = desk.site.get(f"/api/courses/{COURSE}").json["teachers"]
    assert teachers == [first | {"name": "欧阳某"}, second, {"name": "新来者", "biography": None, "portrait": None}]
    assert desk.site.get("/api/courses?teacher=欧阳某").json["total"] == 1


def test_a_biography_is_corrected_and_the_others_follow_the_delivery(desk, tree):
    def teachers():
        return desk.site.get(f"/api/courses/{COURSE}").json["teachers"]

    load(desk.library, [tree])
    first, second = teachers()
    assert f"{first['name']} | {first['biography']}\n" in desk.admin.get(f"/staff/items/{COURSE}").text
    assert "第 1 行" in desk.admin.post(f"items/{COURSE}", teachers="| 教授").text
    desk.admin.post(f"items/{COURSE}", teachers=f"{first['name']} | {first['biography']}\n\n欧阳某｜<i>教授")
    record = tree / "20169000.iso"
    record.write_bytes(record.read_bytes().replace(first["biography"].encode(), first["biography"][::-1].encode()))
    load(desk.library, [tree])
    assert teachers() == [
        first | {"biography": first["biography"][::-1]},
        second | {"name": "欧阳某", "biography": "<i>教授"},
    ]
    assert "&lt;i&gt;教授" in desk.site.get(f"/courses/{COURSE}").text
    desk.admin.post(f"items/{COURSE}/undo", undo="teachers")
    assert teachers()[1] == second


def test_an_upload_that_nobody_loaded_goes_after_a_month(desk):
    for name in ("old.csv", "new.csv"):
        with desk.library.writing() as session:
            session.execute(update(Job).values(time=datetime.datetime(2020, 1, 1)))
        desk.admin.post("deliveries/upload", zip=(io.BytesIO("题名\n甲".encode()), name))
        work(desk.library)
    assert [file.name for file in (desk.library.home / "uploads").rglob("*.csv")] == ["new.csv"]
