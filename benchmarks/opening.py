"""Time until the first page shows, for a book of 2,000 pages and entries against one of 200."""

import statistics

from playwright.sync_api import sync_playwright

from benchmarks.common import BATCH, scanned_page, scratch, write_delivery
from tests.browser import chromium
from tests.support import serving, shuying

# Resolves in the frame after the reader has laid the page's picture out.
WATCH = """window.shown = new Promise(resolve => {
    const look = () => document.querySelector(".page img")
        ? requestAnimationFrame(() => setTimeout(() => resolve(performance.now())))
        : requestAnimationFrame(look);
    look();
})"""


def main() -> None:
    with scratch() as folder, sync_playwright() as playwright:
        for pages in (200, 2000):
            write_delivery(folder / f"disk{pages}", 1, pages, scanned_page((1535, 2173), ratio=35), entries=pages)
            shuying(folder / f"home{pages}", "load", folder / f"disk{pages}")
        page = chromium.launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(WATCH)
        with serving(folder / "home200") as small, serving(folder / "home2000") as large:
            times: list[list[float]] = [[], []]
            for turn in range(42):
                page.goto("about:blank")
                page.goto(f"{(small, large)[turn % 2].address}/books/{BATCH}_001/read/T00001_00")
                times[turn % 2].append(page.evaluate("window.shown"))
                page.wait_for_timeout(200)
        short, long = (statistics.median(samples[3:]) for samples in times)
        print(f"200 pages {short:.0f} ms, 2,000 pages {long:.0f} ms, {long / short:.2f}x")


if __name__ == "__main__":
    main()
