import re

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import LONG_BOOK
from tests.browser.test_turning import crosswise, everywhere
from tests.browser.visitor import DESKTOP, PHONE, stop_clock
from tests.support import GAZETTEER, POEMS, PRIMER, VOLUME_2

CONTENTS = 'nav[aria-label="目录"]'


def current(visitor):
    return visitor.page.locator(f"{CONTENTS} [aria-current]")


def scale(visitor):
    return visitor.page.evaluate("new DOMMatrix(document.querySelector('.spread').style.transform).a")


@everywhere
@pytest.mark.parametrize(
    ("book", "chosen", "name", "later"),
    [
        (GAZETTEER, "建置", "T00003_00", {"desktop": "书院与图书室|尝新", "phone": "竹纸"}),
        (POEMS, "春曉", "T00002_00", {"desktop": "滁州西澗|夜雨寄北", "phone": "尋隱者不遇"}),
    ],
    ids=["ltr", "rtl"],
)
def test_the_contents_turn_to_the_chosen_entry_and_then_follow(visit, device, book, chosen, name, later):
    visitor = visit(f"/books/{book}/read/A00001_00", device)
    visitor.open_pages()
    expect(current(visitor)).to_have_count(0)
    if device is PHONE:
        visitor.choose("目录")
    visitor.page.locator(CONTENTS).get_by_role("link", name=chosen).click()
    visitor.expect_page(name)
    expect(current(visitor)).to_contain_text(chosen)
    visitor.page.keyboard.press("ArrowLeft" if book == POEMS else "ArrowRight")
    expect(current(visitor)).to_contain_text(re.compile(later["desktop" if device is DESKTOP else "phone"]))


def test_long_contents_fold_and_keep_the_current_entry_in_view(visit):
    visitor = visit(f"/books/{LONG_BOOK}/read/T00305_00")
    expect(current(visitor)).to_contain_text("条目1524")
    expect(current(visitor)).to_be_in_viewport()
    shown = visitor.page.locator(f"{CONTENTS} li:not([hidden])")
    expect(shown).to_have_count(40 + 49)
    visitor.choose("1级")
    expect(current(visitor)).to_contain_text("第31章")
    visitor.page.get_by_role("button", name="收起或展开 第31章").click()
    expect(current(visitor)).to_contain_text("条目1524")
    visitor.choose("全部")
    expect(shown).to_have_count(2000)
    expect(current(visitor)).to_be_in_viewport()


@crosswise
def test_double_tap_zooms_to_the_full_scan_and_a_drag_then_pans(visit, device, book):
    visitor = visit(f"/books/{book}/read/T00002_00", device)
    middle = visitor.on_book(0.5, 0.5)
    visitor.double_tap(middle)
    assert scale(visitor) == 2.5
    visitor.until("document.querySelector('.page img')?.naturalHeight == 1748")
    before = visitor.page.locator(".spread").get_attribute("style")
    visitor.drag(middle, (middle[0] - 150, middle[1]))
    assert visitor.page.locator(".spread").get_attribute("style") != before
    visitor.expect_page("T00002_00")
    visitor.double_tap(middle)
    assert scale(visitor) == 1


def test_pinch_and_wheel_zoom_only_the_book(visit):
    phone = visit(f"/books/{VOLUME_2}/read/T00002_00", PHONE)
    phone.pinch(phone.on_book(0.5, 0.5), 50, 100)
    phone.until("document.querySelector('.zoomed')")
    assert (scale(phone), phone.page.evaluate("visualViewport.scale")) == (pytest.approx(2, abs=0.3), 1)
    desktop = visit(f"/books/{VOLUME_2}/read/T00002_00")
    desktop.page.mouse.move(*desktop.on_book(0.5))
    desktop.page.mouse.wheel(0, -200)
    desktop.until("document.querySelector('.zoomed')")


def test_going_to_a_printed_number(visit):
    visitor = visit(f"/books/{PRIMER}/read/A00001_00", PHONE)
    for typed, words in (("４", "第 4 页"), ("3", "原书缺第 3 页"), ("77", "本书没有第 77 页")):
        if typed == "77":
            # The answer is a toast, which would go away.
            stop_clock(visitor.page)
        visitor.page.get_by_label("原书页码").fill(typed)
        visitor.page.keyboard.press("Enter")
        expect(visitor.page.locator(".place, .toast").filter(has_text=words)).to_have_count(1)


def test_the_scrubber_previews_page_and_chapter(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/A00001_00")
    visitor.open_pages()
    box = visitor.page.get_by_role("slider").bounding_box()
    visitor.press((box["x"] + 8, box["y"] + 20))
    visitor.move((box["x"] + box["width"] * 11 / 15, box["y"] + 20))
    expect(visitor.page.locator(".preview")).to_have_text(re.compile("第 4 页.*竹纸"))
    visitor.release()
    visitor.expect_page("T00004_00")


def test_the_grid_opens_a_page(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/A00001_00")
    visitor.choose("缩略图")
    visitor.choose("5")
    visitor.expect_page("T00005_00")


def test_the_text_is_the_pictures_alternative_and_can_be_copied_over_plain_http(visit):
    visitor = visit(f"/books/{VOLUME_2}/read/T00001_00")
    expect(visitor.page.locator(".page img")).to_have_attribute("alt", re.compile("庆历四年春"))
    visitor.choose("文字")
    expect(visitor.page.locator("#page-text")).to_contain_text("越明年，政通人和")
    visitor.choose("复制")
    field = visitor.page.get_by_label("原书页码")
    field.press("Control+v")
    expect(field).to_have_value(re.compile("卷三"))


def test_back_leaves_in_one_step_and_place_and_bookmarks_are_remembered(visit):
    visitor = visit(f"/books/{VOLUME_2}")
    visitor.follow(visitor.page.locator(CONTENTS).get_by_role("link", name="岳阳楼记"))
    expect(current(visitor)).to_contain_text("岳阳楼记")
    visitor.page.keyboard.press("b")
    for name in ("T00002_00", "T00004_00"):
        visitor.page.keyboard.press("ArrowRight")
        visitor.expect_page(name)
    visitor.page.go_back()
    visitor.follow("继续：第 4 页")
    visitor.expect_page("T00004_00")
    visitor.choose("书签")
    visitor.page.locator(".bookmarks").get_by_text("第 1 页").click()
    visitor.expect_page("T00001_00")
    expect(visitor.page.locator(".ribbon")).to_be_visible()


def test_full_screen_and_controls_that_fade_while_the_contents_stay(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/T00001_00", prepare=stop_clock)
    visitor.choose("全屏")
    visitor.until("document.fullscreenElement?.matches('.reader')")
    visitor.page.mouse.move(800, 400)
    visitor.wait_for_frame()
    visitor.page.clock.run_for(4000)
    expect(visitor.page.locator(".bar.top")).to_have_css("opacity", "0")
    expect(visitor.page.locator(".contents-panel")).to_have_css("opacity", "1")
    visitor.page.mouse.move(810, 400)
    expect(visitor.page.locator(".bar.top")).to_have_css("opacity", "1")


@crosswise
def test_the_reader_is_accessible_in_each_state(visit, device, book):
    visitor = visit(f"/books/{book}/read/T00002_00", device)
    visitor.open_pages()
    visitor.expect_accessible()
    for tool in ("缩略图", "书签", "显示", "文字", "目录"):
        visitor.choose(tool)
        visitor.expect_accessible()
        visitor.page.keyboard.press("Escape")
