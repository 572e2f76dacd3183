"""Real scans over a phone's network: the first readable page beside BookReader's, and turning through a cold book.

python -m benchmarks.phone SHELF BOOKREADER

SHELF is a folder of books for `add`. BOOKREADER is the folder `BookReader` of the npm package
@internetarchive/bookreader. nginx serves it, compressed, with the `screen` pictures ready made.
"""

import json
import shutil
import statistics
import sys
import time
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.common import fetch, scratch
from tests.browser import chromium
from tests.browser.visitor import PHONE
from tests.services import nginx
from tests.support import serving, shuying

NETWORK = {"offline": False, "latency": 150, "downloadThroughput": 200_000, "uploadThroughput": 94_000}
ROUNDS, TURNS, TURN_MS = 3, 30, 3000
# Resolves in the frame after a whole picture of that page is laid out.
WATCH = """window.shown = new Promise(resolve => {
    const isIt = image => image.currentSrc.includes("%s") && image.complete && image.naturalWidth && image.offsetWidth;
    const look = () => [...document.querySelectorAll(".page img, .BRpageimage")].some(isIt)
        ? requestAnimationFrame(() => resolve([performance.now(), performance.getEntriesByType("resource")
            .reduce((sum, { transferSize }) => sum + transferSize, 0)]))
        : requestAnimationFrame(look);
    look();
})"""
BOOKREADER = """<!doctype html><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="BookReader.css"><script src="jquery-3.js"></script><script src="BookReader.js"></script>
<body style="margin: 0"><div id="BookReader" style="height: 100vh"></div>
<script>new BookReader({ data: %s, defaults: "mode/1up", el: "#BookReader" }).init()</script>"""
# Presses the key, and resolves to whether the next view was ready, and how long after that its picture was sharp.
TURN = """(async () => {
    const place = () => document.querySelector(".place").textContent;
    const before = place();
    document.querySelector('[data-action="next"]').click();
    while (place() === before) await new Promise(requestAnimationFrame);
    const [arrived, isBlank] = [performance.now(), !document.querySelector(".page img")];
    const isSharp = image => image && image.naturalHeight * 1.45 >= image.offsetHeight * devicePixelRatio;
    while (!isSharp(document.querySelector(".page img"))) await new Promise(requestAnimationFrame);
    return [isBlank, performance.now() - arrived];
})()"""


def phone(browser: Browser) -> Page:
    page = browser.new_context(**PHONE).new_page()
    protocol = page.context.new_cdp_session(page)
    protocol.send("Network.enable")
    protocol.send("Network.emulateNetworkConditions", NETWORK)
    return page


def first_page(browser: Browser, address: str, name: str) -> list[float]:
    """Milliseconds and bytes, each the median of visits with an empty cache."""
    visits = []
    for _ in range(ROUNDS):
        (page := phone(browser)).add_init_script(WATCH % name)
        page.goto(address, wait_until="commit")
        visits.append(page.evaluate("window.shown"))
        page.context.close()
    return list(map(statistics.median, zip(*visits, strict=True)))


def compare(browser: Browser, ours: str, theirs: str, static: Path, book: dict) -> float:
    pages = book["pages"][min(10, len(book["pages"]) // 2) :][:8]
    for page in pages:
        (static / f"{page['name']}.jpg").write_bytes(fetch(ours + page["image"]))
    listed = [[{"width": page["width"], "height": page["height"], "uri": f"{page['name']}.jpg"}] for page in pages]
    (static / "index.html").write_text(BOOKREADER % json.dumps(listed))
    name = pages[0]["name"]
    ms, size = first_page(browser, f"{ours}{book['url']}/read/{name}", name)
    other_ms, other_size = first_page(browser, f"{theirs}/static-reader/index.html", name)
    print(f"{book['title']}: {ms:.0f} ms, {size / 1000:.0f} KB; theirs {other_ms:.0f} ms, {other_size / 1000:.0f} KB")
    return other_ms / ms


def write_cold_book(shelf: Path, target: Path) -> None:
    """Of the shelf's largest picture. Each page differs by some bytes, so that none is in the cache."""
    pictures = [file for file in shelf.rglob("*") if file.suffix in (".png", ".jpg")]
    largest = max(pictures, key=lambda file: Image.open(file).width * Image.open(file).height)
    target.mkdir(parents=True)
    for number in range(TURNS + 12):
        (target / f"{number:03}{largest.suffix}").write_bytes(largest.read_bytes() + bytes([number]))


def turn_through(browser: Browser, address: str) -> None:
    page, turns = phone(browser), []
    page.goto(address)
    page.wait_for_selector(".page img")
    for _ in range(TURNS):
        page.wait_for_timeout(max(0, TURN_MS - (turns[-1][2] if turns else 0)))
        start = time.monotonic()
        turns.append([*page.evaluate(TURN), (time.monotonic() - start) * 1000])
    slow = statistics.quantiles([waited for _, waited, _ in turns], n=20, method="inclusive")[-1]
    print(f"{TURNS} turns: {sum(blank for blank, *_ in turns)} blank; sharp after {slow:.0f} ms at the 95th percentile")


def main(shelf: Path, bookreader: Path) -> None:
    with scratch() as folder, sync_playwright() as playwright:
        write_cold_book(shelf, folder / "cold" / "未读")
        shuying(home := folder / "home", "add", shelf, folder / "cold", "--rights", "public")
        static = shutil.copytree(bookreader, folder / "static-reader")
        types = "types { text/html html; text/css css; text/javascript js; image/jpeg jpg; image/svg+xml svg; }"
        packing = "gzip on; gzip_comp_level 9; gzip_types text/css text/javascript;"
        more = f"location /static-reader/ {{ root {folder}; {types} {packing} }}"
        browser = chromium.launch(playwright, *chromium.FRUGAL)
        with serving(home) as server, nginx(home, [server.port], more) as theirs:
            listed = json.loads(fetch(f"{server.address}/api/books"))["items"]
            books = {book["title"]: json.loads(fetch(f"{server.address}/api/books/{book['id']}")) for book in listed}
            cold = books.pop("未读")
            ratios = [compare(browser, server.address, theirs, static, book) for book in books.values()]
            print(f"{statistics.median(ratios):.1f} times as fast, from {min(ratios):.1f} to {max(ratios):.1f}")
            turn_through(browser, f"{server.address}{cold['url']}/read/{cold['pages'][8]['name']}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
