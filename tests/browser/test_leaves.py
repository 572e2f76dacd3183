"""Uncut leaves and spreads on a phone, and zoom that holds."""

import json
import urllib.request

import pytest
from playwright.sync_api import expect

from tests.browser.test_reader_tools import scale
from tests.browser.visitor import PHONE
from tests.own import added, write_pdf
from tests.support import open_library, serving
from viewer.sample.shelf import chapters
from viewer.sample.uncut_leaves import write_leaves

# The part of the picture that the open page shows, across.
SHOWN = """(() => {
    const parts = [".scan-window", ".scan"].map(name => document.querySelector(`.stage:not(.turning) ${name}`));
    const [frame, scan] = parts.map(part => part?.getBoundingClientRect());
    return frame && [frame.left, frame.right].map(edge => (edge - scan.left) / scan.width);
})()"""


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    folder = tmp_path_factory.mktemp("leaves")
    for name in ("rtl", "ltr"):
        write_leaves(folder / "own" / f"{name}.pdf", chapters("yongzhou"), vertical=name == "rtl")
    labels = " ".join(f"{start}<</S/D>>" for start in (0, 9, 18))
    contents = [[1, f"卷{number + 1}", number * 9 + 1] for number in range(3)]
    write_pdf(folder / "own" / "parts.pdf", 27, toc=contents, labels=labels)
    with open_library(folder / "home") as library:
        assert added(library, folder / "own").succeeded
    with serving(folder / "home") as process, urllib.request.urlopen(f"{process.address}/api/books") as reply:
        yield process.port, {book["title"]: f"/books/{book['id']}/read/" for book in json.load(reply)["items"]}


@pytest.fixture
def read(visit, shelf):
    return lambda direction, page: visit(shelf[1][direction] + page, PHONE, shelf[0])


def expect_half(visitor, number, side):
    expect(visitor.page.locator(".place")).to_have_text(f"第 {number} 页 · {side}半")
    visitor.open_pages()
    left, right = visitor.until(SHOWN)
    assert (
        (0.05 < left < 0.13 and 0.45 < right < 0.56) if side == "左" else (0.44 < left < 0.55 and 0.85 < right < 0.96)
    )
    assert f"/read/T{number:05}_00" in visitor.page.url


@pytest.mark.parametrize(("direction", "sides", "swipe"), [("rtl", "右左", (40, 340)), ("ltr", "左右", (340, 40))])
def test_a_wide_picture_is_two_trimmed_pages_in_reading_order(read, direction, sides, swipe):
    visitor = read(direction, "T00001_00")
    expect_half(visitor, 1, sides[0])
    visitor.flick(*((x, 400) for x in swipe))
    expect_half(visitor, 1, sides[1])
    visitor.page.reload()
    expect_half(visitor, 1, sides[1])
    visitor.drag(*((x, 400) for x in swipe))
    expect_half(visitor, 2, sides[0])
    visitor.choose("显示")
    for name in ("筒子页、跨页分作两页", "裁去页边"):
        visitor.page.get_by_label(name).uncheck()
    assert visitor.until(SHOWN) == pytest.approx([0, 1], abs=0.01)


def test_a_hit_opens_the_half_that_has_it(read):
    visitor = read("rtl", "T00002_00?q=清冽")
    expect_half(visitor, 2, "左")
    expect(visitor.page.locator(".marks .current")).to_be_in_viewport(ratio=0.9)


def test_zoom_holds_across_a_turn_and_goes_to_where_the_page_begins(read):
    visitor = read("rtl", "T00001_00")
    expect_half(visitor, 1, "右")
    visitor.pinch((195, 400), 40, 100)
    held = scale(visitor)
    for _ in range(2):
        visitor.drag((30, 500), (370, 400))
        if "左" in visitor.page.locator(".place").text_content():
            break
    else:
        visitor.drag((30, 400), (370, 400))
    expect_half(visitor, 1, "左")
    assert scale(visitor) == pytest.approx(held) and held > 2
    scan, stage = (visitor.page.locator(name).bounding_box() for name in (".scan", ".stage"))
    # The second half begins at the top of the middle column.
    assert scan["x"] + scan["width"] * 0.52 == pytest.approx(stage["width"], abs=40)
    assert scan["y"] + scan["height"] * 0.2 == pytest.approx(stage["y"], abs=40)


def test_a_printed_number_is_looked_for_in_the_part_that_is_open(read):
    visitor = read("parts", "T00020_00")
    visitor.page.get_by_label("原书页码").fill("8")
    visitor.choose("跳转")
    expect(visitor.page.get_by_role("status")).to_contain_text("卷3 第 8 页")
    visitor.expect_page("T00026_00")


def test_going_on_opens_the_half_that_was_being_read(read):
    visitor = read("rtl", "T00002_00?half=1")
    expect_half(visitor, 2, "左")
    visitor.page.goto(visitor.page.url.partition("/books/")[0])
    visitor.page.locator('a[href*="/read/T00002_00"]').first.click()
    expect_half(visitor, 2, "左")
