import re
import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import stop_clock
from tests.support import COURSE, GAZETTEER, PANORAMA, TRAVELS, serving, shuying

LANDSCAPE = {"viewport": {"width": 1920, "height": 1080}, "has_touch": True}
PORTRAIT = {"viewport": {"width": 1080, "height": 1920}, "has_touch": True}
either_way = pytest.mark.parametrize("screen", [LANDSCAPE, PORTRAIT], ids=["landscape", "portrait"])
# How often a kiosk asks how its server is.
STATUS_MS = 4000
# Drifting covers and notices would take the processor from a server that is starting or loading.
STILL = {"reduced_motion": "reduce"}
SCREENS = [
    "?shelves=1",
    "books",
    "courses",
    "search?q=山",
    f"books/{GAZETTEER}",
    f"books/{GAZETTEER}/read/T00001_00",
    f"courses/{COURSE}",
    f"courses/{COURSE}/1",
    "immersive",
    f"immersive/{PANORAMA}",
]
SMALL_TARGETS = """[...document.querySelectorAll("a[href], button, input, select")].filter(control => {
    const box = control.getBoundingClientRect();
    return box.width && Math.min(box.width, box.height) < 63.9;
}).map(control => control.outerHTML.slice(0, 90))"""


def type_on_screen(visitor, keys):
    for key in keys:
        visitor.choose(visitor.page.get_by_label("键盘").get_by_role("button", name=key, exact=True))


def wait_for_search(visitor, query):
    """The address changes with the results. Until then they are those of an earlier key, and about to be replaced."""
    visitor.until(f"new URLSearchParams(location.search).get('q') === '{query}'")


def rail(visitor, name):
    return visitor.page.locator(".rail").get_by_text(name, exact=True)


@either_way
def test_a_drifting_cover_opens_at_a_touch_and_shelves_swipe(visit, screen):
    visitor = visit("/kiosk/?screen=lobby", screen)
    first = visitor.page.locator(".drift a").nth(1)
    start = first.bounding_box()
    visitor.until(f"document.querySelectorAll('.drift a')[1].getBoundingClientRect().x < {start['x'] - 5}")
    box, title = first.bounding_box(), first.locator(".drift-title").text_content()
    with visitor.leaving():
        visitor.tap((box["x"] + box["width"] / 2, box["y"] + 50))
    expect(visitor.page.locator("h1")).to_have_text(title)
    visitor.follow(rail(visitor, "返回"))
    shelf = visitor.page.locator("section", has_text="最新上架").locator(".swiped")
    shelf.scroll_into_view_if_needed()
    y = shelf.bounding_box()["y"] + 100
    visitor.drag((900, y), (300, y))
    assert shelf.evaluate("shelf => shelf.scrollLeft") > 300
    assert visitor.page.evaluate("history.length") <= 2


@either_way
def test_typing_yongzhou_then_reading_and_searching_the_book(visit, screen):
    visitor = visit("/kiosk/search", screen)
    with visitor.page.expect_request_finished(lambda request: request.url.endswith("candidates?q=yongzhou")):
        type_on_screen(visitor, "yongzhou")
    wait_for_search(visitor, "yongzhou")
    expect(visitor.page.locator(".card-title")).to_have_text(["永州山水记"])
    type_on_screen(visitor, ["永州"])
    expect(visitor.page.get_by_role("textbox")).to_have_value("永州")
    wait_for_search(visitor, "永州")
    expect(visitor.page.locator("mark").first).to_have_text("永州")
    visitor.follow(visitor.page.locator(".card a"))
    visitor.follow("开始阅读")
    expect(visitor.page).to_have_url(f"/kiosk/books/{TRAVELS}/read/A00001_00")
    visitor.drag(visitor.on_book(0.95), visitor.on_book(0.02))
    visitor.expect_page("A00002_00")
    if screen is PORTRAIT:
        visitor.choose("目录")
    visitor.choose(visitor.page.get_by_role("link", name="小石潭记"))
    visitor.expect_page("T00002_00")
    visitor.choose("检索")
    type_on_screen(visitor, [*"yuweng", "空格", "完成"])
    expect(visitor.page.locator("#page-text mark").first).to_have_text("渔翁")
    for _ in range(2):
        visitor.follow(rail(visitor, "返回"))
    expect(visitor.page.get_by_role("textbox")).to_have_value("永州")


