import io

import pytest
from PIL import Image, ImageChops, ImageFilter

from tests.browser.conftest import LEAVES, LONG_BOOK, path_of
from tests.support import GAZETTEER, POEMS, PRIMER, VOLUME_2, wait_until

CURRENT = 'nav[aria-label="目录"] [aria-current]'
# Desktop Firefox makes no narrower window.
PHONE = (500, 844)


def test_from_the_shelf_to_an_open_book_that_fills_the_stage(browser):
    browser.open("/books").follow(".card-title", "清溪镇志")
    browser.follow(".item-head a", "开始阅读")
    browser.expect_page("A00001_00")
    assert browser.box(".page img")["height"] > 600
    assert not browser.shows(".dialog")


@pytest.mark.parametrize("drawing", ["curl", "fold"])
@pytest.mark.parametrize(
    ("book", "across"), [(VOLUME_2, (0.99, 0.6, 0.1)), (POEMS, (0.01, 0.4, 0.9))], ids=["ltr", "rtl"]
)
def test_the_leaf_follows_the_finger_and_turns(browser, book, across, drawing):
    start, held, end = map(browser.open(f"/books/{book}/read/T00002_00").on_book, across)
    browser.evaluate(f"document.querySelector('.stage').dataset.drawing = '{drawing}'")

    def row():
        """Blurred, since a canvas and a picture set the same text a fraction of a pixel apart."""
        shot = Image.open(io.BytesIO(browser.screenshot())).convert("L")
        return shot.crop((0, start[1] - 60, 1366, start[1] + 60)).filter(ImageFilter.BoxBlur(6))

    browser.wait_for_frame()
    still = wait_until(lambda: (shot := row()) == row() and shot)
    browser.drag(start, held, release=False)
    changed = ImageChops.difference(still, row()).point(lambda value: value > 20 and 255)
    browser.pointer([("move", end), ("up", end)])
    left, _, right, _ = changed.getbbox()
    assert (right if book == POEMS else left) == pytest.approx(held[0], abs=45)
    browser.expect_page("T00004_00")


def test_keys_and_buttons_turn_and_the_contents_follow(browser):
    browser.open(f"/books/{GAZETTEER}/read/A00001_00").tap('nav[aria-label="目录"] a', "建置")
    browser.expect_page("T00003_00")
    browser.until_text(CURRENT, "建置")
    browser.press_key("ArrowRight")
    browser.expect_page("T00004_00")
    browser.until(f"/书院与图书室|尝新/.test(document.querySelector('{CURRENT}').textContent)")
    browser.tap('[data-action="previous"]')
    browser.expect_page("T00003_00")


def test_on_a_phone_the_contents_slide_over_one_page(browser):
    browser.open(f"/books/{PRIMER}/read/T00001_00", PHONE)
    assert browser.open_pages() == ["T00001_00"]
    browser.tap('.bar [data-action="contents"]')
    browser.tap('nav[aria-label="目录"] li:last-child a')
    browser.until("!location.pathname.endsWith('T00001_00')")
    assert not browser.shows(".contents-panel")


def test_a_dialog_keeps_the_keys_and_the_focus_until_it_closes(browser):
    browser.open(f"/books/{VOLUME_2}/read/T00002_00").tap('[data-action="bookmarks"]')
    for key in ["ArrowRight", *["Tab"] * 5]:
        browser.press_key(key)
        assert browser.evaluate("Boolean(document.activeElement.closest('.bookmarks-dialog'))")
    browser.tap('[data-action="bookmark"]')
    browser.until_text(".bookmarks", "第 2 页")
    browser.press_key("Escape")
    assert (browser.shows(".dialog"), browser.shows(".ribbon")) == (False, True)
    browser.expect_page("T00002_00")


def test_hits_are_marked_on_the_scan(browser):
    browser.open(f"/books/{GAZETTEER}/read/T00001_00?q=%E7%A0%81%E5%A4%B4")
    mark, page = browser.until("""(() => {
        const boxes = [".marks .current", '[data-page="T00001_00"] img'].map(found => document.querySelector(found));
        return boxes.every(Boolean) && boxes.map(found => found.getBoundingClientRect()).map(b => [b.left, b.width]);
    })()""")
    assert 0.75 < (mark[0] - page[0]) / page[1] < 0.85 and 0.05 < mark[1] / page[1] < 0.12


def test_the_grid_fetches_only_the_pages_that_are_near(browser):
    browser.open(f"/books/{LONG_BOOK}/read/T00200_00").tap('[data-action="grid"]')
    assert (
        browser.until("document.querySelector('.here img') && document.querySelectorAll('.page-grid img').length") < 250
    )
    browser.tap(".page-grid button", "203")
    browser.expect_page("T00203_00")


def test_a_search_is_marked_in_the_text(browser):
    browser.open(f"/books/{GAZETTEER}/read/T00002_00?q=白云山").until_text("#page-text mark", "白云山")
    assert browser.shows(".ticks i")


def test_the_controls_fade(browser):
    browser.open(f"/books/{VOLUME_2}/read/T00002_00").tap_at(browser.on_book(0.5))
    browser.until("getComputedStyle(document.querySelector('.bar.top')).opacity === '0'")


def test_on_a_phone_an_uncut_leaf_is_two_trimmed_pages(browser, demo_home):
    browser.open(f"{path_of(demo_home, LEAVES)}/read/T00001_00", PHONE).until_text(".place", "右半")
    browser.until("document.querySelector('.scan-window').offsetHeight > 500")
    browser.press_key("ArrowLeft")
    browser.until_text(".place", "第 1 页 · 左半")
