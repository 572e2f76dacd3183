import pytest
from playwright.sync_api import expect

from tests.browser.test_kiosk import LANDSCAPE
from tests.desk import PASSWORD
from tests.own import write_pdf, write_picture
from tests.support import open_library, serving
from viewer.collection.staff import accounts


def drop(visitor, *paths):
    """As from the desktop: the browser itself opens the files and folders."""
    box = visitor.page.locator(".drop-zone").bounding_box()
    data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
    for phase in ("dragEnter", "dragOver", "drop"):
        visitor.protocol.send(
            "Input.dispatchDragEvent", {"type": phase, "x": box["x"] + 9, "y": box["y"] + 9, "data": data}
        )


@pytest.mark.slow
def test_a_dropped_pdf_is_read_on_the_kiosk(visit, tmp_path):
    pdf = write_pdf(tmp_path / "scan0001.pdf", 6, toc=[[1, "山川", 5]])
    for number in (1, 2):
        write_picture(tmp_path / "唐氏族谱" / "JPG" / f"{number}.jpg", number)
    with open_library(tmp_path / "home") as library, library.writing() as session:
        accounts.add_user(session, "test", "馆员", PASSWORD, administrator=True)
    with serving(tmp_path / "home", "serve", "--port", 0) as server:
        clerk = visit("/staff/", port=server.port)
        page = clerk.page
        clerk.sign_in("馆员", PASSWORD)
        clerk.follow("自有资料")
        page.wait_for_url("**/own")
        drop(clerk, pdf, tmp_path / "唐氏族谱")
        expect(page.locator(".dropped output")).to_have_text(["1 / 1 个文件", "2 / 2 个文件"])
        clerk.follow("查看预览", "button")
        clerk.wait_for_job()
        page.get_by_role("region", name="scan0001").get_by_label("题名").fill("永州风物志")
        clerk.expect_accessible()
        page.get_by_label("向互联网开放：").check()
        clerk.follow("添加到馆藏", "button")
        clerk.wait_for_job()
        expect(page.get_by_role("link", name="唐氏族谱")).to_be_visible()
        clerk.follow("永州风物志")
        clerk.follow("指定正文第 1 页")
        clerk.follow("第 3 页", "button")
        expect(page.get_by_role("button", name="前附页 2")).to_be_visible()

        patron = visit("/kiosk/books", LANDSCAPE, server.port)
        patron.follow(patron.page.get_by_role("link", name="永州风物志"))
        patron.follow(patron.page.get_by_role("link", name="山川"))
        patron.page.wait_for_url("**/read/*")
        assert "T00005_00" in patron.open_pages()
        patron.until("[...document.querySelectorAll('.page img')].some(picture => picture.naturalWidth)")
        for visitor in (clerk, patron):
            visitor.leave()
