"""A headless Chromium of any age with a touchscreen, driven over the DevTools protocol through a pipe."""

import base64
import contextlib
import itertools
import json
import os
import socket
import subprocess
import time

from tests.browser.chromium import ARGUMENTS, HOST
from tests.engines.browser import REST_SECONDS, Browser, ScriptError
from tests.services import AS_ROOT

_KEY_CODES = {"Tab": 9, "Escape": 27, "ArrowLeft": 37, "ArrowRight": 39}
_TOUCHES = {"down": "touchStart", "move": "touchMove", "up": "touchEnd"}


class DevTools(Browser):
    host = HOST
    hand_time = 0

    def __init__(self, pipe):
        self.pipe, self.unread, self.numbers, self.session = pipe, b"", itertools.count(1), {}
        target = self.send("Target.createTarget", url="about:blank")
        self.session = self.send("Target.attachToTarget", **target, flatten=True)
        self.send("Emulation.setTouchEmulationEnabled", enabled=True, maxTouchPoints=10)

    def post(self, method, **parameters):
        number = next(self.numbers)
        request = {"id": number, "method": method, "params": parameters, **self.session}
        self.pipe.sendall(json.dumps(request).encode() + b"\0")
        return number

    def send(self, method, **parameters):
        number = self.post(method, **parameters)
        while (reply := self._receive()).get("id") != number:
            pass
        if "error" in reply:
            raise ScriptError(reply["error"])
        return reply["result"]

    def _receive(self):
        while b"\0" not in self.unread:
            data = self.pipe.recv(1 << 20)
            assert data, "the browser has ended"
            self.unread += data
        message, _, self.unread = self.unread.partition(b"\0")
        return json.loads(message)

    def goto(self, url):
        self.evaluate("window.leaving = true")
        self.send("Page.navigate", url=url)
        self.until("!window.leaving")

    @contextlib.contextmanager
    def running_first(self, script):
        """Pages that are opened in the block run the script before their own."""
        self.send("Page.enable")
        added = self.send("Page.addScriptToEvaluateOnNewDocument", source=script)
        try:
            yield
        finally:
            self.send("Page.removeScriptToEvaluateOnNewDocument", **added)

    def evaluate(self, script):
        reply = self.send("Runtime.evaluate", expression=script, returnByValue=True)
        if "exceptionDetails" in reply:
            raise ScriptError(reply["result"].get("description"))
        return reply["result"].get("value")

    def resize(self, width, height):
        size = {"width": width, "height": height, "screenWidth": width, "screenHeight": height}
        self.send("Emulation.setDeviceMetricsOverride", **size, deviceScaleFactor=1, mobile=False)

    def pointer(self, steps):
        for phase, point in steps:
            if phase == "rest":
                self.hand_time += REST_SECONDS
            else:
                self.send("Input.dispatchTouchEvent", **self._touch(phase, point))

    def _touch(self, phase, point):
        """With a stated time, so that a busy machine does not slow the finger."""
        self.hand_time = max(self.hand_time + 1 / 60, time.time() if phase == "down" else 0)
        points = [] if phase == "up" else [{"x": point[0], "y": point[1]}]
        return {"type": _TOUCHES[phase], "touchPoints": points, "timestamp": self.hand_time}

    def tap_at(self, point):
        """Lifted without waiting, or on a busy machine it would become a long press."""
        self.post("Input.dispatchTouchEvent", **self._touch("down", point))
        self.pointer([("up", point)])

    def press_key(self, key):
        for phase in ("rawKeyDown", "keyUp"):
            self.send("Input.dispatchKeyEvent", type=phase, key=key, windowsVirtualKeyCode=_KEY_CODES[key])

    def screenshot(self):
        return base64.b64decode(self.send("Page.captureScreenshot")["data"])


@contextlib.contextmanager
def chromium(program, profile):
    ours, theirs = socket.socketpair()
    ours.settimeout(60)
    flags = ["--headless", "--no-zygote" * AS_ROOT, "--no-sandbox" * AS_ROOT, "--disable-gpu", "--hide-scrollbars"]
    flags += ["--remote-debugging-pipe", f"--user-data-dir={profile}", *ARGUMENTS]
    # Chromium reads commands from descriptor 3, and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4<&0', "sh", os.fspath(program), *filter(None, flags)]
    with ours, theirs, subprocess.Popen(command, stdin=theirs, stderr=subprocess.DEVNULL) as process:
        theirs.close()
        try:
            yield DevTools(ours)
        finally:
            process.terminate()
