import pytest
from playwright.sync_api import expect

from tests.browser.test_turning import everywhere
from tests.support import COURSE, RESTRICTED, TOUR, VOLUME_1


def test_from_a_suggestion_to_an_open_book(visit):
    visitor = visit("/")
    # The answer to an earlier letter may have two names too, and the last answer would undo the arrow.
    with visitor.page.expect_request_finished(lambda request: "q=qxzz" in request.url):
        visitor.page.get_by_role("combobox").press_sequentially("qxzz")
    expect(visitor.page.get_by_role("option")).to_have_count(2)
    visitor.expect_accessible()
    visitor.page.keyboard.press("ArrowDown")
    with visitor.leaving():
        visitor.page.keyboard.press("Enter")
    expect(visitor.page.locator(".card")).to_have_count(1)
    visitor.follow(visitor.page.locator(".card a"))
    visitor.follow("开始阅读")
    visitor.expect_page("A00001_00")


def test_a_filter_applies_at_once_and_keeps_the_search(visit):
    visitor = visit("/books?q=示例")
    with visitor.leaving():
        visitor.page.get_by_label("年代").select_option("1990")
    expect(visitor.page.locator(".card-title")).to_have_text(["古文选读"])
    expect(visitor.page.locator("input[type=search]")).to_have_value("示例")


@pytest.mark.slow
@everywhere
@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/books?per_page=3&lang=en",
        "/books?q=没有",
        f"/books/{VOLUME_1}",
        f"/books/{RESTRICTED}",
        "/courses",
        f"/courses/{COURSE}",
        f"/immersive/{TOUR}",
        "/cdoi/",
    ],
)
def test_pages_are_accessible_and_fit_the_screen(visit, device, path):
    visitor = visit(path, device)
    visitor.expect_accessible()
    assert visitor.page.evaluate("document.documentElement.scrollWidth") == device["viewport"]["width"]
