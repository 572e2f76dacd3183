"""The kiosk, for someone who stands before it, needs large text or sits low."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_kiosk import LANDSCAPE, PORTRAIT, STATUS_MS, rail, type_on_screen
from tests.browser.visitor import stop_clock
from tests.support import COURSE, GAZETTEER

READER = f"/kiosk/books/{GAZETTEER}/read/T00001_00"


def box_of(visitor, selector):
    return visitor.page.locator(selector).first.bounding_box()


def test_in_full_screen_a_touch_where_back_was_only_brings_the_controls_back(visit):
    visitor = visit(f"/kiosk/courses/{COURSE}/1", PORTRAIT)
    for name in ("全屏", "播放"):
        visitor.choose(name)
    back = rail(visitor, "返回").bounding_box()
    visitor.until("document.querySelector('.resting') !== null")
    visitor.tap((back["x"] + 40, back["y"] + 40))
    visitor.until("!document.querySelector('.resting, .waking')")
    assert visitor.page.url.endswith(f"{COURSE}/1")


def test_a_swipe_wakes_the_resting_covers(visit):
    visitor = visit("/kiosk/", LANDSCAPE)
    with visitor.leaving():
        visitor.drag((1200, 450), (600, 450))
    assert "shelves" in visitor.page.url


def test_large_text_enlarges_the_books_own_words_and_the_subtitles(visit):
    visitor = visit(READER, LANDSCAPE)
    visitor.open_pages()
    before = box_of(visitor, ".scan")["height"]
    visitor.choose(rail(visitor, "大字"))
    visitor.until(f"document.querySelector('.scan')?.getBoundingClientRect().height > {before * 1.3}")
    visitor.page.goto(f"/kiosk/courses/{COURSE}/1")
    size = "parseFloat(getComputedStyle(document.querySelector('.shaped .caption') ?? document.body).fontSize)"
    large = visitor.until(f"document.querySelector('.shaped') && {size}")
    visitor.choose(rail(visitor, "大字"))
    visitor.until(f"{size} < {large / 1.3}")


def test_a_lowered_small_screen_has_room_to_read_and_the_keys_stand_by_their_box(visit):
    visitor = visit(f"{READER}?inches=24", PORTRAIT)
    for control in (rail(visitor, "降低画面"), "文字"):
        visitor.choose(control)
    assert box_of(visitor, ".text-panel .panel-body")["height"] > 450
    visitor.choose(visitor.page.locator(".find input"))
    field = box_of(visitor, ".find input")
    assert box_of(visitor, ".keyboard")["y"] == pytest.approx(field["y"] + field["height"], abs=30)
    type_on_screen(visitor, "ma")
    visitor.until("location.search.includes('q=ma')")
    expect(visitor.page.locator(".find output")).to_be_empty()
    visitor.page.goto("/kiosk/search?q=码头")
    assert box_of(visitor, ".hit-group li a")["y"] + 60 < box_of(visitor, ".dock")["y"]
    visitor.page.goto("/kiosk/search?q=山")
    tops = "chips => chips.map(chip => Math.round(chip.getBoundingClientRect().top))"
    expect(visitor.page.locator("#results .dock-row").first).to_be_attached()
    assert len(set(visitor.page.locator(".search-filters a, .dock-row a").evaluate_all(tops))) == 1
    expect(visitor.page.locator(".dock .keyboard")).to_have_count(1)
    assert box_of(visitor, ".search-filters")["y"] >= 768
    visitor.choose(visitor.page.locator("[name=q]"))
    expect(visitor.page.locator(".keyboard")).to_be_visible()


def test_a_video_waits_for_the_server_and_goes_on(visit):
    visitor = visit(f"/kiosk/courses/{COURSE}/1", LANDSCAPE, prepare=stop_clock)
    visitor.choose("播放")
    visitor.page.route("**/kiosk/status", lambda route: route.fulfill(body="a gateway's own page"))
    wait_while_asking(visitor, "document.querySelector('video').paused")
    visitor.page.clock.fast_forward(5 * 60_000)
    visitor.page.unroute("**/kiosk/status")
    wait_while_asking(visitor, "!document.querySelector('video').paused")
    expect(visitor.page.get_by_role("alertdialog")).to_have_count(0)


def wait_while_asking(visitor, condition):
    for _ in range(40):
        visitor.page.clock.run_for(STATUS_MS // 4)
        visitor.page.wait_for_timeout(50)
        if visitor.page.evaluate(condition):
            return
    raise AssertionError(condition)
