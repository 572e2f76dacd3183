"""An exhibition on a resting kiosk at 1080p: its frames with the processor throttled, and memory over 600 slides."""

import statistics

from playwright.sync_api import sync_playwright

from benchmarks.common import BATCH, scanned_page, scratch, write_delivery
from benchmarks.soak import report
from tests.browser import chromium
from tests.support import open_library, serving, shuying
from viewer.collection.exhibitions import Stop
from viewer.collection.staff import curating

# Long enough to take in a change of slide.
FRAMES = """new Promise(resolve => {
    const times = [];
    const frame = now => times.push(now) && now - times[0] < 14000
        ? requestAnimationFrame(frame) : resolve(times.slice(1).map((time, index) => time - times[index]));
    requestAnimationFrame(frame);
})"""
# The slides' own timers run a hundred times as fast.
HURRY = """(wait => {
    window.setTimeout = (work, ms) => wait(work, /release|show/.test(work) ? ms / 100 : ms);
})(setTimeout)"""
SLIDES = """count => new Promise(resolve => {
    let last;
    const watcher = new MutationObserver(() => {
        const now = document.querySelector(".slide.current");
        if (now !== last && (last = now) && --count < 0) resolve(watcher.disconnect());
    });
    watcher.observe(document.body, { subtree: true, attributeFilter: ["class"] });
})"""


def main() -> None:
    with scratch() as folder, sync_playwright() as playwright:
        write_delivery(folder / "disk", 1, 12, scanned_page())
        shuying(home := folder / "home", "load", folder / "disk")
        with open_library(home) as library:
            key = curating.create(library, "", described := curating.Description("山水"))
            for number in range(1, 11):
                curating.add_stop(library, "", key, Stop(item_id=f"{BATCH}_001", at=f"T{number:05}_00", caption="山水"))
            curating.save(library, "", key, described, {}, "publish")
        page = chromium.launch(playwright).new_page(viewport={"width": 1920, "height": 1080}, has_touch=True)
        protocol = page.context.new_cdp_session(page)
        protocol.send("Performance.enable")
        with serving(home) as server:
            for motion in ("reduce", "no-preference"):
                page.emulate_media(reduced_motion=motion)
                page.goto(f"http://{chromium.HOST}:{server.port}/kiosk/")
                protocol.send("Emulation.setCPUThrottlingRate", {"rate": 6})
                gaps = sorted(page.evaluate(FRAMES))
                print(
                    f"{motion}: frames of {statistics.mean(gaps):.1f} ms, 95% within {gaps[len(gaps) * 95 // 100]:.0f}"
                )
                protocol.send("Emulation.setCPUThrottlingRate", {"rate": 1})
            page.evaluate(f"{HURRY}, 0")
            for count in (100, 500):
                page.evaluate(SLIDES, count)
                report(f"after {count} more slides", page, protocol)


if __name__ == "__main__":
    main()
