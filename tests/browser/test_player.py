import re

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import SOUND, path_of
from tests.browser.test_turning import everywhere
from tests.browser.visitor import PHONE, stop_clock
from tests.support import COURSE

TRANSCRIPT = '[aria-label="字幕"]'
VIDEO = "document.querySelector('video')"
# A line is current for two seconds and the video soon ends, and a busy machine may look too late for either.
NOTE_LINES = f"""(() => {{
    const list = document.querySelector('{TRANSCRIPT}');
    window.linesReached = [];
    const note = () => linesReached.push(list.querySelector("[aria-current]")?.textContent ?? "");
    new MutationObserver(note).observe(list, {{ subtree: true, attributeFilter: ["aria-current"] }});
    {VIDEO}.loop = true;
}})()"""


def watch(visit, place, *device):
    """Opens a section, and waits until its video is where the address puts it."""
    visitor = visit(f"/courses/{COURSE}/{place}", *device)
    visitor.until(f"{VIDEO}.readyState > 1 && !{VIDEO}.seeking")
    return visitor


def current(visitor):
    return visitor.page.locator(f"{TRANSCRIPT} [aria-current]")


def time(visitor):
    return visitor.page.evaluate(f"{VIDEO}.currentTime")


@everywhere
def test_it_plays_and_the_transcript_and_captions_follow(visit, device):
    visitor = watch(visit, "1?t=22.5", device)
    expect(current(visitor)).to_contain_text("0:22")
    visitor.page.evaluate(NOTE_LINES)
    visitor.choose("播放")
    visitor.until("linesReached.some(line => line.includes('0:26'))")
    expect(visitor.page.locator(".caption")).not_to_be_empty()
    visitor.choose("暂停")
    expect(current(visitor)).to_be_in_viewport()
    assert visitor.page.evaluate(f"{VIDEO}.getVideoPlaybackQuality().totalVideoFrames") > 20
    visitor.expect_accessible()


@everywhere
def test_choosing_a_line_seeks_and_moves_no_other_line(visit, device):
    visitor = watch(visit, "1", device)
    heights = f"[...document.querySelectorAll('{TRANSCRIPT} a')].map(a => a.offsetHeight)"
    before = visitor.page.evaluate(heights)
    visitor.page.locator(TRANSCRIPT).get_by_text("忽逢桃花林").click()
    expect(current(visitor)).to_contain_text("忽逢桃花林")
    expect(visitor.page.locator(".caption")).to_contain_text("忽逢桃花林")
    assert (time(visitor), visitor.page.evaluate(heights)) == (pytest.approx(4.1, abs=0.05), before)


def test_the_seek_bar_previews_and_keys_work(visit):
    visitor = watch(visit, "1")
    box = visitor.page.get_by_label("播放进度").bounding_box()
    with visitor.page.expect_response(re.compile(r"/16\.jpg")) as preview:
        visitor.page.mouse.move(box["x"] + box["width"] * 0.53, box["y"] + 20)
    assert preview.value.ok
    expect(visitor.page.locator(".preview")).to_contain_text("0:16")
    visitor.tap((box["x"] + box["width"] * 0.53, box["y"] + 20))
    for key in ("ArrowRight", "ArrowDown", "m"):
        visitor.page.keyboard.press(key)
    assert time(visitor) == pytest.approx(22, abs=0.5)
    assert visitor.page.evaluate(f"[{VIDEO}.volume, {VIDEO}.muted]") == [0.9, True]


def test_three_thousand_lines_wait_while_a_person_scrolls(visit):
    visitor = watch(visit, "3?t=10")
    expect(current(visitor)).to_contain_text(re.compile("第200\\d句"))
    expect(current(visitor)).to_be_in_viewport()
    visitor.page.locator(TRANSCRIPT).hover()
    visitor.page.mouse.wheel(0, -3000)
    expect(current(visitor)).not_to_be_in_viewport()
    visitor.page.keyboard.press("ArrowRight")
    expect(current(visitor)).to_contain_text("第2999句")
    visitor.wait_for_frame()
    expect(current(visitor)).not_to_be_in_viewport()
    visitor.choose("回到当前句")
    expect(current(visitor)).to_be_in_viewport()


def test_the_transcript_is_searched(visit):
    visitor = watch(visit, "2")
    visitor.page.get_by_label("在本节中查找").fill("陋室")
    expect(visitor.page.locator("mark")).to_have_text(["陋室"])
    held = []
    visitor.page.route("**/find?*", lambda route: held.append(route))
    visitor.page.get_by_label("在本节中查找").fill("則")
    # Both steps are taken before the answer comes.
    visitor.choose("下一处")
    visitor.choose("下一处")
    visitor.page.unroute("**/find?*")
    expect(visitor.page.locator("output")).to_have_text("2 / 2")
    expect(visitor.page.locator(".found-here")).to_contain_text("有龙则灵")


@everywhere
def test_full_screen_keeps_subtitles_and_controls_and_can_show_the_transcript(visit, device):
    visitor = watch(visit, "2?t=0.5", device)
    visitor.choose("全屏")
    visitor.until("document.fullscreenElement?.contains(document.querySelector('.controls'))")
    expect(visitor.page.locator(".caption")).to_have_text("山不在高，有仙则名")
    expect(visitor.page.locator(TRANSCRIPT)).to_be_hidden()
    visitor.choose("文稿")
    expect(current(visitor)).to_be_in_viewport()


