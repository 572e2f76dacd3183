"""The desk shows and logs what was stored, and loses nothing that was typed."""

import datetime
import errno
import io
import re
import sqlite3

import pytest
from sqlalchemy import exc, select, update

from tests.desk import PASSWORD, Clerk, open_desk, work
from tests.own import added, items, write_pdf, write_picture
from tests.support import GAZETTEER, TRAVELS
from tests.web.test_own_material import form_of
from viewer.collection import accounts
from viewer.collection.jobs import Job, JobState, Worker
from viewer.collection.load_lock import sole_loader
from viewer.collection.loading import Progress, load
from viewer.collection.models import Item, now
from viewer.collection.revision import revision
from viewer.collection.staff import items as desk_items
from viewer.collection.staff.loading_queue import QUEUE, exhibits_folder
from viewer.collection.usage.models import Use
from viewer.deliveries.findings import cause_of
from viewer.message_codes import Code
from viewer.messages import Message
from viewer.web.language import say

AS_A_BROWSER = {"Origin": "http://localhost", "Accept": "text/html"}


@pytest.fixture
def desk(tmp_path):
    with open_desk(tmp_path / "home", load_folders=tmp_path) as opened:
        yield opened


@pytest.fixture
def book(desk, tmp_path):
    write_pdf(tmp_path / "盘" / "村志.pdf")
    (tmp_path / "盘" / "书目.csv").write_text("文件,责任者\n村志.pdf,旧名 著", "utf-8")
    added(desk.library, tmp_path / "盘")
    return items(desk.library)[0].id


def log_of(desk):
    return desk.admin.get("/staff/log").text


def test_what_was_typed_is_saved_by_every_button_of_the_page(desk, book, tmp_path):
    write_picture(tmp_path / "cover.png", 1)
    desk.admin.post(f"items/{book}/cover", title="新志", cover=(io.BytesIO((tmp_path / "cover.png").read_bytes()), "c"))
    desk.admin.post(f"items/{book}/undo", undo="title", title="另一个", publisher="村委会")
    page = desk.admin.post(f"items/{book}/cover", date="1990", cover=(io.BytesIO(b"no picture"), "c")).text
    assert ("图片无法使用" in page, "输入的内容已保存" in page) == (True, True)
    assert sorted(items(desk.library)[0].corrections) == ["cover", "date", "publisher"]
    refused = desk.admin.post(f"items/{book}/withdraw", title="", summary="还没保存的摘要")
    assert (refused.status_code, "还没保存的摘要" in refused.text, items(desk.library)[0].state) == (
        400,
        True,
        "published",
    )
    assert "没有任何改动" in desk.admin.post(f"items/{book}").text


def test_a_form_that_is_sent_after_the_sign_in_has_ended_goes_on_after_another(desk, book):
    client, address = desk.app.test_client(), f"/staff/items/{book}"
    asked = client.post(address, data={"title": "新<志>", "password": "never shown"}, headers=AS_A_BROWSER)
    assert (asked.status_code, "never shown" in asked.text, "新&lt;志&gt;" in asked.text) == (401, False, True)
    form = {"title": "新<志>", "csrf_token": re.search(r'name="csrf_token" value="([^"]+)', asked.text)[1]}
    for password, title in (("wrong", "村志"), (PASSWORD, "新<志>")):
        client.post(address, data=form | {"sign_in_name": "admin", "sign_in_password": password}, headers=AS_A_BROWSER)
        assert items(desk.library)[0].title == title
    from_elsewhere = AS_A_BROWSER | {"Origin": "http://other.example"}
    assert desk.app.test_client().post(address, data=form, headers=from_elsewhere).status_code == 302


