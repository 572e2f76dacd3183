import pytest

from tests.engines.conftest import started
from tests.support import COURSE, GAZETTEER, serving


@pytest.fixture(scope="module")
def too_old(server):
    with started("chromium-78", server.port) as browser:
        yield browser


def test_pages_turn_by_links_and_it_says_why(too_old):
    too_old.open(f"/books/{GAZETTEER}/read/T00003_00").until_text(".plain-notice", "版本过旧")
    assert too_old.box(".opening")["height"] > 500
    assert not too_old.shows("button[data-action]")
    too_old.follow(".turners a", "下一页")
    too_old.until("location.pathname.endsWith('T00004_00')")
    too_old.follow(".contents a", "位置")
    too_old.until("location.pathname.endsWith('T00001_00')")


def test_the_video_has_the_browsers_controls_and_lines_are_links(too_old):
    too_old.open(f"/courses/{COURSE}/1").follow(".transcript a", "忽逢桃花林")
    too_old.until("document.querySelector('video').controls && document.querySelector('video').currentTime > 4")
    assert too_old.box("video")["height"] > 400


def test_the_kiosk_says_which_browser_will_do_and_still_opens_a_book(too_old):
    too_old.open("/kiosk/", (1920, 1080)).until_text(".plain-notice", "Android System WebView 83 及以上")
    too_old.follow(".rest a", "开始")
    too_old.follow(".card-title", "清溪镇志")
    too_old.follow(".item-head a", "开始阅读")
    too_old.follow(".turners a", "下一页")
    too_old.until("location.pathname.endsWith('A00002_00')")
    too_old.follow(".plain-notice a", "检测本机")
    too_old.until_text("#browser", "需处理")
    too_old.until_text("#video", "正常")


def test_a_plain_kiosk_starts_over_when_idle(too_old, demo_home, monkeypatch):
    with serving(demo_home, kiosk_idle_seconds=3) as server:
        monkeypatch.setattr(too_old, "port", server.port)
        too_old.open("/kiosk/search?q=山&lang=en", (1920, 1080))
        too_old.until("document.querySelector('.rest') && document.documentElement.lang === 'zh-Hans'")