@either_way
def test_a_course_plays_in_full_screen_with_home_still_there(visit, screen):
    visitor = visit(f"/kiosk/courses/{COURSE}", screen)
    visitor.follow(visitor.page.get_by_role("link", name="陋室铭"))
    visitor.choose("全屏")
    visitor.until("document.fullscreenElement && document.querySelector('video').currentTime > 0.5")
    expect(visitor.page.locator(".caption")).not_to_be_empty()
    visitor.tap((500, 400))
    visitor.follow(rail(visitor, "首页"))
    expect(visitor.page).to_have_url("/kiosk/?shelves=1")


@either_way
@pytest.mark.slow
@pytest.mark.parametrize("variant", ["inches=86", "inches=21&large"])
def test_every_screen_has_large_targets_and_home_in_one_place(visit, screen, variant):
    visitor = visit(f"/kiosk/search?{variant}", screen)
    if "large" in variant:
        visitor.choose(rail(visitor, "大字"))
    homes = []
    for path in SCREENS:
        visitor.page.goto(f"/kiosk/{path}")
        assert visitor.page.evaluate(SMALL_TARGETS) == [], path
        homes.append(rail(visitor, "首页").bounding_box())
        if "large" in variant:
            visitor.expect_accessible()
    assert all(home == homes[0] for home in homes)


def test_on_a_tall_screen_the_readers_controls_are_low_and_the_rest_can_be_lowered(visit):
    visitor = visit(f"/kiosk/books/{GAZETTEER}/read/T00001_00", PORTRAIT)
    visitor.choose("目录")
    tops = "Math.min(...[...document.querySelectorAll('.bar, .open, #main')].map(e => e.getBoundingClientRect().top))"
    assert visitor.page.evaluate(tops) > 960
    visitor.choose(rail(visitor, "降低画面"))
    visitor.page.goto("/kiosk/books")
    assert visitor.page.evaluate(tops) == 768


def test_no_touch_leads_out_and_a_palm_breaks_nothing(visit):
    visitor = visit(f"/kiosk/books/{GAZETTEER}", LANDSCAPE)
    visitor.pinch((900, 300), 50, 300)
    visitor.drag((2, 500), (900, 500))
    visitor.page.locator("h1").dblclick()
    menu = "!document.body.dispatchEvent(new MouseEvent('contextmenu', {bubbles: true, cancelable: true}))"
    assert visitor.page.evaluate(f"[visualViewport.scale, String(getSelection()), {menu}]") == [1, "", True]
    box, palm = visitor.page.get_by_role("link", name="开始阅读").bounding_box(), (1700, 900)
    finger = (box["x"] + 20, box["y"] + 20)
    visitor.fingers("Start", palm)
    visitor.fingers("Start", palm, finger)
    visitor.fingers("End", finger, first=1)
    expect(visitor.page).to_have_url(re.compile("/read/"))


@pytest.fixture(scope="module")
def impatient(demo_home):
    with serving(demo_home, kiosk_idle_seconds=3, public_url="https://books.example.org") as server:
        yield server.port


@either_way
def test_idleness_counts_down_and_then_forgets_the_visitor(visit, screen, impatient):
    visitor = visit(f"/kiosk/books/{GAZETTEER}/read/T00003_00?lang=en", screen, impatient, stop_clock)
    visitor.choose(visitor.page.locator('[data-mode="large"]'))
    countdown = visitor.page.get_by_role("alertdialog", name="Are you still there?")
    # A reader is given three times as long, and the last third is counted down.
    visitor.page.clock.run_for(5500)
    expect(countdown).to_be_hidden()
    visitor.page.clock.run_for(1000)
    expect(countdown).to_be_visible()
    visitor.tap((screen["viewport"]["width"] - 150, 400))
    expect(countdown).to_be_hidden()
    assert "T00003_00" in visitor.open_pages()
    with visitor.leaving():
        visitor.page.clock.run_for(9400)
    expect(visitor.page).to_have_url("/kiosk/")
    expect(visitor.page.locator("html")).to_have_attribute("lang", "zh-Hans")
    assert visitor.page.evaluate(
        "[sessionStorage.length, localStorage.length, document.cookie, document.documentElement.matches('.large')]"
    ) == [0, 0, "", False]


