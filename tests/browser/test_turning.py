import io

import pytest
from PIL import Image, ImageChops
from playwright.sync_api import expect

from tests.browser.conftest import LONG_BOOK
from tests.browser.visitor import DESKTOP, PHONE, stop_clock
from tests.support import GAZETTEER, POEMS, PRIMER, VOLUME_1, VOLUME_2

everywhere = pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
both_ways = pytest.mark.parametrize("book", [VOLUME_2, POEMS], ids=["ltr", "rtl"])
# Each device and each direction once, where neither depends on the other.
crosswise = pytest.mark.parametrize(
    ("device", "book"), [(DESKTOP, POEMS), (PHONE, VOLUME_2)], ids=["desktop-rtl", "phone-ltr"]
)


def onward(visitor, book, share, down=0.7):
    """A point at `share` of the way from the earlier edge to the later one."""
    return visitor.on_book(1 - share if book == POEMS else share, down)


def after(device):
    return "T00004_00" if device is DESKTOP else "T00003_00"


@everywhere
@both_ways
def test_a_long_drag_turns_and_a_short_one_falls_back(visit, device, book):
    visitor = visit(f"/books/{book}/read/T00002_00", device)
    visitor.drag(onward(visitor, book, 0.95), onward(visitor, book, 0.85))
    visitor.expect_page("T00002_00")
    visitor.drag(onward(visitor, book, 0.95), onward(visitor, book, 0.15))
    visitor.expect_page(after(device))
    visitor.drag(onward(visitor, book, 0.05), onward(visitor, book, 0.85))
    visitor.expect_page("T00002_00")


@crosswise
@pytest.mark.parametrize("drawing", ["curl", "fold"])
def test_the_leaf_follows_the_finger(visit, device, book, drawing):
    visitor = visit(f"/books/{book}/read/T00002_00", device)
    visitor.page.evaluate(f"document.querySelector('.stage').dataset.drawing = '{drawing}'")
    visitor.wait_for_pictures(after(device))
    start, lifted, *stops = (onward(visitor, book, share) for share in (0.99, 0.96, 0.8, 0.6))
    row = {"x": 0, "y": start[1] - 40, "width": device["viewport"]["width"], "height": 80}

    def picture():
        return Image.open(io.BytesIO(visitor.page.screenshot(clip=row, scale="css"))).convert("L")

    visitor.press(start)
    visitor.move(lifted)
    still = picture()
    for stop in stops:
        visitor.move(stop)
        left, _, right, _ = ImageChops.difference(still, picture()).point(lambda v: v > 25 and 255).getbbox()
        assert (right if book == POEMS else left) == pytest.approx(stop[0], abs=45)


@both_ways
def test_a_short_flick_turns(visit, book):
    visitor = visit(f"/books/{book}/read/T00002_00", PHONE)
    visitor.flick(onward(visitor, book, 0.7), onward(visitor, book, 0.55))
    visitor.expect_page("T00003_00")


@crosswise
def test_taps_keys_and_buttons_turn_in_the_books_direction(visit, device, book):
    visitor = visit(f"/books/{book}/read/T00002_00", device)
    visitor.tap(onward(visitor, book, 0.93, 0.4))
    visitor.expect_page(after(device))
    visitor.page.keyboard.press("ArrowRight" if book == POEMS else "ArrowLeft")
    visitor.expect_page("T00002_00")
    visitor.choose("下一页", "link")
    visitor.expect_page(after(device))
    expect(visitor.page.get_by_role("link", name="上一页")).to_have_attribute("href", f"/books/{book}/read/T00002_00")


def test_quick_turns_are_never_dropped_and_the_book_then_lies_still(visit):
    visitor = visit(f"/books/{LONG_BOOK}/read/T00010_00", prepare=lambda page: page.clock.install())
    visitor.open_pages()
    for key in ["ArrowRight"] * 12 + ["ArrowLeft"] * 2:
        visitor.page.keyboard.press(key)
    visitor.expect_page("T00030_00")
    visitor.page.evaluate("window.frames_asked = 0; window.requestAnimationFrame = () => window.frames_asked++; 0")
    visitor.page.clock.run_for(400)
    visitor.wait_for_frame()
    assert (visitor.page.evaluate("window.frames_asked"), visitor.page.locator(".stage img").count()) == (0, 2)