def test_the_log_and_the_page_say_how_a_load_ended(desk, disk, root):
    load(desk.library, [disk])
    for file in root.glob(f"*/{TRAVELS}/T*"):
        file.unlink()
    desk.admin.post("deliveries/folder", path=str(disk))
    work(desk.library)
    desk.admin.post("deliveries/1/load")
    desk.admin.post("deliveries/1/cancel")
    assert (log_of(desk).count("：已取消"), "导入了" in log_of(desk)) == (1, False)
    for ticked, words in (([TRAVELS], "全部未导入"), ([GAZETTEER], "1 项成功，1 项未导入")):
        desk.admin.post("deliveries/1/load", choosing=1, item=ticked)
        work(desk.library)
        assert (words in desk.admin.get("/staff/deliveries/1").text, words in log_of(desk)) == (True, True)


def test_adding_again_shows_the_corrections_and_the_withdrawal_that_stand(desk, book, tmp_path):
    desk.admin.post(f"items/{book}", title="新志", author="新名 著")
    page = desk.site.get(f"/books/{book}").text
    assert ("新名" in page, "旧名" in page) == (True, False)
    desk.admin.post(f"items/{book}/withdraw")
    desk.admin.post("own/folder", path=str(tmp_path / "盘"))
    form = form_of(desk)
    assert (form["title-0"], form["contributors-0"]) == ("新志", "新名 著")
    desk.admin.post("own/1/add", **form | {"title-0": "再改"}, rights="public")
    work(desk.library)
    page = desk.admin.get("/staff/own/1").text
    assert ("再改" in page, "已下架" in page, "向互联网开放" in page) == (True, True, False)
    assert items(desk.library)[0].title == "再改"


def test_minutes_are_added_up_before_they_are_rounded_and_staff_are_not_counted(desk, book):
    days = [datetime.date.today() - datetime.timedelta(n) for n in range(1, 21)]
    with desk.library.writing() as session:
        session.add_all(Use(day=day, item_id=book, channel="web", reads=0, pages=0, seconds=145) for day in days)
    for client in (desk.admin.client, desk.site):
        assert client.post("/api/use", data={"id": book, "reads": 1, "pages": 3}).status_code == 204
    page = desk.admin.get(f"/staff/use?from={days[-1]}").text
    assert re.findall(r"<strong>(\d+)</strong>", page) == ["1", "3", "48"]


def test_only_an_administrator_changes_the_appearance_and_both_values_are_logged(desk):
    with desk.library.writing() as session:
        accounts.add_user(session, "test", "clerk", PASSWORD, administrator=False)
    clerk = Clerk(desk.app, "clerk")
    assert (clerk.post("appearance", name="别的").status_code, "/staff/appearance" in clerk.entry.text) == (403, False)
    for name in ("甲馆", "乙馆"):
        desk.admin.post("appearance", name=name)
    assert re.search("甲馆.{1,8}乙馆", log_of(desk))


def test_a_copy_of_the_cookies_opens_nothing_after_signing_out(desk, book):
    desk_items.correct(desk.library, "test", book, {"rights": "library"})
    thief, colleague = desk.app.test_client(), Clerk(desk.app, "admin")
    for name, path in (("shuying_staff", "/staff"), ("shuying_pass", "/")):
        thief.set_cookie(name, desk.admin.client.get_cookie(name, path=path).value, path=path)
    paths = (f"/books/{book}/read/T00001_00", "/staff/items")
    assert [thief.get(path).status_code for path in paths] == [200, 200]
    desk.admin.post("logout")
    assert [thief.get(path).status_code for path in paths] == [403, 302]
    assert colleague.get("/staff/items").status_code == 200


def test_a_password_is_typed_twice_and_removing_an_account_asks_first(desk):
    assert "两次" in desk.admin.post("accounts/add", name="clerk", password=PASSWORD, again="another one").text
    assert "删除账号 clerk 吗" in desk.admin.post("accounts/add", name="clerk", password=PASSWORD, again=PASSWORD).text
    desk.admin.post("accounts/own-password", old=PASSWORD, password="a mistyped one", again="a mistyped on")
    assert Clerk(desk.app, "admin").entry.status_code == 200


