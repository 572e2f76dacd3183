"""What is left when a script does not arrive, cannot be read, or fails on its way."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.test_kiosk import LANDSCAPE
from tests.support import COURSE, GAZETTEER

READER = f"/books/{GAZETTEER}/read/T00003_00"
FAULTS = {
    "lost": lambda page, name: page.route(f"**/{name}.js", lambda route: route.abort()),
    "garbled": lambda page, name: page.route(
        f"**/{name}.js", lambda route: route.fulfill(body="throw new Error('x')", content_type="text/javascript")
    ),
    "half-way": lambda page, _: page.add_init_script("ResizeObserver.prototype.observe = undefined"),
}


@pytest.fixture
def broken(visit):
    """As `visit`, but the errors that `prepare` causes are expected, and the page may replace itself as it loads."""
    visitors = []

    def open_page(path, prepare, *device):
        visitors.append(visit(path, *device, prepare=prepare, wait_until="commit"))
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        visitor.page.close()
        visitor.errors.clear()


@pytest.mark.parametrize("fault", FAULTS)
def test_pages_still_turn_by_links(broken, fault):
    visitor = broken(READER, lambda page: FAULTS[fault](page, "reader"))
    page = visitor.page
    if fault == "half-way":
        expect(page).to_have_url(f"{READER}?plain=1")
    expect(page.locator(".plain-notice")).to_contain_text("未能启动", use_inner_text=True)
    visitor.follow(page.get_by_role("link", name="下一页"))
    expect(page.locator("img.opening")).to_have_attribute("src", re.compile("T00004_00"))
    expect(page.locator("img.opening")).to_be_in_viewport(ratio=1)


def test_without_scripts_the_reader_is_plain_and_filters_have_a_button(visit):
    page = visit(READER, java_script_enabled=False).page
    expect(page.get_by_role("button", name="缩略图")).to_be_hidden()
    page.get_by_role("link", name="上一页").click()
    expect(page).to_have_url(re.compile("T00002_02$"))
    page.goto("/books")
    expect(page.locator(".filters button")).to_be_visible()


def test_a_player_that_fails_later_goes_on_from_that_moment_with_the_browsers_controls(broken):
    visitor = broken(f"/courses/{COURSE}/1?t=12", lambda page: None)
    visitor.until("document.querySelector('video')?.currentTime === 12 && !document.querySelector('video').controls")
    visitor.until("document.querySelector('video').readyState > 1 && !document.querySelector('video').seeking")
    visitor.page.evaluate("Element.prototype.scrollBy = undefined; document.querySelector('video').currentTime = 20")
    expect(visitor.page).to_have_url(f"/courses/{COURSE}/1?t=20&plain=1")
    visitor.until("document.querySelector('video')?.controls && document.querySelector('video').currentTime === 20")


def test_a_fault_in_someone_elses_script_changes_nothing(broken):
    visitor = broken(READER, lambda page: page.add_init_script("onload = () => { Promise.reject(new Error()); x.y; }"))
    visitor.wait_for_page()
    visitor.open_pages()
    visitor.page.keyboard.press("ArrowRight")
    visitor.expect_page("T00004_00")


def test_a_script_error_at_a_kiosk_is_not_shown_as_a_lost_server(broken):
    fault = "History.prototype.replaceState = undefined"
    visitor = broken("/kiosk/?shelves=1", lambda page: page.add_init_script(fault), LANDSCAPE)
    visitor.follow("图书")
    expect(visitor.page.locator(".plain-notice")).to_contain_text("未能启动", use_inner_text=True)
    expect(visitor.page.get_by_text("连接暂时中断")).to_be_hidden()
    expect(visitor.page).to_have_url(re.compile("plain=1"))
    visitor.follow("图书")
    expect(visitor.page).to_have_url("/kiosk/books")