def test_the_next_pages_are_ready_before_the_turn(visit):
    visitor = visit(f"/books/{LONG_BOOK}/read/T00100_00")
    visitor.until(
        "performance.getEntriesByType('resource').filter(r => /T0010[2-5]_00.*screen/.test(r.name)).length == 4"
    )
    visitor.wait_for_pictures(*(f"T0010{number}_00" for number in range(2, 6)))
    visitor.page.route("**/pictures/**", lambda route: None)
    for name in ("T00102_00", "T00104_00"):
        visitor.page.keyboard.press("ArrowRight")
        visitor.expect_page(name)
        assert visitor.page.locator(".page img").count() == 2


def walk(visitor, key, turns):
    views = [visitor.open_pages()]
    for _ in range(turns):
        visitor.page.keyboard.press(key)
        views.append(visitor.open_pages())
    return [[name and name[0] + name[5] + name[7:].replace("00", "") for name in view] for view in views]


def test_odd_pages_keep_their_side_and_a_fold_out_has_the_whole_width(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/A00001_00", reduced_motion="reduce")
    assert walk(visitor, "ArrowRight", 9) == [
        ["A1"],
        ["A2", "B1"],
        ["B2", "C1"],
        ["C2", "T1"],
        ["T2", "T201"],
        ["T202"],
        [None, "T3"],
        ["T4", "T5"],
        ["T6", "Z1"],
        ["Z2"],
    ]
    visitor.page.goto(f"/books/{GAZETTEER}/read/T00002_02")
    visitor.open_pages()
    box = visitor.page.locator(".page").bounding_box()
    assert box["width"] > 1.4 * box["height"] > 850


def test_right_to_left_mirrors_the_pairs_and_a_lost_page_is_announced_where_it_falls(visit):
    visitor = visit(f"/books/{PRIMER}/read/A00001_00", reduced_motion="reduce")
    assert walk(visitor, "ArrowLeft", 4) == [["A1"], ["B1", "A2"], ["C1", "B2"], ["T1", None], [None, "T2"]]
    expect(visitor.page.locator(".page.left")).to_have_text("原书缺第 3 页")


def test_the_reader_can_switch_direction_and_is_remembered(visit):
    visitor = visit(f"/books/{POEMS}/read/T00002_00")
    assert visitor.open_pages() == ["T00003_00", "T00002_00"]
    visitor.choose("显示")
    visitor.page.get_by_label("从左向右").check()
    visitor.page.reload()
    assert visitor.open_pages() == ["T00002_00", "T00003_00"]


def test_turning_the_screen_keeps_the_page(visit):
    visitor = visit(f"/books/{VOLUME_2}/read/T00003_00", PHONE)
    assert visitor.open_pages() == ["T00003_00"]
    visitor.page.set_viewport_size({"width": 844, "height": 390})
    expect(visitor.page.locator(".page")).to_have_count(2)
    visitor.expect_page("T00003_00")


def test_the_end_offers_the_next_volume(visit):
    visitor = visit(f"/books/{VOLUME_1}/read/T00001_00")
    offer = visitor.page.get_by_role("link", name="下一册：古文选读.下册")
    expect(offer).to_be_hidden()
    visitor.page.keyboard.press("End")
    visitor.follow(offer)
    expect(visitor.page).to_have_url(f"/books/{VOLUME_2}/read/A00001_00")


def test_a_damaged_page_says_so(visit):
    visitor = visit(f"/books/{LONG_BOOK}/read/T00399_00")
    expect(visitor.page.locator(".page.right")).to_contain_text("已损坏")


@pytest.mark.parametrize("is_tapped", [True, False], ids=["tapped", "left alone"])
def test_a_page_that_failed_is_asked_for_again(visit, is_tapped):
    def prepare(page):
        stop_clock(page)
        page.route("**/pictures/**", lambda route: route.fulfill(body="a gateway's own page"))

    visitor = visit(f"/books/{LONG_BOOK}/read/T00001_00", prepare=prepare)
    leaf = visitor.page.locator('.page[data-page="T00001_00"]')
    expect(leaf).to_contain_text("轻点重试")
    visitor.page.unroute("**/pictures/**")
    if is_tapped:
        visitor.tap(visitor.on_book(0.6))
    else:
        visitor.page.clock.run_for(3000)
    expect(leaf.locator("img")).to_be_visible()


def test_a_slow_screen_folds_the_leaf_instead_of_curling_it(visit):
    visitor = visit(f"/books/{VOLUME_2}/read/T00002_00", {"viewport": {"width": 1920, "height": 1080}})
    start, end = visitor.on_book(0.95), visitor.on_book(0.1)
    visitor.protocol.send("Emulation.setCPUThrottlingRate", {"rate": 12})
    visitor.press(start)
    visitor.move(end, steps=12)
    expect(visitor.page.locator(".folding")).to_be_visible()
    visitor.protocol.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    visitor.release()
    visitor.expect_page("T00004_00")
