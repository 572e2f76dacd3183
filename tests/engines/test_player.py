import io

import pytest
from PIL import Image, ImageChops, ImageStat

from tests.browser.conftest import SOUND, path_of
from tests.support import COURSE, PANORAMA, wait_until

CURRENT = '[aria-label="字幕"] [aria-current]'
VIDEO = "document.querySelector('video')"
ICONS = "[...document.querySelectorAll('.main .icon')].map(icon => getComputedStyle(icon).display !== 'none')"
# A line is current for two seconds of a video that plays on by the wall clock, and the driver may be kept waiting
# for longer. So the page itself notes what it shows.
NOTE_MOMENTS = f"""(() => {{
    window.moments = [];
    const text = selector => (document.querySelector(selector) || {{}}).innerText || "";
    const note = () => moments.push({{ line: text('{CURRENT}'), caption: text(".caption"), icons: {ICONS} }});
    {VIDEO}.addEventListener("timeupdate", note);
}})()"""


def test_it_plays_with_its_subtitles_and_transcript(browser):
    browser.open(f"/courses/{COURSE}/1?t=22.5").until_text(CURRENT, "0:22")
    assert browser.evaluate(ICONS) == [True, False]
    browser.evaluate(NOTE_MOMENTS)
    browser.tap('[data-action="play"]')
    moment = browser.until("moments.find(({ line, caption }) => line.includes('0:26') && caption)")
    assert moment["icons"] == [False, True]
    picture = browser.box("video")
    assert picture["width"] > 900
    assert picture["width"] / picture["height"] == pytest.approx(16 / 9, abs=0.02)


def test_a_line_seeks_and_the_speed_is_chosen_in_a_dialog(browser):
    browser.open(f"/courses/{COURSE}/1").tap('[aria-label="字幕"] a', "忽逢桃花林")
    browser.until(f"Math.abs({VIDEO}.currentTime - 4.1) < 0.1")
    browser.until_text(CURRENT, "忽逢桃花林")
    browser.tap('[data-action="options"]')
    browser.tap(".options-dialog label", "1.5×")
    browser.tap('.options-dialog [data-action="close"]')
    assert (browser.evaluate(f"{VIDEO}.playbackRate"), browser.shows(".dialog")) == (1.5, False)


def test_on_a_phone_the_controls_keep_to_one_row(browser):
    browser.open(f"/courses/{COURSE}/1", (500, 844)).until("document.querySelector('.tiny-bar')")
    assert browser.box('[data-action="fullscreen"]')["top"] == pytest.approx(browser.box(".main")["top"], abs=6)


def test_a_panorama_turns_or_without_webgl_lies_flat(browser):
    def seen():
        return Image.open(io.BytesIO(browser.screenshot())).convert("L").crop((300, 150, 1000, 400))

    browser.open(f"/immersive/{PANORAMA}")
    browser.until("document.querySelector('.panorama canvas:not([aria-busy])')")
    wait_until(lambda: ImageStat.Stat(seen()).stddev[0] > 10)
    has_webgl = browser.evaluate("Boolean(document.createElement('canvas').getContext('webgl'))")
    assert browser.shows(".panorama canvas") == has_webgl
    if has_webgl:
        ahead = seen()
        browser.drag((800, 300), (500, 300))
        wait_until(lambda: ImageStat.Stat(ImageChops.difference(ahead, seen())).mean[0] > 10)


def test_sound_alone_plays_with_its_transcript_and_goes_on_to_the_next_section(browser, demo_home):
    browser.open(f"{path_of(demo_home, SOUND)}/1?t=4").until_text(CURRENT, "第1段放排4")
    assert (browser.shows(".picture .cover"), browser.shows('.transcript [lang="en"]')) == (True, False)
    browser.tap('[data-action="play"]')
    browser.until("location.pathname.endsWith('/2') && document.querySelector('audio').currentTime > 0.2")
    browser.until_text(CURRENT, "第2段放排")
