"""A person at a browser: a mouse on a desktop, and real touch events on anything else.

Each action waits for the page that it acts on, and returns once the page has heard it.
"""

import contextlib
import time

from playwright.sync_api import Error, expect

from tests.browser import accessibility

DESKTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True, "device_scale_factor": 2}
# For a job of the worker's.
JOB_SECONDS = 120
expect.set_options(timeout=15_000)

_FRAME = 1 / 60
_MOUSE = {"Start": "mousePressed", "Move": "mouseMoved", "End": "mouseReleased"}
# The browser's own frames are kept, since a test's clock replaces them.
_WATCHERS = """(() => {
    const [frame, decode] = [requestAnimationFrame.bind(window), HTMLImageElement.prototype.decode];
    window.nextFrame = () => new Promise(frame);
    window.decoded = [];
    HTMLImageElement.prototype.decode = function () {
        return decode.call(this).finally(() => decoded.push(this.src));
    };
    addEventListener("click", () => (window.awaitsClick = false), true);
})()"""


def _located(message):
    return f"{message.text} at {message.location['url']}"


class Visitor:
    def __init__(self, page, touch):
        self.page, self.touch, self.errors = page, touch, []
        self.protocol = page.context.new_cdp_session(page)
        self.at, self.hand_time = None, 0
        page.context.add_init_script(_WATCHERS)
        page.on("console", lambda message: message.type == "error" and self.errors.append(_located(message)))
        page.on("pageerror", lambda error: self.errors.append(error.stack))

    def until(self, script, seconds=20):
        """A script's first true value. Playwright's own polling needs eval, which the content policy forbids."""
        deadline, pause_ms = time.monotonic() + seconds, 10
        while True:
            try:
                if value := self.page.evaluate(script):
                    return value
            except Error as error:
                if "context was destroyed" not in str(error):
                    raise
            assert time.monotonic() < deadline, f"never true: {script} at {self.page.url}"
            self.page.wait_for_timeout(pause_ms)
            pause_ms = min(pause_ms * 1.3, 200)

    def wait_for_page(self):
        """A page shows before its styles and scripts have come, and until then its buttons do nothing."""
        self.until("document.readyState === 'complete'")

    def wait_for_job(self):
        """A page that follows a job loads itself again at each change of its state."""
        self.until("document.readyState === 'complete' && !document.querySelector('[data-progress]')", JOB_SECONDS)

    def wait_for_frame(self):
        """Input is delivered at one frame, and what it changes is drawn at the next."""
        self.until("!window.nextFrame || nextFrame().then(nextFrame)")

    def wait_for_pictures(self, *names):
        """Also of pages that the reader only holds ready."""
        self.until(f"{list(names)}.every(name => decoded.some(address => address.includes(name)))")

    @contextlib.contextmanager
    def leaving(self):
        """Waits after the block until another page has loaded. A kiosk stays on the old one while it fetches that."""
        self.page.evaluate("window.isLeft = true")
        yield
        self.until("!window.isLeft && document.readyState === 'complete'")

    def leave(self):
        """Drops its connections too, which a server that is stopping would wait for."""
        self.page.context.close()

    def _stamp(self, phase, after):
        """Input has stated times, so that a busy machine does not slow the hand."""
        is_new = phase == "Start" and after is None
        self.hand_time = max(self.hand_time + _FRAME, time.time()) if is_new else self.hand_time + (after or _FRAME)
        return self.hand_time

    def fingers(self, phase, *points, after=None, first=0):
        touches = [{"x": x, "y": y, "id": number} for number, (x, y) in enumerate(points, first)]
        event = {"type": f"touch{phase}", "touchPoints": touches, "timestamp": self._stamp(phase, after)}
        self.protocol.send("Input.dispatchTouchEvent", event)

    def _point(self, phase, point, after=None, clicks=1):
        self.at = point
        if self.touch:
            return self.fingers(phase, *([] if phase == "End" else [point]), after=after)
        event = {"type": _MOUSE[phase], "x": point[0], "y": point[1], "timestamp": self._stamp(phase, after)}
        buttons = {"button": "left", "buttons": int(phase != "End"), "clickCount": 0 if phase == "Move" else clicks}
        self.protocol.send("Input.dispatchMouseEvent", event | buttons)

    def press(self, point):
        if not self.touch:
            self.page.mouse.move(*point)
        self._point("Start", point)

    def _slide(self, end, steps):
        start = self.at
        for step in range(1, steps + 1):
            self._point("Move", [a + (b - a) * step / steps for a, b in zip(start, end, strict=True)])

    def move(self, point, steps=8):
        self._slide(point, steps)
        self.wait_for_frame()

    def release(self):
        """As after a pause, so that only the position counts."""
        self._point("End", self.at, after=0.2)
        self.wait_for_frame()

    def drag(self, start, end):
        self.press(start)
        self.move(end)
        self.release()

    def flick(self, start, end):
        self.press(start)
        self._slide(end, 3)
        self._point("End", end)
        self.wait_for_frame()

    def tap(self, point):
        self.page.touchscreen.tap(*point) if self.touch else self.page.mouse.click(*point)
        self.wait_for_frame()

    def double_tap(self, point):
        for clicks, after in ((1, None), (2, 0.11)):
            self._point("Start", point, after, clicks)
            self._point("End", point, 0.04, clicks)
        self.wait_for_frame()

    def pinch(self, centre, start, end):
        spans = [start + (end - start) * step / 6 for step in range(7)]
        for phase, span in zip(["Start", *["Move"] * 6], spans, strict=True):
            self.fingers(phase, (centre[0] - span, centre[1]), (centre[0] + span, centre[1]))
        self.fingers("End")
        self.wait_for_frame()

    def _ready(self, control, role):
        """In this order, since the control may be on a page that has yet to come."""
        if isinstance(control, str):
            control = self.page.get_by_role(role, name=control, exact=True)
        control.wait_for()
        self.wait_for_page()
        # Faded bars take no press until something has woken them.
        self.page.evaluate("document.querySelector('.resting') && document.dispatchEvent(new Event('focusin'))")
        return control

    def choose(self, control, role="button"):
        """Uses a control that stays on this page. `control` is a name or a locator."""
        control = self._ready(control, role)
        if not self.touch:
            return control.click()
        # The browser makes a click of a tap only after the tap has been answered.
        self.page.evaluate("window.awaitsClick = true")
        control.tap()
        self.until("!window.awaitsClick")

    def follow(self, control, role="link"):
        """Uses a control that leads to another page, and waits for that."""
        control = self._ready(control, role)
        with self.leaving():
            control.tap() if self.touch else control.click()

    def sign_in(self, name, password):
        self.page.get_by_label("账号").fill(name)
        self.page.get_by_label("密码").fill(password)
        self.follow("登录", "button")

    def on_book(self, across, down=0.7):
        """A point of the open book, as shares of its width and height."""
        boxes = self._once_still("pages.map(page => page.getBoundingClientRect().toJSON())")
        left, right = min(box["x"] for box in boxes), max(box["x"] + box["width"] for box in boxes)
        return left + (right - left) * across, boxes[0]["y"] + boxes[0]["height"] * down

    def open_pages(self):
        """From left to right, once the book lies still. A blank side is None."""
        return self._once_still("pages.sort((a, b) => a.offsetLeft - b.offsetLeft).map(p => p.dataset.page ?? null)")

    def _once_still(self, script):
        return self.until(f"""(() => {{
            const pages = [...document.querySelectorAll(".page")];
            return pages.length && !document.querySelector(".turning, .page.loading") && {script};
        }})()""")

    def expect_page(self, name):
        self.until(f"location.href.endsWith('/read/{name}')")
        assert name in self.open_pages()

    def expect_accessible(self):
        self.wait_for_job()
        self.until("!document.querySelector('.turning, .page.loading')")
        results = accessibility.judge(self.page, self.protocol)
        assert results.violations_count == 0, results.generate_report()


def stop_clock(page):
    """Timers that are set from now on, here or on later pages, run only when `page.clock` is moved."""
    page.clock.pause_at(time.time() + 60)
