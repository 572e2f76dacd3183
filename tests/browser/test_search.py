import re

from playwright.sync_api import expect

from tests.browser.test_turning import everywhere
from tests.support import GAZETTEER


@everywhere
def test_a_hit_opens_its_second(visit, device):
    visitor = visit("/search?q=有龍則靈", device)
    visitor.expect_accessible()
    with visitor.leaving():
        visitor.page.get_by_role("link", name="第 2 节 0:02").click()
    expect(visitor.page.locator('[aria-label="字幕"] [aria-current] mark')).to_have_text("有龙则灵")


def test_a_hit_opens_its_page_and_the_book_is_searched_on_from_there(visit):
    visitor = visit(f"/search?q=码头&in={GAZETTEER}")
    visitor.follow(visitor.page.locator(".hit-group li a").first)
    assert "T00001_00" in visitor.open_pages()
    expect(visitor.page.locator("#page-text mark")).to_have_text(["码头", "码头"])
    expect(visitor.page.locator(".ticks i")).to_have_count(2)
    expect(visitor.page.locator(".contents [data-hits]").first).to_contain_text("地理")
    expect(visitor.page.locator(".marks rect")).to_have_count(2)
    for _ in range(2):
        visitor.choose("下一处")
    expect(visitor.page).to_have_url(re.compile("T00005_00"))
    expect(visitor.page.locator("output")).to_have_text("3 / 4")
    visitor.expect_accessible()
    visitor.page.get_by_label("在本书中检索").fill("没有这个词")
    expect(visitor.page.locator("output")).to_have_text("未找到")
    expect(visitor.page.locator(".ticks i, [data-hits], mark")).to_have_count(0)
    visitor.page.route("**/find?*", lambda route: route.fulfill(body="a gateway's own page"), times=1)
    visitor.page.get_by_label("在本书中检索").fill("码头")
    expect(visitor.page.locator("output")).to_have_text("检索失败，请重试")
    visitor.page.keyboard.press("Enter")
    expect(visitor.page.locator("output")).to_contain_text("/ 4")


def test_a_new_query_keeps_the_filters_and_back_shows_those_that_apply(visit):
    visitor = visit("/search?q=山")
    page = visitor.page
    with visitor.leaving():
        page.locator("select[name=sort]").select_option("oldest")
    with visitor.leaving():
        page.get_by_label("范围").select_option(GAZETTEER)
    page.get_by_text("更多检索条件").click()
    page.get_by_label("不包含").fill("码头")
    page.locator("[name=q][type=search]").fill("清溪")
    visitor.follow("检索", "button")
    expect(page).to_have_url(re.compile(f"(?=.*in={GAZETTEER})(?=.*sort=oldest)(?=.*without=%E7%A0%81)"))
    for _ in range(2):
        page.go_back()
    expect(page.get_by_label("范围")).to_have_value("")
    expect(page.locator("select[name=sort]")).to_have_value("oldest")


def test_typing_on_the_kiosk_keeps_the_book(visit):
    visitor = visit(f"/kiosk/search?q=山&in={GAZETTEER}")
    visitor.page.locator("[name=q]").fill("水")
    expect(visitor.page).to_have_url(re.compile(f"q=%E6%B0%B4&in={GAZETTEER}"))
    expect(visitor.page.locator(".hit-group")).to_have_count(1)
    visitor.page.get_by_text("更多检索条件").click()
    visitor.page.get_by_label("不包含").fill("水")
    expect(visitor.page.locator(".hit-group")).to_have_count(0)
