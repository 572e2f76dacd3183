"""From an empty home to a backed-up collection on a kiosk, and into another home, with no command but `serve`."""

import contextlib
import re
import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.test_kiosk import LANDSCAPE
from tests.browser.visitor import JOB_SECONDS
from tests.desk import PASSWORD
from tests.support import GAZETTEER, RESTRICTED, serving

pytestmark = pytest.mark.slow


@contextlib.contextmanager
def first_start(visit, home):
    with serving(home, "serve", "--port", 0) as server:
        path = next(found[0] for line in server.stdout if (found := re.search(r"/staff/setup\S+", line)))
        visitor = visit(path, port=server.port)
        yield visitor, server.port
        visitor.leave()


def save_setting(visitor, group, label, text):
    form = visitor.page.get_by_role("form", name=group)
    form.get_by_label(label, exact=True).fill(text)
    visitor.follow(form.get_by_role("button", name="保存"))
    expect(visitor.page.get_by_role("status")).to_contain_text("已保存")


def test_a_librarian_does_it_all_at_the_desk(visit, clean_disk, tmp_path):
    with first_start(visit, tmp_path / "home") as (visitor, port):
        page = visitor.page
        visitor.expect_accessible()
        typed = {"馆名": "清溪镇图书馆", "管理员账号": "馆长", "密码（至少": PASSWORD, "再输入": PASSWORD}
        for label, text in typed.items():
            page.get_by_label(label).fill(text)
        visitor.follow("完成设置", "button")
        expect(page.locator(".to-do li")).to_have_count(3)
        visitor.follow("填写馆内网络")
        visitor.expect_accessible()
        save_setting(visitor, "馆内范围", "馆内网络", "127.0.0.*")
        expect(page.get_by_text("目前算作馆内")).to_be_visible()
        save_setting(visitor, "验收导入", "可读取的文件夹", str(clean_disk))
        save_setting(visitor, "备份", "备份文件夹", str(tmp_path / "备份"))

        page.goto("/staff/deliveries")
        visitor.follow(str(clean_disk))
        visitor.follow("检查这个文件夹", "button")
        visitor.wait_for_job()
        page.get_by_label("全选").uncheck()
        for title in ("清溪镇志", "老子选读"):
            page.get_by_label(title).check()
        visitor.follow("确认导入", "button")
        visitor.wait_for_job()
        expect(page.get_by_role("heading", name="尚未导入的资源")).to_be_visible()

        kiosk = visit(f"/kiosk/books/{RESTRICTED}/read/A00001_00", LANDSCAPE, port)
        assert kiosk.open_pages() == ["A00001_00"]
        kiosk.leave()

        page.goto("/staff/safekeeping")
        # The schedule may have begun one already.
        visitor.wait_for_job()
        visitor.follow("立即备份", "button")
        visitor.wait_for_job()
        expect(page.get_by_text("上一次成功备份")).to_be_visible()
        visitor.expect_accessible()
        page.goto("/staff/")
        expect(page.get_by_text("备份和馆藏在同一块硬盘上")).to_be_visible()
        expect(page.locator(".to-do")).to_have_count(0)

    shutil.rmtree(tmp_path / "home")
    with first_start(visit, tmp_path / "another") as (visitor, _):
        page = visitor.page
        page.get_by_label("完整路径").fill(str(tmp_path / "备份"))
        visitor.follow("恢复这份备份", "button")
        expect(page.get_by_text("备份已恢复")).to_be_visible(timeout=JOB_SECONDS * 1000)
        visitor.sign_in("馆长", PASSWORD)
        expect(page.locator(".brand")).to_have_text("清溪镇图书馆")
        page.goto(f"/books/{GAZETTEER}/read/T00001_00")
        assert "T00001_00" in visitor.open_pages()
        visitor.errors[:] = [error for error in visitor.errors if "503" not in error]
