import pytest

from tests.support import GAZETTEER, serving

LANDSCAPE, PORTRAIT = (1920, 1080), (1080, 1920)
ANSWERS = "performance.getEntriesByType('resource').filter(({ name }) => name.endsWith('%s')).length"
# The countdown shows for two seconds, and a busy machine may look too late. A window's name outlasts its page.
NOTE_COUNTDOWN = """new MutationObserver(() => {
    const notice = document.querySelector(".idle-notice");
    if (notice && notice.offsetHeight) window.name = notice.innerText;
}).observe(document, { subtree: true, attributeFilter: ["hidden"] })"""


def type_on_screen(screen, letters):
    for letter in letters:
        screen.tap(f'.keyboard [value="{letter}"]')


@pytest.mark.parametrize("size", [LANDSCAPE, PORTRAIT], ids=["landscape", "portrait"])
def test_it_wakes_searches_and_reads(touchscreen, size):
    touchscreen.open("/kiosk/", size).tap_at((size[0] // 2, 20))
    touchscreen.until_text(".kiosk-title", "书影")
    touchscreen.follow(".rail a", "检索")
    type_on_screen(touchscreen, "yongzhou")
    touchscreen.until(f"{ANSWERS % 'candidates?q=yongzhou'} && location.search === '?q=yongzhou'")
    touchscreen.tap(".candidates button", "永州")
    type_on_screen(touchscreen, ["done"])
    touchscreen.until("decodeURIComponent(location.search) === '?q=永州'")
    touchscreen.until_text("#results mark", "永州")
    touchscreen.follow(".card-title", "永州山水记")
    touchscreen.follow(".item-head a", "开始阅读")
    touchscreen.drag(touchscreen.on_book(0.95), touchscreen.on_book(0.02))
    touchscreen.expect_page("A00002_00")
    if size == PORTRAIT:
        touchscreen.tap('.bar [data-action="contents"]')
    touchscreen.tap(".contents a", "小石潭记")
    touchscreen.expect_page("T00002_00")


def test_it_rests_when_idle_and_says_when_the_server_is_away(touchscreen, demo_home, monkeypatch):
    with serving(demo_home, kiosk_idle_seconds=6) as server:
        monkeypatch.setattr(touchscreen, "port", server.port)
        with touchscreen.running_first(NOTE_COUNTDOWN):
            touchscreen.open("/kiosk/books", LANDSCAPE).until("document.querySelector('.rest')")
        assert "还在" in touchscreen.evaluate("window.name")
        # It takes two failures to raise the notice, so it would show by now if answers were taken for those.
        touchscreen.until(f"{ANSWERS % '/kiosk/status'} >= 2")
        touchscreen.wait_for_frame()
        assert not touchscreen.shows(".away-notice")
    touchscreen.until_text(".away-notice", "连接暂时中断")


def test_an_android_screen_of_two_pixels_to_the_point_is_laid_out_for_1080(touchscreen):
    touchscreen.goto("about:blank")
    touchscreen.send(
        "Emulation.setDeviceMetricsOverride", width=960, height=540, screenWidth=960, screenHeight=540,
        deviceScaleFactor=2, mobile=True,
    )  # fmt: skip
    touchscreen.goto(f"http://{touchscreen.host}:{touchscreen.port}/kiosk/books/{GAZETTEER}/read/T00002_00")
    assert touchscreen.evaluate("[document.documentElement.clientWidth, visualViewport.scale]") == [1920, 0.5]
    assert len(touchscreen.open_pages()) == 2
    assert touchscreen.box(".rail")["height"] == 1080


def test_the_check_page_measures_the_screen(touchscreen):
    touchscreen.open("/kiosk/check", LANDSCAPE).until_text("#turn strong", "毫秒")
    verdicts = touchscreen.evaluate(
        "Object.fromEntries([...document.querySelectorAll('tr')].map(r => [r.id, r.dataset.verdict]))"
    )
    assert verdicts.pop("turn") != "unknown"
    assert verdicts == {
        **dict.fromkeys(["browser", "size", "touch", "fonts", "video", "webgl"], "good"),
        "address": "poor",
    }
    touchscreen.until_text("#browser", "Chromium 83")
