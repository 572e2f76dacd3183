import io

import pytest
from PIL import Image, ImageChops, ImageStat
from playwright.sync_api import expect

from tests.browser.visitor import DESKTOP, PHONE
from tests.immersive import front_half, stereo_pair
from tests.support import PANORAMA, PANORAMA_VIDEO, open_library, serving
from viewer.collection.loading import load
from viewer.sample.immersive import panorama


def seen(visitor):
    """A band of the view above the hint, once it shows the sharp picture."""
    visitor.until("document.querySelector('.panorama canvas:not([aria-busy])')")
    visitor.wait_for_frame()
    box = visitor.page.locator(".panorama").bounding_box()
    shot = visitor.page.screenshot(clip=box | {"y": box["y"] + box["height"] * 0.2, "height": box["height"] * 0.4})
    band = Image.open(io.BytesIO(shot)).convert("L")
    assert ImageStat.Stat(band).stddev[0] > 10, "the view is blank"
    return band


def difference(first, second):
    return ImageStat.Stat(ImageChops.difference(first, second)).mean[0]


def test_dragging_turns_it_and_dragging_back_returns(visit):
    visitor = visit(f"/immersive/{PANORAMA}", reduced_motion="reduce")
    ahead = seen(visitor)
    visitor.expect_accessible()
    visitor.drag((800, 300), (500, 300))
    assert difference(ahead, seen(visitor)) > 10
    visitor.drag((500, 300), (800, 300))
    assert difference(ahead, seen(visitor)) < 3
    visitor.page.keyboard.press("ArrowRight")
    assert difference(ahead, seen(visitor)) > 5
    visitor.choose("全屏")
    visitor.until(f"document.querySelector('canvas').width === {DESKTOP['viewport']['width']}")


def test_a_pinch_zooms_the_view_and_not_the_page(visit):
    visitor = visit(f"/immersive/{PANORAMA}", PHONE)
    wide = seen(visitor)
    visitor.pinch((195, 300), 40, 120)
    assert difference(wide, seen(visitor)) > 10
    assert visitor.page.evaluate("[visualViewport.scale, document.documentElement.scrollWidth]") == [1, 390]


def test_a_360_video_plays_at_once_and_turns_while_paused(visit):
    visitor = visit(f"/immersive/{PANORAMA_VIDEO}")
    visitor.until("document.querySelector('video').currentTime > 0.2")
    # On a busy machine the short film could end before the click.
    visitor.page.locator("video").evaluate("video => { video.loop = true; if (video.ended) video.play(); }")
    visitor.choose("暂停")
    paused = seen(visitor)
    video = visitor.page.locator("video")
    video.evaluate("video => video.addEventListener('seeked', () => (window.hasSought = true))")
    visitor.page.get_by_role("slider").fill("6" if video.evaluate("video => video.currentTime") < 3 else "0")
    visitor.until("window.hasSought")
    later = seen(visitor)
    visitor.drag((800, 300), (600, 200))
    assert min(difference(paused, later), difference(later, seen(visitor))) > 5


def test_without_webgl_it_is_flat(visit):
    visitor = visit("/immersive", PHONE)
    visitor.page.add_init_script("HTMLCanvasElement.prototype.getContext = () => null")
    visitor.follow(visitor.page.get_by_text("望溪亭全景"))
    expect(visitor.page.locator("canvas")).to_be_hidden()
    expect(visitor.page.get_by_role("img", name="望溪亭")).to_be_visible()
    assert visitor.page.evaluate("document.querySelector('.flat').scrollLeft") > 0


@pytest.mark.slow
def test_stereo_and_half_spheres_look_as_the_plain_panorama_does(visit, tmp_path):
    view = panorama(2048, 11, "#2f4a48")
    files = {
        "plain.jpg": view,
        "a_TB.jpg": stereo_pair(view, "top-bottom"),
        "b_VR180.jpg": stereo_pair(front_half(view), "side-by-side"),
        "c_180°.jpg": front_half(view),
    }
    for name, picture in files.items():
        picture.save(tmp_path / name, quality=95)
    (tmp_path / "list.csv").write_text(f"标识符,题名,创建者,格式,文件\nA1,亭,馆,JPEG,{'；'.join(files)}", "utf-8")
    with open_library(tmp_path / "home") as library:
        assert load(library, [tmp_path / "list.csv"]).succeeded
    with serving(tmp_path / "home", workers=1) as server:
        visitor = visit("/immersive/A1", port=server.port, reduced_motion="reduce")
        ahead = seen(visitor)
        for number in (2, 3, 4):
            visitor.page.goto(f"/immersive/A1?view={number}")
            assert difference(ahead, seen(visitor)) < 4, number
        visitor.drag((1200, 300), (100, 300))
        at_the_edge = seen(visitor)
        visitor.drag((1200, 300), (100, 300))
        assert difference(ahead, at_the_edge) > 10
        assert difference(at_the_edge, seen(visitor)) < 1
        visitor.leave()
