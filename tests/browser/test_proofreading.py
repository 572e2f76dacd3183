"""From a reader's suggestion, through the desk, to a search that finds it."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_steadiness import let_through
from tests.browser.test_words import on_screen
from tests.browser.visitor import PHONE
from tests.desk import PASSWORD, open_desk
from tests.printed import BOOK, LINES, TEXT, printed, write_book
from tests.support import serving, wait_until
from viewer.collection.loading import load

PAGE = printed()
MISREAD = TEXT.replace("异蛇", "异蚊").replace("太医", "大医")


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proofreading")
    pdfs = [page.pdf(has_layer=True) for page in (PAGE, printed(LINES[:4]), printed(LINES[1:]))]
    with open_desk(folder / "home") as desk:
        assert load(
            desk.library, [write_book(folder / "disk", pdfs, [MISREAD, *[TEXT.replace("白章", "")] * 2])]
        ).succeeded
    with serving(folder / "home") as process:
        yield process.port


def at_the_desk(visit, port, path):
    clerk = visit(path, port=port)
    clerk.sign_in("admin", PASSWORD)
    clerk.page.goto(path)
    return clerk


def marked(clerk):
    script = (
        "[...document.querySelectorAll('.proof rect')].map(r => r.getBBox()).map(b => [b.x, b.y, b.width, b.height])"
    )
    return PAGE.covered([(x, y, x + width, y + height) for x, y, width, height in clerk.page.evaluate(script)])


def send(reader, was, words):
    reader.choose("纠错")
    expect(reader.page.get_by_label("原书应为")).to_have_value(was)
    reader.page.get_by_label("原书应为").fill(words)
    reader.expect_accessible()
    reader.choose("提交")
    expect(reader.page.locator(".toast")).to_contain_text("谢谢")


@pytest.mark.slow
def test_a_readers_suggestion_is_accepted_with_one_key_and_then_found(visit, port):
    reader = visit(f"/books/{BOOK}/read/T00001_00", port=port)
    reader.open_pages()
    reader.choose("选取文字")
    expect(reader.page.locator(".toast")).to_contain_text("拖")
    points = {character: (x, y) for character, x, y in on_screen(reader, "T00001_00")}
    reader.drag(points["异"], points["蛇"])
    send(reader, "异蚊", "异蛇")

    on_a_phone = visit(f"/books/{BOOK}/read/T00001_00", PHONE, port)
    on_a_phone.choose("文字")
    expect(on_a_phone.page.locator("#page-text")).to_contain_text("大医")
    on_a_phone.page.locator("#page-text p").evaluate("""shown => {
        const [node, at] = [shown.firstChild, shown.firstChild.data.indexOf("大医")];
        getSelection().setBaseAndExtent(node, at, node, at + 2);
    }""")
    send(on_a_phone, "大医", "太医")

    clerk = at_the_desk(visit, port, "/staff/proofreading")
    clerk.expect_accessible()
    for words in ("异蛇", "太医"):
        assert marked(clerk) == [words]
        with clerk.leaving():
            clerk.page.keyboard.press("a")
    expect(clerk.page.get_by_text("没有待处理的读者纠错")).to_be_visible()
    reader.page.goto("/search?q=异蛇黑质而白章 太医")
    expect(reader.page.locator("#results mark").first).to_have_text("异蛇黑质而白章")


def test_staff_go_through_a_book_by_keyboard_with_the_line_marked(visit, port):
    clerk = at_the_desk(visit, port, f"/staff/items/{BOOK}/text/T00002_00")
    keyboard = clerk.page.keyboard
    keyboard.press("Control+Home")
    keyboard.press("End")
    keyboard.insert_text("白章（补）")
    keyboard.press("ArrowDown")
    assert marked(clerk) == [LINES[1]]
    with clerk.leaving():
        keyboard.press("Control+Enter")
    assert clerk.page.url.endswith("T00003_00")
    with clerk.leaving():
        keyboard.press("Control+Shift+Enter")
    expect(clerk.page.get_by_role("textbox")).to_have_value(TEXT.replace("白章", "白章（补）"))
    clerk.expect_accessible()


def test_typing_stays_while_the_server_is_away_and_is_saved_when_it_is_back(visit, port):
    clerk, said = at_the_desk(visit, port, f"/staff/items/{BOOK}/text/T00001_00"), []
    page, field = clerk.page, clerk.page.get_by_role("textbox")
    page.on("dialog", lambda dialog: said.append(dialog.message) or dialog.accept())
    field.fill(typed := f"{field.input_value()}（校）")
    page.context.set_offline(True)
    page.keyboard.press("Control+Enter")
    wait_until(lambda: page.evaluate("true") and said)
    assert "尚未保存" in said[0]
    expect(field).to_have_value(typed)
    page.context.set_offline(False)
    with clerk.leaving():
        page.keyboard.press("Control+Enter")
    assert page.url.endswith("T00002_00")
    page.goto(f"/staff/items/{BOOK}/text/T00001_00")
    expect(field).to_have_value(typed)
    clerk.errors[:] = [error for error in clerk.errors if "DISCONNECTED" not in error]


def test_selected_words_stay_selected_when_the_scan_arrives(visit, port):
    held = []
    reader = visit(
        f"/books/{BOOK}/read/T00001_00",
        PHONE,
        port,
        prepare=lambda page: page.route("**/pictures/**", lambda route: held.append(route)),
        wait_until="domcontentloaded",
    )
    reader.until("document.querySelector('.page.loading') !== null")
    reader.page.get_by_role("button", name="文字", exact=True).tap()
    reader.page.locator("#page-text p").select_text()
    wait_until(lambda: let_through(held) or reader.page.evaluate("decoded.length === 3"))
    reader.wait_for_frame()
    assert "永州" in reader.page.evaluate("String(getSelection())")
