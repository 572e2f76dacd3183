import itertools
import re
import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.test_kiosk import LANDSCAPE
from tests.exchange.common import OWN
from tests.exchange.test_workbook_jobs import ROWS
from tests.support import GAZETTEER, serving, shuying, wait_until
from tests.workbooks import xlsx

pytestmark = pytest.mark.slow


def test_from_login_through_upload_check_report_and_load_to_the_kiosk(visit, disk, tmp_path):
    archive, requests = shutil.make_archive(tmp_path / "第一批", "zip", disk), itertools.count()
    shuying(tmp_path / "home", "user", "add", "馆员", "--password-stdin", input="a long password\n")
    with serving(tmp_path / "home", "serve", "--port", 0) as server:
        clerk = visit("/staff/", port=server.port)
        page = clerk.page
        clerk.expect_accessible()
        clerk.sign_in("馆员", "a long password")
        clerk.follow("检查并导入数据")
        page.locator("[name=zip]").set_input_files(archive)
        # The connection drops under the first piece.
        page.route(re.compile("/pieces"), lambda route: route.abort() if next(requests) == 1 else route.fallback())
        clerk.follow("上传并检查", "button")
        clerk.wait_for_job()
        expect(page.get_by_text("已检查，尚未导入")).to_be_visible()
        expect(page.locator("#resolution li")).to_have_count(7)
        clerk.expect_accessible()
        page.locator("#resolution summary").click()
        clerk.follow(page.get_by_role("link", name="T00001_00.pdf").first)
        expect(page.get_by_text("清溪镇在县城西南")).to_be_visible()
        clerk.expect_accessible()
        clerk.follow("返回")
        with page.expect_download() as word:
            clerk.choose("质检报告（Word）", "link")
        assert word.value.suggested_filename == "质检报告-1.docx"
        clerk.follow("质检报告（打印）")
        expect(page.get_by_text("7 册，81 页")).to_be_visible()
        page.go_back()
        clerk.follow("确认导入", "button")
        clerk.wait_for_job()
        expect(page.get_by_role("heading", name="导入结果")).to_be_visible()
        assert next(requests) > 3
        clerk.errors[:] = [error for error in clerk.errors if "net::ERR_FAILED" not in error]
        assert not list((tmp_path / "home" / "uploads").glob("*/*"))

        clerk.follow("清溪镇志")
        page.get_by_label("题名", exact=True).fill("清溪镇新志")
        clerk.follow("保存", "button")
        expect(page.get_by_role("button", name="已校改，撤销")).to_have_count(1)
        clerk.expect_accessible()

        patron = visit("/kiosk/?shelves=1&screen=lobby", LANDSCAPE, server.port)
        patron.follow(patron.page.get_by_role("link", name="清溪镇新志").first)
        with patron.page.expect_response("**/api/use"):
            patron.follow("开始阅读")
        expect(patron.page).to_have_url(f"/kiosk/books/{GAZETTEER}/read/A00001_00")
        patron.page.goto("about:blank")
        patron.leave()
        for section in ("概览", "馆藏", "外观", "操作记录", "账号", "验收导入", "使用统计"):
            clerk.follow(section)
            clerk.expect_accessible()
        # Another of the server's processes may have taken the report, and writes it within a second.
        wait_until(lambda: page.reload() and page.get_by_role("row", name="触摸屏 lobby 1 1").count())
        expect(page.get_by_role("row", name="触摸屏 lobby")).to_have_text("触摸屏 lobby110.0")
        clerk.leave()


def test_a_workbook_is_checked_applied_and_exported_by_the_worker(visit, tmp_path):
    (file := tmp_path / "登记表.xlsx").write_bytes(xlsx(ROWS))
    shuying(tmp_path / "home", "user", "add", "馆员", "--password-stdin", input="a long password\n")
    with serving(tmp_path / "home", "serve", "--port", 0, cdoi_prefix=OWN) as server:
        clerk = visit("/staff/", port=server.port)
        page = clerk.page
        clerk.sign_in("馆员", "a long password")
        clerk.follow("CDOI")
        page.locator("[name=workbook]").set_input_files(file)
        clerk.follow(page.locator("[value=trial]"))
        clerk.wait_for_job()
        clerk.follow("正式提交这 1 行", "button")
        expect(page.get_by_role("heading", name="提交表格")).to_be_visible()
        clerk.wait_for_job()
        expect(page.get_by_text(f"{OWN}/T1F23.A1")).to_be_visible()
        clerk.expect_accessible()
        clerk.follow("返回")
        clerk.follow("导出注册数据", "button")
        clerk.wait_for_job()
        with page.expect_download() as export:
            clerk.choose("下载表格", "link")
        assert export.value.suggested_filename == "CDOI注册表.xlsx"
        clerk.leave()
