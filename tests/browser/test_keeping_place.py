"""Whatever a reader does, the place is not lost."""

import re

import pymupdf
from playwright.sync_api import expect

from tests.browser.conftest import LONG_BOOK
from tests.browser.test_reader_tools import current
from tests.browser.visitor import PHONE
from tests.support import GAZETTEER, POEMS

SAVED = "JSON.parse(localStorage['shuying:places'])[0].url.split('/').pop()"


def test_a_tap_where_the_faded_bar_was_only_brings_it_back(visit):
    visitor = visit(f"/books/{LONG_BOOK}/read/T00041_00", PHONE)
    visitor.open_pages()
    box = visitor.page.get_by_role("slider").bounding_box()
    visitor.until("document.querySelector('.reader.resting') !== null")
    visitor.tap((box["x"] + box["width"] * 0.75, box["y"] + box["height"] / 2))
    visitor.until("!document.querySelector('.resting, .waking')")
    expect(visitor.page.get_by_role("slider")).to_have_value("40")
    assert visitor.page.evaluate(SAVED) == "T00041_00"


def test_a_search_hit_leaves_the_saved_place_and_one_touch_goes_back(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/T00004_00", PHONE)
    visitor.open_pages()
    visitor.page.goto(f"/books/{GAZETTEER}/read/T00001_00?q=码头")
    visitor.open_pages()
    assert visitor.page.evaluate(SAVED) == "T00004_00"
    visitor.choose("回到第 4 页")
    assert visitor.until("location.pathname.endsWith('T00004_00')")


def test_the_next_hit_is_the_next_from_here_and_a_reload_keeps_the_new_query(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/A00001_00?q=码头", PHONE)
    visitor.choose("检索")
    visitor.page.locator(".find input").fill("清溪")
    visitor.until("decodeURI(location.search) === '?q=清溪'")
    answer = visitor.page.evaluate(f"fetch('/api/books/{GAZETTEER}/find?q=清溪&counts=1').then(reply => reply.json())")
    total, last = sum(answer["counts"]), answer["items"][-1]
    assert total > len(answer["items"])
    visitor.page.reload()
    counter = visitor.page.locator("[data-count]")
    expect(counter).to_have_text(f"1 / {total}")
    visitor.page.keyboard.press("End")
    visitor.until("location.pathname.endsWith('Z00002_00')")
    visitor.choose(visitor.page.locator('.hit-stepper [data-action="previous-hit"]'))
    expect(counter).to_have_text(f"{total} / {total}")
    visitor.until(f"location.pathname.endsWith('{last}')")


def test_a_hit_in_the_first_of_several_poems_marks_that_poem(visit):
    visitor = visit(f"/books/{POEMS}/read/T00001_00?q=空山", PHONE)
    expect(current(visitor)).to_contain_text("鹿柴")
    visitor.choose("书签")
    visitor.choose("在此页加书签")
    expect(visitor.page.locator(".bookmarks")).to_contain_text("鹿柴")


def test_a_number_that_is_not_there_says_so_and_keeps_the_page(visit):
    visitor = visit(f"/books/{GAZETTEER}/read?printed=88&from=T00003_00", PHONE)
    expect(visitor.page.get_by_role("status")).to_contain_text("88")
    visitor.expect_page("T00003_00")


def test_a_copy_in_full_screen_over_plain_http_reaches_the_clipboard_with_its_citation(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/T00001_00", PHONE)
    for name in ("全屏", "文字"):
        visitor.choose(name)
    expect(visitor.page.locator("#page-text")).to_contain_text("县城西南")
    visitor.choose("复制")
    visitor.choose("书签")
    visitor.choose("在此页加书签")
    note = visitor.page.get_by_label("添加笔记")
    note.press("Control+v")
    expect(note).to_have_value(re.compile(r"县城西南[\s\S]*——清溪镇志编纂委员会\. 清溪镇志.*read/T00001_00"))


def test_space_turns_after_a_dialog_and_keys_wake_the_bars(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/T00001_00", PHONE)
    visitor.choose("显示")
    visitor.page.keyboard.press("Escape")
    visitor.page.keyboard.press("Space")
    visitor.expect_page("T00002_00")
    expect(visitor.page.get_by_role("dialog")).to_have_count(0)
    visitor.until("document.querySelector('.reader.resting') !== null")
    visitor.page.keyboard.press("Shift")
    expect(visitor.page.locator(".resting")).to_have_count(0, timeout=2000)


def test_bookmarks_of_all_books_are_listed_and_exported_with_their_notes(visit):
    visitor = visit(f"/books/{POEMS}/read/T00002_00")
    for book in (POEMS, GAZETTEER):
        visitor.page.goto(f"/books/{book}/read/T00002_00")
        visitor.choose("书签")
        visitor.choose("在此页加书签")
        visitor.page.get_by_label("添加笔记").fill(f"<b>记{book}")
    visitor.follow("我的阅读")
    visitor.expect_accessible()
    with visitor.page.expect_download() as download:
        visitor.choose("连同出处导出")
    exported = download.value.path().read_text("utf-8-sig")
    for book in (POEMS, GAZETTEER):
        assert re.search(rf"<b>记{book}\n——.*\[M/OL\].*/books/{book}/read/T00002_00", exported)


def test_the_browsers_own_print_gives_the_open_pages_with_their_citations(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/T00004_00")
    shown = visitor.open_pages()
    with pymupdf.open(stream=visitor.page.pdf()) as printed:
        assert [bool(page.get_images()) and "M/OL" in page.get_text() for page in printed] == [True] * len(shown)
