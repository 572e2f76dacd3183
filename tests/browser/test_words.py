"""Marks on the scan, selecting, reading aloud and the scrolling view."""

import io

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.conftest import LONG_BOOK
from tests.browser.visitor import PHONE, stop_clock
from tests.printed import BOOK, LINES, TEXT, printed, write_book
from tests.support import GAZETTEER, open_library, serving
from viewer.collection.loading import load

PAGES = {"T00001_00": printed(), "T00002_00": printed(vertical=True)}
VOICES = """(() => {
    window.said = [];
    window.SpeechSynthesisUtterance = class { constructor(text) { this.text = text; } };
    const speak = (sentence) => sentence.text && said.push(sentence);
    Object.defineProperty(window, "speechSynthesis", { value: { getVoices: () => %s, speak, cancel() {} } });
})()"""
REMOTE, LOCAL = '{ lang: "zh-CN", name: "Online" }', '{ lang: "zh-CN", name: "Huihui", localService: true }'


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    folder = tmp_path_factory.mktemp("words")
    pdfs = [page.pdf(has_layer=True) for page in PAGES.values()] * 2
    with open_library(folder / "home") as library:
        assert load(library, [write_book(folder / "disk", pdfs, [TEXT] * 4)]).succeeded
    with serving(folder / "home") as process:
        yield process.port


def boxes_on(visitor, name, selector):
    """Measured in one step, since each picture or hit that arrives replaces the page's elements."""
    return visitor.until(f"""(() => {{
        const found = [...document.querySelectorAll('.stage:not(.turning) [data-page="{name}"] {selector}')];
        return found.map(part => part.getBoundingClientRect().toJSON());
    }})()""")


def on_screen(visitor, name):
    """Gives each of a page's characters with its middle on the screen."""
    [box] = boxes_on(visitor, name, "img")
    return [(c, box["x"] + x * box["width"], box["y"] + y * box["height"]) for c, x, y in PAGES[name].middles]


def beside_characters(visitor, name, look):
    """Gives what `look` finds, and the characters as they then lay. The page moves once, as its margins are learnt."""
    while True:
        before, found = on_screen(visitor, name), look()
        if on_screen(visitor, name) == before:
            return found, before


def marked(visitor, name, kind):
    boxes, characters = beside_characters(visitor, name, lambda: boxes_on(visitor, name, f".marks .{kind}"))
    return [
        "".join(c for c, x, y in characters if 0 < x - box["x"] < box["width"] and 0 < y - box["y"] < box["height"])
        for box in boxes
    ]


@pytest.mark.parametrize("name", PAGES, ids=["rows", "columns"])
def test_hits_are_marked_over_their_characters_through_zoom(visit, port, name):
    visitor = visit(f"/books/{BOOK}/read/{name}?q=白章触草 太医", PHONE, port, reduced_motion="reduce")
    assert (marked(visitor, name, "current"), marked(visitor, name, "hit")) == (["白章", "触草"], ["太医"])
    picture, characters = beside_characters(visitor, name, lambda: visitor.page.screenshot(scale="css"))
    screen = Image.open(io.BytesIO(picture)).convert("HSV")
    colours = {c: max(screen.crop((x - 6, y - 6, x + 6, y + 6)).getchannel("S").tobytes()) for c, x, y in characters}
    assert colours["白"] > colours["医"] > 100 > colours["永"]
    visitor.choose("放大")
    visitor.choose("下一处")
    expect(visitor.page.locator(f'[data-page="{name}"] .marks .current')).to_have_count(1)
    expect(visitor.page.locator(".marks .current")).to_be_in_viewport()
    assert marked(visitor, name, "current") == ["太医"]
    visitor.expect_accessible()


def test_the_next_hit_turns_the_page_and_is_marked_there(visit, port):
    visitor = visit(f"/books/{BOOK}/read/T00001_00?q=太医", PHONE, port)
    assert marked(visitor, "T00001_00", "current") == ["太医"]
    visitor.choose("下一处")
    assert marked(visitor, "T00002_00", "current") == ["太医"]


@pytest.mark.parametrize("name", PAGES, ids=["rows", "columns"])
def test_a_drag_selects_without_turning_and_copies_with_the_citation(visit, port, name):
    visitor = visit(f"/books/{BOOK}/read/{name}", port=port, prepare=stop_clock)
    pages = visitor.open_pages()
    visitor.page.evaluate("addEventListener('copy', () => (window.copied = document.activeElement.value))")
    visitor.choose("选取文字")
    expect(visitor.page.locator(".toast")).to_contain_text("拖")
    points = {character: (x, y) for character, x, y in on_screen(visitor, name)}
    visitor.drag(points["木"], points["白"])
    assert (marked(visitor, name, "selected"), visitor.open_pages()) == (["白章", "触草木"], pages)
    visitor.page.locator(".copy-selection").click()
    words, source = visitor.until("window.copied").split("——")
    assert "".join(words.split()) == "白章触草木"
    assert "[M/OL]" in source and f"/books/{BOOK}/read/{name}" in source


def with_voices(visit, path, voices, **options):
    visitor = visit(path, prepare=lambda page: page.add_init_script(VOICES % f"[{', '.join(voices)}]"), **options)
    visitor.open_pages()
    return visitor


def test_a_voice_that_would_send_the_text_away_is_not_offered(visit, port):
    visitor = with_voices(visit, f"/books/{BOOK}/read/T00001_00", [REMOTE], port=port)
    expect(visitor.page.locator('[data-action="speak"]')).to_be_hidden()


def test_reading_aloud_marks_each_sentence_and_turns_the_page(visit, port):
    visitor = with_voices(visit, f"/books/{BOOK}/read/T00001_00", [REMOTE, LOCAL], port=port, device=PHONE)
    visitor.page.evaluate("window.heard = 0; addEventListener('listening', () => heard++)")
    visitor.choose("朗读")
    for count, (name, line) in enumerate([*(("T00001_00", line) for line in LINES), ("T00002_00", LINES[0])], 1):
        visitor.until(f"said.length === {count}")
        assert visitor.page.evaluate("[said.at(-1).text, said.at(-1).voice.name, heard]") == [line, "Huihui", count]
        assert marked(visitor, name, "spoken") == [line]
        visitor.page.evaluate("said.at(-1).onend()")
    visitor.choose("朗读")
    expect(visitor.page.locator(".marks")).to_have_count(0)


def test_the_scrolling_view_holds_few_pages_and_the_contents_and_address_follow(visit):
    visitor = visit(f"/books/{LONG_BOOK}/read/T00100_00")
    visitor.choose("显示")
    visitor.page.locator('input[value="scroll"]').check()
    visitor.page.keyboard.press("Escape")
    expect(visitor.page.locator('[data-page="T00100_00"] img')).to_be_in_viewport()
    pitch = visitor.page.evaluate("document.querySelector('.spread').scrollHeight / 400")
    visitor.page.mouse.move(800, 400)
    visitor.page.mouse.wheel(0, pitch * 10)
    visitor.expect_page("T00110_00")
    expect(visitor.page.locator('nav[aria-label="目录"] [aria-current]')).to_contain_text("条目549")
    assert len(visitor.open_pages()) <= 5
    visitor.expect_accessible()
    visitor.page.goto(f"/books/{GAZETTEER}/read/T00001_00")
    visitor.page.locator('nav[aria-label="目录"]').get_by_role("link", name="竹纸").click()
    visitor.expect_page("T00004_00")
    expect(visitor.page.locator('nav[aria-label="目录"] [aria-current]')).to_contain_text("竹纸")
    assert visitor.page.evaluate("document.querySelector('.spread').scrollTop") > 1000
