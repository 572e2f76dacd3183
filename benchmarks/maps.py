"""Zooming into a map of 15,000 pixels: until the part in view is sharp, against fetching the whole scan. Linux only."""

import contextlib
import json
import re
import time
from pathlib import Path

import psutil
from PIL import Image, ImageChops
from playwright.sync_api import sync_playwright

from benchmarks.common import fetch, scratch
from tests.browser import chromium
from tests.support import serving, shuying
from viewer.sample.artwork import landscape

SIZE = (15_000, 10_000)
CODINGS = {"jpg": {"quality": 85}, "jp2": {"quality_layers": [30], "irreversible": True}}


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
        with contextlib.suppress(OSError, TypeError):
            peaks.append(int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024)
    return max(peaks)


def main() -> None:
    with scratch() as folder, sync_playwright() as playwright:
        write_maps(folder / "maps")
        browser = chromium.launch(playwright, *chromium.FRUGAL)
        for suffix in CODINGS:
            shuying(home := folder / f"home-{suffix}", "add", folder / "maps" / suffix, "--rights", "public")
            with serving(home) as server:
                [listed] = json.loads(fetch(f"{server.address}/api/books"))["items"]
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.goto(f"{server.address}{listed['url']}/read")
                page.wait_for_selector(".page img", timeout=120_000)
                page.wait_for_timeout(4000)
                page.mouse.move(683, 384)
                start = time.perf_counter()
                for _ in range(6):
                    page.mouse.wheel(0, -240)
                page.wait_for_selector(".detail", timeout=60_000)
                seconds, memory = time.perf_counter() - start, peak_mb(server.pid)
                shown = page.get_attribute(".detail", "src")
                start = time.perf_counter()
                for _ in range(8):
                    page.keyboard.press("ArrowDown")
                page.wait_for_selector(f'.detail:not([src="{shown}"])', timeout=60_000)
                print(f"{suffix}: the next part takes {time.perf_counter() - start:.1f} s")
                page.close()
                whole = json.loads(fetch(f"{server.address}/api/books/{listed['id']}"))["pages"][0]["full"]
                start = time.perf_counter()
                fetch(server.address + whole)
                print(f"{suffix}: sharp in {seconds:.1f} s, with {memory:.0f} MB in the largest process;", end=" ")
                print(f"the whole scan then takes {time.perf_counter() - start:.1f} s and {peak_mb(server.pid):.0f} MB")


if __name__ == "__main__":
    main()