def test_a_folder_setting_is_checked_when_it_is_saved(tmp_path):
    with open_desk(tmp_path / "home") as desk:
        for group, name in (("loading", "load_folders"), ("safekeeping", "backup_folder")):
            refused = desk.admin.post(f"settings/{group}", **{name: tmp_path / "absent" / "folder"})
            assert (refused.status_code, "服务器上没有" in refused.text) == (400, True)


def test_a_programs_own_words_stay_off_a_chinese_page(desk):
    message = Message("It stopped: {cause}.", cause=cause_of(OSError(errno.EXDEV, "Invalid cross-device link")))
    for language, is_shown in (("zh", False), ("en", True)):
        with desk.app.test_request_context(f"/staff/?lang={language}"):
            assert ("cross-device" in say(message)) is is_shown


def test_a_full_disk_is_named_at_the_desk(desk, book, monkeypatch):
    def full(*_):
        raise exc.OperationalError("UPDATE", (), sqlite3.OperationalError("database or disk is full"))

    monkeypatch.setattr(desk_items, "record", full)
    refused = desk.admin.post(f"items/{book}/withdraw")
    assert (refused.status_code, "馆藏所在的硬盘已满" in refused.text) == (507, True)


def test_a_load_that_waits_for_the_lock_can_be_cancelled(desk, root, monkeypatch):
    desk.admin.post("deliveries/folder", path=str(root / "PDF" / TRAVELS))
    work(desk.library)
    desk.admin.post("deliveries/1/load")
    monkeypatch.setattr(Progress, "waiting_for_another_load", lambda _: desk.admin.post("deliveries/1/cancel"))
    with sole_loader(desk.library, Progress()):
        work(desk.library)
    assert (desk.admin.get("/staff/deliveries/1/progress").json["state"], items(desk.library)) == ("cancelled", [])


def test_the_clean_up_spares_the_files_of_a_job_that_waits(desk, tmp_path):
    for _ in range(2):
        desk.admin.post("own/folder", path=str(tmp_path))
    desk.admin.post("own/1/cancel")
    with desk.library.writing() as session:
        session.execute(update(Job).values(time=now() - datetime.timedelta(days=31)))
    for key in (1, 2):
        exhibits_folder(desk.library, key).mkdir(parents=True)
    desk.admin.post("own/folder", path=str(tmp_path))
    assert [exhibits_folder(desk.library, key).exists() for key in (1, 2)] == [False, True]


@pytest.mark.parametrize(("follows_a_crash", "state"), [(True, JobState.FAILED), (False, JobState.QUEUED)])
def test_switching_the_computer_off_costs_a_job_no_attempt(desk, tmp_path, follows_a_crash, state):
    desk.admin.post("own/folder", path=str(tmp_path))
    with desk.library.writing() as session:
        session.execute(update(Job).values(state=JobState.RUNNING, attempts=3))
    Worker(desk.library, QUEUE, follows_a_crash=follows_a_crash).work(lambda: False)
    with desk.library.reading() as session:
        assert session.scalar(select(Job.state)) is state


def test_any_write_to_an_item_raises_the_revision_once_and_a_jobs_does_not(library, clean_disk):
    def raised_by(*statements):
        with library.reading() as session:
            before = revision(session)
        with library.writing() as session:
            for statement in statements:
                session.connection().execute(statement)
        with library.reading() as session:
            return revision(session) - before

    load(library, [clean_disk], only=[TRAVELS])
    assert raised_by(update(Item).values(title="新"), update(Item).values(author="名")) == 1
    assert raised_by(update(Job).values(percent=1), select(Item.id)) == 0


def test_a_stored_message_is_known_by_its_code_and_an_older_one_by_its_released_words():
    reworded = Message.coded(Code.RIGHTS_UNSAID, "other words").to_json()
    released = {"template": "nobody has said that it may be shown on the internet", "values": {}}
    assert [Message.from_json(stored).code for stored in (reworded, released)] == [Code.RIGHTS_UNSAID] * 2
    assert Message.from_json(released).say("zh") != released["template"]
