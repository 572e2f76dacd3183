"""Chromium 83 lays each page out as the newest Chromium does."""

import contextlib
import itertools

import pytest

from tests.engines.conftest import started
from tests.support import COURSE, GAZETTEER, PANORAMA, TOUR, serving, wait_until

SHARED = [
    "/books", "/courses", "/search?q=山", f"/books/{GAZETTEER}", f"/courses/{COURSE}", f"/immersive/{TOUR}",
    f"/immersive/{PANORAMA}", f"/books/{GAZETTEER}/read/T00001_00", f"/courses/{COURSE}/1?t=5",
]  # fmt: skip
WEB = ["/", "/cdoi/", *SHARED]
KIOSK = [f"/kiosk{path}" for path in ["/?shelves=1", *SHARED]]
# The two round the heights of lines differently, which adds up down a page. So only each box's own size is compared.
BOXES = """[...document.querySelectorAll("body *")]
    .filter(e => e.offsetWidth && !e.closest("select, .contents, .transcript, .candidates, .description"))
    .filter(e => !e.closest("details:not([open]) > :not(summary)"))
    .filter(e => getComputedStyle(e).display !== "inline")
    .map(e => [e.tagName + "." + e.className, e.getBoundingClientRect().left, e.offsetWidth, e.offsetHeight])"""
FLEX_GAPS = """[...document.querySelectorAll("body *")].filter(e => {
    const { display, rowGap, columnGap } = getComputedStyle(e);
    return display.includes("flex") && (parseFloat(rowGap) || parseFloat(columnGap));
}).map(e => e.className)"""


@pytest.fixture(scope="module")
def oldest_and_newest(demo_home):
    """On one process, whose shelf of what is most read stays the same between the two visits."""
    with (
        serving(demo_home, workers=1) as server,
        started("chromium-83", server.port) as oldest,
        started("chromium", server.port) as newest,
    ):
        yield oldest, newest


@pytest.mark.parametrize(
    ("size", "paths"),
    [((1366, 768), WEB), ((390, 844), WEB), ((1920, 1080), KIOSK), ((1080, 1920), KIOSK)],
    ids=["desktop", "phone", "kiosk", "tall-kiosk"],
)
def test_every_box_is_where_the_newest_browser_puts_it(oldest_and_newest, size, paths):
    oldest, newest = oldest_and_newest
    for path in paths:
        for browser in oldest_and_newest:
            browser.open(path, size)
            # The two load lazy pictures at different distances.
            browser.evaluate("document.querySelectorAll('.strip').forEach(strip => strip.remove())")
        newest.evaluate("document.querySelectorAll('select').forEach(list => list.style.fieldSizing = 'fixed')")
        # One may still be waiting for a picture that the other has. The next line says what never agreed.
        with contextlib.suppress(AssertionError):
            wait_until(lambda: not differences(oldest, newest), 15)
        assert (differences(oldest, newest), newest.evaluate(FLEX_GAPS)) == ([], []), path


def differences(oldest, newest):
    pairs = itertools.zip_longest(oldest.evaluate(BOXES), newest.evaluate(BOXES), fillvalue=["absent", -99, 0, 0])
    return [(old, new) for old, new in pairs if old[1:] != pytest.approx(new[1:], abs=8, rel=0.04)]
