"""A kiosk at 1080p: heap, nodes and listeners over 2,000 page turns and 100 visits, and a turn's frame times."""

import statistics

from playwright.sync_api import CDPSession, Page, sync_playwright

from benchmarks.common import BATCH, scanned_page, scratch, write_delivery
from tests.browser import chromium
from tests.support import serving, shuying

# Each turn is animated and drawn. The clock runs `speed` times fast, so that 2,000 of them take minutes.
TURN = """async ([count, speed]) => {
    const [ask, now] = [window.requestAnimationFrame.bind(window), performance.now.bind(performance)];
    const [gaps, start] = [[], now()];
    let last = null;
    performance.now = () => start + (now() - start) * speed;
    window.requestAnimationFrame = callback => ask(time => {
        if (last) gaps.push(time - last);
        last = time;
        callback(start + (time - start) * speed);
    });
    for (let turn = 0; turn < count; turn++) {
        window.turns = (window.turns ?? 0) + 1;
        last = null;
        const key = Math.floor(turns / 50) % 2 ? "ArrowLeft" : "ArrowRight";
        document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
        while (document.querySelector(".turning")) await new Promise(resolve => setTimeout(resolve, 2));
        if (speed === 1) await new Promise(resolve => setTimeout(resolve, 300));
    }
    window.requestAnimationFrame = ask;
    delete performance.now;
    return speed === 1 ? gaps : [];
}"""


def report(label: str, page: Page, protocol: CDPSession) -> None:
    page.wait_for_timeout(700)
    for _ in range(2):
        protocol.send("HeapProfiler.collectGarbage")
    found = {metric["name"]: metric["value"] for metric in protocol.send("Performance.getMetrics")["metrics"]}
    print(
        f"{label}: heap {found['JSHeapUsedSize'] / 1e6:.2f} MB, {found['Nodes']:.0f} nodes, "
        f"{found['JSEventListeners']:.0f} listeners",
        flush=True,
    )


def visit(page: Page) -> None:
    """From rest to a book, a turn, and back to rest as the idle timer would go."""
    for selector in (".rest .primary", ".card a", ".item-head .primary:not([hidden])"):
        with page.expect_event("load"):
            page.locator(selector).first.dispatch_event("click")
    page.evaluate(TURN, [1, 30])
    page.evaluate("document.querySelector('[data-kiosk=home]').href = '/kiosk/'")
    with page.expect_event("load"):
        page.locator("[data-kiosk=home]").dispatch_event("click")


def main() -> None:
    with scratch() as folder, sync_playwright() as playwright:
        write_delivery(folder / "disk", 1, 120, scanned_page((1535, 2173), ratio=35))
        for command in (("load", folder / "disk"), ("warm",)):
            shuying(folder / "home", *command)
        page = chromium.launch(playwright).new_page(viewport={"width": 1920, "height": 1080}, has_touch=True)
        protocol = page.context.new_cdp_session(page)
        protocol.send("Performance.enable")
        with serving(folder / "home") as server:
            page.goto(f"http://{chromium.HOST}:{server.port}/kiosk/books/{BATCH}_001/read/T00010_00")
            page.wait_for_timeout(1000)
            gaps = sorted(page.evaluate(TURN, [10, 1]))
            print(
                f"frames of a turn: median {statistics.median(gaps):.1f} ms, 95th percentile "
                f"{gaps[len(gaps) * 95 // 100]:.1f} ms"
            )
            done = 10
            for total in (200, 1100, 2000):
                page.evaluate(TURN, [total - done, 30])
                report(f"after {(done := total)} turns", page, protocol)
            page.goto(f"http://{chromium.HOST}:{server.port}/kiosk/")
            for number in range(1, 101):
                visit(page)
                if number in (10, 50, 100):
                    report(f"after {number} visits", page, protocol)


if __name__ == "__main__":
    main()
