"""From 加入专题 to a visitor who touches it on the kiosk."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_kiosk import LANDSCAPE, PORTRAIT, rail
from tests.browser.test_proofreading import at_the_desk
from tests.browser.visitor import stop_clock
from tests.desk import open_desk
from tests.own import added, items
from tests.support import serving
from viewer.sample.shelf import chapters
from viewer.sample.uncut_leaves import write_leaves

HELD = "document.querySelectorAll('.slide-picture > img[src]').length"


@pytest.mark.slow
def test_staff_make_one_and_a_visitor_opens_its_page_and_comes_back(visit, tmp_path):
    write_leaves(tmp_path / "永州八记.pdf", chapters("yongzhou"))
    with open_desk(tmp_path / "home") as desk:
        added(desk.library, tmp_path / "永州八记.pdf")
        book = items(desk.library)[0].path
    with serving(tmp_path / "home") as process:
        clerk = at_the_desk(visit, process.port, "/staff/exhibitions")
        for number in (2, 1, 3):
            clerk.page.goto(f"{book}/read/T0000{number}_00")
            if number == 2:
                clerk.double_tap(clerk.on_book(0.7, 0.3))
                clerk.until("document.querySelector('.scan').getBoundingClientRect().width > 1900")
            clerk.follow("加入专题")
            clerk.page.get_by_label("说明文字").fill(f"第{number}叶的说明")
            if number == 2:
                clerk.page.get_by_label("专题的题名").fill("山水之间")
                assert int(clerk.page.locator(".new-stop img").get_attribute("width")) < 1600
            if number == 1:
                clerk.follow("加入，并继续挑选", "button")
                expect(clerk.page.locator("[data-add-stop]")).to_have_text("已加入。")
                expect(clerk.page).to_have_url(f"{book}/read/T00001_00")
            else:
                clerk.follow("加入，并编排专题", "button")
        clerk.expect_accessible()
        clerk.follow("发布", "button")
        clerk.follow("预览网页", "button")
        clerk.expect_accessible()
        clerk.leave()
        for screen in (LANDSCAPE, PORTRAIT):
            visitor = visit("/kiosk/", screen, process.port, stop_clock)
            expect(visitor.page.locator(".slide.current")).to_contain_text("第2叶的说明")
            for number in (1, 3, 2):
                visitor.until(f"{HELD} && document.querySelector('.current img').getAnimations().length")
                visitor.page.clock.run_for(12_000)
                expect(visitor.page.locator(".slide.current")).to_contain_text(f"第{number}叶的说明")
                assert visitor.page.evaluate(HELD) <= 2
            visitor.page.clock.resume()
            with visitor.leaving():
                visitor.tap((400, 400))
            visitor.expect_page("T00002_00")
            visitor.follow(rail(visitor, "返回"))
            expect(visitor.page.locator("h1")).to_have_text("山水之间")
            visitor.leave()
