"""Nothing that can be touched moves when the pictures arrive, so a finger on its way finds what it was aimed at."""

import re

import pytest

from tests.browser.test_kiosk import LANDSCAPE, PORTRAIT
from tests.browser.visitor import DESKTOP, PHONE
from tests.support import COURSE, GAZETTEER, PANORAMA, wait_until

PATHS = [
    "?shelves=1", "books", "courses", "immersive", "search?q=永州", "search?q=山",
    f"books/{GAZETTEER}", f"courses/{COURSE}", f"immersive/{PANORAMA}",
]  # fmt: skip
PICTURES = re.compile(r"\.(jpg|webp|png)\b")
# Words are measured, since a link around a cover grows with it.
PLACES = """[...document.querySelectorAll("main a, main button, .card-title, footer")]
    .filter(each => each.offsetWidth && !each.querySelector(".cover"))
    .map(each => [each.textContent.trim().slice(0, 20), each.getBoundingClientRect()])
    .map(([words, { left, top }]) => [words, left, top])"""
HAVE_ARRIVED = "[...document.images].every(picture => picture.complete)"


def let_through(held):
    while held:
        held.pop().continue_()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("device", "root"),
    [(DESKTOP, "/"), (PHONE, "/"), (LANDSCAPE, "/kiosk/"), (PORTRAIT, "/kiosk/")],
    ids=["desktop", "phone", "kiosk", "tall-kiosk"],
)
def test_nothing_moves_as_pictures_arrive(visit, device, root):
    visitor, moved, held = visit(f"{root}books", device), {}, []
    page = visitor.page
    page.route(PICTURES, lambda route: held.append(route))
    for path in PATHS:
        page.goto(root + path, wait_until="domcontentloaded")
        visitor.until("[...document.querySelectorAll('link[rel=stylesheet]')].every(link => link.sheet)")
        page.evaluate("[...document.images].forEach(picture => (picture.loading = 'eager'))")
        # The size of a picture within a Word file is not known ahead.
        page.evaluate("document.querySelectorAll('.prose img').forEach(picture => picture.remove())")
        visitor.wait_for_frame()
        before = page.evaluate(PLACES)
        assert not page.evaluate(HAVE_ARRIVED), path
        wait_until(lambda: let_through(held) or page.evaluate(HAVE_ARRIVED))
        for early, late in zip(before, page.evaluate(PLACES), strict=True):
            if late[1:] != pytest.approx(early[1:], abs=3):
                moved.setdefault(path, (early, late))
    assert not moved, str(moved)
