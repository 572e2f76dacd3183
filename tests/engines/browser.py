"""A person at a browser that Playwright cannot drive. Each driver supplies the few commands that this is built on."""

import json
import time

from tests.support import wait_until

_ONCE_LOADED = "document.readyState === 'complete' && (value => value instanceof Node || value)(%s)"
_MIDDLE_OF = """(() => {
    const found = [...document.querySelectorAll(%s)].find(e => e.offsetWidth && e.textContent.includes(%s));
    if (!found) return null;
    found.scrollIntoView({block: "nearest", inline: "nearest"});
    const box = found.getBoundingClientRect();
    const [x, y] = [Math.round(box.left + box.width / 2), Math.round(box.top + box.height / 2)];
    return found.contains(document.elementFromPoint(x, y)) && [x, y];
})()"""
_COUNT_FRAMES = """(() => {
    const waiting = (window.framesAwaited = { left: 2 });
    const count = () => --waiting.left && requestAnimationFrame(count);
    requestAnimationFrame(count);
})()"""
_POLL_SECONDS = 0.05
# A first page waits for the decoders to start and draw its covers, and they give way to everything else.
_PATIENCE_SECONDS = 120
REST_SECONDS = 0.2


class ScriptError(Exception):
    """A script could not be run, as happens between one page and the next."""


class Browser:
    """A driver has `goto`, `evaluate`, `resize`, `pointer`, `press_key` and `screenshot`, and a `host`.

    The steps of `pointer` are `down`, `move`, `up`, and `rest`, after which a release has no speed.
    """

    port = None

    def open(self, path, size=(1366, 768)):
        self.goto("about:blank")
        self.resize(*size)
        self.goto(f"http://{self.host}:{self.port}{path}")
        return self

    def until(self, script, seconds=_PATIENCE_SECONDS):
        """The first true value that a script has in a loaded page."""
        deadline, value = time.monotonic() + seconds, None
        while time.monotonic() < deadline:
            try:
                if value := self.evaluate(_ONCE_LOADED % script):
                    return value
            except ScriptError as error:
                value = error
            time.sleep(_POLL_SECONDS)
        raise AssertionError(f"never true: {script} was {value!r} at {self.evaluate('location.href')}")

    def wait_for_frame(self):
        """Input is delivered at one frame, and what it changes is drawn at the next. Another page will do too."""
        self.until(f"{_COUNT_FRAMES} || true")
        self.until("!(window.framesAwaited && framesAwaited.left)")

    def forget(self):
        """Clears what pages have stored, from one without scripts: a video that plays on would store its place anew."""
        self.goto(f"http://{self.host}:{self.port}/robots.txt")
        self.evaluate("[localStorage.clear(), sessionStorage.clear()]")

    def until_text(self, selector, text):
        """Waits until something that shows and matches the selector holds the text."""
        matches = f"[...document.querySelectorAll({json.dumps(selector)})]"
        self.until(f"{matches}.some(e => e.offsetHeight && e.innerText.includes({json.dumps(text)}))")

    def shows(self, selector):
        return self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].some(e => e.getClientRects().length)"
        )

    def box(self, selector):
        return self.until(f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()")

    def tap(self, selector, text=""):
        """Real input, on the first match that holds the text, once nothing covers it and it has stopped moving."""
        middle = _MIDDLE_OF % (json.dumps(selector), json.dumps(text))

        def resting_place():
            before = self.until(middle)
            self.wait_for_frame()
            return self.until(middle) == before and before

        self.tap_at(wait_until(resting_place))
        self.wait_for_frame()

    def follow(self, selector, text=""):
        """Taps what leads to another page, and waits for that. A kiosk stays on the old one while it fetches it."""
        self.until("window.leaving = true")
        self.tap(selector, text)
        self.until("!window.leaving")

    def tap_at(self, point):
        self.pointer([("down", point), ("up", point)])

    def drag(self, start, end, release=True):
        path = [[round(a + (b - a) * step / 8) for a, b in zip(start, end, strict=True)] for step in range(9)]
        self.pointer([("down", path[0]), *(("move", point) for point in path[1:])])
        if release:
            self.pointer([("rest", path[-1]), ("up", path[-1])])
        self.wait_for_frame()

    def open_pages(self):
        """From left to right, once the book lies still."""
        return self.until(
            "!document.querySelector('.turning, .page.loading') && document.querySelector('.page') && "
            "[...document.querySelectorAll('.page')].sort((a, b) => a.offsetLeft - b.offsetLeft)"
            ".map(page => page.dataset.page || null)"
        )

    def expect_page(self, name):
        self.until(f"location.pathname.endsWith('/read/{name}')")
        assert name in self.open_pages()

    def on_book(self, across, down=0.7):
        self.open_pages()
        boxes = self.evaluate("[...document.querySelectorAll('.page')].map(p => p.getBoundingClientRect().toJSON())")
        left, right = min(box["left"] for box in boxes), max(box["right"] for box in boxes)
        return round(left + (right - left) * across), round(boxes[0]["top"] + boxes[0]["height"] * down)