def test_a_playing_video_is_not_idleness_and_its_moment_goes_to_a_phone(visit, impatient):
    visitor = visit(f"/kiosk/courses/{COURSE}/1?t=5", LANDSCAPE, impatient, stop_clock)
    moment = "document.querySelector('video').currentTime"
    visitor.choose("播放")
    for _ in range(5):
        visitor.until(f"{moment} > {max(5, visitor.page.evaluate(moment))}")
        visitor.page.clock.run_for(1000)
        expect(visitor.page.locator(".idle-notice")).to_be_hidden()
    # The controls have faded meanwhile, and a mouse brings them back without pausing.
    visitor.page.mouse.move(900, 400)
    visitor.page.evaluate(f"addEventListener('click', () => (window.second = Math.floor({moment})))")
    visitor.choose(rail(visitor, "手机看"))
    second = visitor.until("window.second")
    assert second >= 5
    expect(visitor.page.get_by_alt_text("二维码")).to_have_attribute("src", re.compile(f"at=1&t={second}$"))
    with visitor.leaving():
        visitor.page.clock.run_for(3400)
    expect(visitor.page).to_have_url("/kiosk/")


@either_way
@pytest.mark.slow
def test_the_server_goes_away_and_comes_back(visit, screen, demo_home):
    with serving(demo_home) as server:
        visitor = visit("/kiosk/?shelves=1", screen, server.port, stop_clock, **STILL)
    visitor.choose(rail(visitor, "图书"))
    expect(visitor.page.get_by_role("alertdialog", name="连接暂时中断")).to_be_visible()
    with serving(demo_home, "serve", "--port", server.port):
        with visitor.leaving():
            visitor.page.clock.run_for(STATUS_MS)
        expect(visitor.page.locator("h1")).to_contain_text("图书")
        visitor.leave()
    visitor.errors[:] = [error for error in visitor.errors if "net::ERR_" not in error]


@pytest.mark.slow
def test_at_rest_it_picks_up_a_new_delivery(visit, disk, tmp_path):
    with serving(tmp_path / "home") as server:
        visitor = visit("/kiosk/", LANDSCAPE, server.port, stop_clock, **STILL)
        expect(visitor.page.locator(".drift")).to_have_count(0)
        shuying(tmp_path / "home", "load", disk)
        shutil.rmtree(disk)
        with visitor.leaving():
            visitor.page.clock.run_for(STATUS_MS)
        expect(visitor.page.get_by_role("link", name="清溪镇志").first).to_be_attached()
        visitor.leave()


def test_done_takes_the_characters_and_folds_the_keys_away_on_a_tall_screen(visit):
    visitor = visit("/kiosk/search", PORTRAIT)
    type_on_screen(visitor, "baiyunshan")
    wait_for_search(visitor, "baiyunshan")
    expect(visitor.page.get_by_role("heading", name="请点选候选字")).to_be_visible()
    type_on_screen(visitor, ["完成"])
    expect(visitor.page.locator("mark").first).to_have_text("白云山")
    expect(visitor.page.get_by_label("键盘")).to_be_hidden()
    visitor.page.get_by_role("textbox").tap()
    expect(visitor.page.get_by_label("键盘")).to_be_visible()


def test_done_judges_by_the_results_of_the_last_key_and_not_of_an_earlier_one(visit):
    visitor = visit("/kiosk/search?q=qxzz", LANDSCAPE, prepare=stop_clock)
    expect(visitor.page.locator("#results .card").first).to_be_visible()
    visitor.choose(visitor.page.locator('.keyboard [value="clear"]'))
    # With the clock stopped, no pause between the keys is long enough to start a search.
    type_on_screen(visitor, [*"baiyunshan", "完成"])
    expect(visitor.page.get_by_role("textbox")).to_have_value("白云山")


def test_done_leaves_results_that_are_current_where_they_were_scrolled_to(visit):
    visitor, searches = visit("/kiosk/search", LANDSCAPE), []
    visitor.page.on("request", lambda request: "/kiosk/search?" in request.url and searches.append(request.url))
    visitor.page.get_by_role("textbox").fill("山")
    wait_for_search(visitor, "山")
    visitor.page.evaluate("document.querySelector('.scroller').scrollTop = 300")
    type_on_screen(visitor, ["完成"])
    visitor.wait_for_frame()
    assert (len(searches), visitor.page.evaluate("document.querySelector('.scroller').scrollTop")) == (1, 300)


def test_in_large_text_one_panel_gives_way_to_the_other(visit):
    visitor = visit("/kiosk/search", LANDSCAPE)
    visitor.choose(rail(visitor, "大字"))
    visitor.page.goto(f"/kiosk/books/{GAZETTEER}/read/T00001_00?q=石板街")
    expect(visitor.page.locator(".text-panel")).to_be_visible()
    expect(visitor.page.locator(".contents-panel")).to_be_hidden()
