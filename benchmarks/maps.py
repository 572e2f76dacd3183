"""Zooming into a map of 15,000 pixels: until the part in view is sharp, against fetching the whole scan. Linux only."""

import contextlib
import json
import os
import re
import shutil
import time
from pathlib import Path
from typing import Any

import psutil
from PIL import Image, ImageChops
from playwright.sync_api import Browser, sync_playwright

from benchmarks.common import fetch, scratch
from tests.browser import chromium
from tests.support import open_library, serving, shuying
from viewer.collection.first_pages import FirstPages
from viewer.sample.artwork import landscape

SIZE = (15_000, 10_000)
CODINGS = {"jpg": {"quality": 85}, "jp2": {"quality_layers": [30], "irreversible": True}}
# Playwright's own waiting looks only twice a second.
UNTIL_SHARP = """async () => {
  for (let frame = 0; !document.querySelector(".detail"); frame++) {
    if (frame > 6000) throw new Error("It never became sharp");
    await new Promise(requestAnimationFrame);
  }
}"""


def write_maps(folder: Path) -> None:
    tile = landscape((1500, 1000), 1)
    tile, picture = (
        ImageChops.add(tile, Image.effect_noise(tile.size, 8).convert("RGB"), offset=-128),
        Image.new("RGB", SIZE),
    )
    for place in range(100):
        picture.paste(tile, (place % 10 * 1500, place // 10 * 1000))
    for suffix, options in CODINGS.items():
        (folder / suffix).mkdir(parents=True)
        picture.save(folder / suffix / f"1.{suffix}", **options)
        tile.save(folder / suffix / "2.jpg")


def peak_mb(pid: int) -> float:
    peaks = []
    for process in psutil.Process(pid).children(recursive=True):
        with contextlib.suppress(OSError, TypeError, psutil.Error):
            if Path(process.exe()).name.startswith("python"):
                status = Path(f"/proc/{process.pid}/status").read_text()
                peaks.append(int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024)
    return max(peaks, default=0)


def zoom_in(browser: Browser, server: Any) -> str:
    [listed] = json.loads(fetch(f"{server.address}/api/books"))["items"]
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(f"{server.address}{listed['url']}/read")
    page.wait_for_selector(".page img", timeout=120_000)
    page.wait_for_timeout(4000)
    page.mouse.move(683, 384)
    start = time.perf_counter()
    for _ in range(6):
        page.mouse.wheel(0, -240)
    zoomed = time.perf_counter()
    page.evaluate(UNTIL_SHARP)
    seconds, zooming = time.perf_counter() - start, zoomed - start
    page.close()
    return f"sharp in {seconds:.2f} s, of which the wheel took {zooming:.2f}, with {peak_mb(server.pid):.0f} MB"


def fetch_whole(server: Any) -> str:
    [listed] = json.loads(fetch(f"{server.address}/api/books"))["items"]
    whole = json.loads(fetch(f"{server.address}/api/books/{listed['id']}"))["pages"][0]["full"]
    start = time.perf_counter()
    fetch(server.address + whole)
    return f"{time.perf_counter() - start:.1f} s and {peak_mb(server.pid):.0f} MB"


def draw_ahead(home: Path) -> str:
    """As the worker does after a load."""
    with open_library(home) as library:
        ahead, start, peak = FirstPages(library), time.perf_counter(), 0.0
        # In short turns, since the renderer ends with the last.
        for _ in range(20):
            ahead.draw_some(1)
            peak = max(peak, peak_mb(os.getpid()))
    return f"{time.perf_counter() - start:.0f} s and {peak:.0f} MB"


def main() -> None:
    with scratch() as folder, sync_playwright() as playwright:
        write_maps(folder / "maps")
        browser = chromium.launch(playwright, *chromium.FRUGAL)
        for suffix in CODINGS:
            shuying(home := folder / f"home-{suffix}", "add", folder / "maps" / suffix, "--rights", "public")
            with serving(home) as server:
                print(f"{suffix}, with an empty cache: {zoom_in(browser, server)}")
            shutil.rmtree(home / "cache")
            print(f"{suffix}: drawing ahead takes {draw_ahead(home)}")
            with serving(home) as server:
                print(f"{suffix}, after that: {zoom_in(browser, server)}; the whole scan: {fetch_whole(server)}")


if __name__ == "__main__":
    main()