def test_a_phones_own_player_gets_the_subtitle_track(visit):
    visitor = watch(visit, "2", PHONE)
    visitor.until(f"{VIDEO}.textTracks[0].cues?.length")
    for event, mode in (("webkitbeginfullscreen", "showing"), ("webkitendfullscreen", "hidden")):
        visitor.page.locator("video").dispatch_event(event)
        assert visitor.page.evaluate(f"{VIDEO}.textTracks[0].mode") == mode


def test_the_end_offers_the_next_section_and_place_and_speed_are_remembered(visit):
    visitor = watch(visit, "1?t=31")
    visitor.choose("倍速与字幕")
    visitor.page.get_by_label("2×").check()
    visitor.expect_accessible()
    visitor.choose("关闭")
    visitor.choose("播放")
    visitor.choose(visitor.page.get_by_role("link", name="下一节：第 2 节"))
    visitor.until("location.pathname.endsWith('/2')")
    visitor.until(f"location.pathname.endsWith('/2') && {VIDEO}?.currentTime > 5 && {VIDEO}.playbackRate == 2")
    visitor.page.evaluate(f"{VIDEO}.addEventListener('pause', () => (window.leftAt = {VIDEO}.currentTime))")
    visitor.choose("暂停")
    left_at = visitor.until("window.leftAt")
    visitor.page.goto(f"/courses/{COURSE}/2")
    visitor.until(f"{VIDEO}.currentTime == {int(left_at)}")


def test_a_failed_video_says_so_and_is_tried_again_from_the_same_moment(visit):
    def spoil(page):
        page.route("**/video.mp4", lambda route: route.fulfill(body="no video"))

    visitor = visit(f"/courses/{COURSE}/1?t=12", prepare=spoil)
    expect(visitor.page.get_by_role("alert")).to_contain_text("视频无法播放")
    visitor.page.unroute("**/video.mp4")
    visitor.choose("重试")
    assert visitor.until(f"{VIDEO}.played.length && {VIDEO}.played.start(0)") == pytest.approx(12, abs=0.1)
    expect(visitor.page.get_by_role("alert")).to_be_hidden()


def test_a_stalled_video_says_so(visit):
    def stall(page):
        stop_clock(page)
        page.route("**/video.mp4", lambda route: None)

    # The scripts have run by then. The rest of the loading waits for the video.
    visitor = visit(f"/courses/{COURSE}/1", prepare=stall, wait_until="domcontentloaded")
    visitor.page.get_by_role("button", name="播放", exact=True).click()
    expect(visitor.page.locator(".waiting")).to_be_visible()
    visitor.page.clock.fast_forward(13_000)
    expect(visitor.page.get_by_role("alert")).to_contain_text("视频停止加载")


def test_the_course_pages_tabs(visit):
    visitor = visit(f"/courses/{COURSE}")
    visitor.choose("课程目录", "tab")
    visitor.follow(visitor.page.get_by_role("link", name="陋室铭"))
    expect(visitor.page).to_have_url(f"/courses/{COURSE}/2")


def test_a_reload_goes_on_from_where_the_watching_got_to_and_not_from_the_hit(visit):
    visitor = watch(visit, "1?t=12")
    visitor.choose("播放")
    visitor.until(f"{VIDEO}.currentTime > 14")
    visitor.choose("暂停")
    reached = time(visitor)
    # The browser tells the page of a pause a moment after it.
    expect(visitor.page).to_have_url(f"/courses/{COURSE}/1?t={int(reached)}")
    visitor.page.reload()
    assert visitor.until(f"{VIDEO}.readyState > 1 && {VIDEO}.currentTime") == pytest.approx(reached, abs=1.1)


def test_the_next_section_stays_in_full_screen_and_each_shows_its_progress(visit):
    visitor = watch(visit, "1")
    visitor.choose("全屏")
    visitor.page.evaluate(f"{VIDEO}.currentTime = {VIDEO}.duration - 0.3")
    visitor.choose("播放")
    visitor.choose(visitor.page.locator(".ending a"))
    visitor.until(f"location.pathname.endsWith('/2') && {VIDEO}.currentTime > 1 && !{VIDEO}.pause()")
    assert visitor.page.evaluate("document.fullscreenElement !== null")
    expect(visitor.page.locator(".caption")).to_contain_text(re.compile("山不在高|水不在深|陋室"))
    visitor.page.goto(f"/courses/{COURSE}#sections")
    expect(visitor.page.locator(".watched")).to_have_text(["已完成", re.compile(r"\d+%")])


def test_the_transcript_follows_again_after_a_pause(visit):
    visitor = watch(visit, "1")
    visitor.choose("播放")
    stop_clock(visitor.page)
    visitor.page.locator(TRANSCRIPT).hover()
    visitor.page.mouse.wheel(0, 30)
    expect(visitor.page.locator(".catch-up")).to_be_visible()
    visitor.page.clock.run_for(7000)
    expect(visitor.page.locator(".catch-up")).to_be_hidden()


def test_bilingual_subtitles_show_either_language_or_both_and_sound_has_lock_screen_controls(visit, demo_home):
    visitor = visit(f"{path_of(demo_home, SOUND)}/1?t=2", PHONE)
    expect(current(visitor).locator("span span:visible")).to_have_text(["第1段放排2"])
    assert visitor.page.evaluate("navigator.mediaSession.metadata.album") == SOUND
    visitor.expect_accessible()
    visitor.choose("倍速与字幕")
    for name, shown in (("English", ["Rafting 2"]), ("双语", ["第1段放排2", "Rafting 2"])):
        visitor.page.get_by_label(name).check()
        expect(current(visitor).locator("span span:visible")).to_have_text(shown)
