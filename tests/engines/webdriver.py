"""Firefox and WebKitGTK with a mouse. Both take WebDriver's commands: Firefox over Marionette, WebKit over HTTP."""

import base64
import contextlib
import itertools
import json
import os
import signal
import socket
import subprocess
import urllib.error
import urllib.request

from tests.browser.chromium import HOST
from tests.engines.browser import REST_SECONDS, Browser, ScriptError
from tests.services import free_port
from tests.support import wait_until

_KEYS = {"Tab": "\ue004", "Escape": "\ue00c", "ArrowLeft": "\ue012", "ArrowRight": "\ue014"}
_BUTTON = {"down": "pointerDown", "up": "pointerUp"}


class WebDriver(Browser):
    def goto(self, url):
        self.send("Navigate", url=url)

    def evaluate(self, script):
        # As text, because Firefox's drivers differ in how they hand back objects.
        wrapped = f"return JSON.stringify({script});"
        return json.loads(self.send("ExecuteScript", script=wrapped, args=[]) or "null")

    def resize(self, width, height):
        if self.evaluate("[innerWidth, innerHeight]") != [width, height]:
            outer = self.send("SetWindowRect", width=width, height=height)
            # The window has its new size before the page in it does.
            self.until(f"outerWidth === {outer['width']} && innerHeight <= {height}")
            self.wait_for_frame()
            across, down = self.evaluate("[innerWidth, innerHeight]")
            self.send("SetWindowRect", width=outer["width"] + width - across, height=outer["height"] + height - down)
            self.until(f"innerWidth === {width} && innerHeight === {height}")

    def pointer(self, steps):
        actions = []
        for phase, (x, y) in steps:
            if phase == "rest":
                # WebDriver's events cannot be given times, so the hand really rests.
                actions.append({"type": "pause", "duration": round(REST_SECONDS * 1000)})
                continue
            actions.append({"type": "pointerMove", "x": x, "y": y, "duration": 0, "origin": "viewport"})
            if phase in _BUTTON:
                actions.append({"type": _BUTTON[phase], "button": 0})
        mouse = {"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}, "actions": actions}
        self.send("PerformActions", actions=[mouse])

    def press_key(self, key):
        actions = [{"type": phase, "value": _KEYS[key]} for phase in ("keyDown", "keyUp")]
        self.send("PerformActions", actions=[{"type": "key", "id": "keyboard", "actions": actions}])

    def screenshot(self):
        return base64.b64decode(self.send("TakeScreenshot", full=False))


class Marionette(WebDriver):
    host = HOST

    def __init__(self, connection):
        self.stream, self.numbers = connection.makefile("rwb"), itertools.count(1)
        self._receive()
        self.send("NewSession")

    def send(self, command, **parameters):
        request = json.dumps([0, next(self.numbers), f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(request), request))
        self.stream.flush()
        _, _, error, result = self._receive()
        if error:
            raise ScriptError(error["message"])
        return result and result.get("value", result)

    def _receive(self):
        digits = b"".join(itertools.takewhile(bytes.isdigit, iter(lambda: self.stream.read(1), b"")))
        assert digits, "the browser has ended"
        return json.loads(self.stream.read(int(digits)))


class WebKit(WebDriver):
    host = "127.0.0.1"

    def __init__(self, port):
        self.address = f"http://127.0.0.1:{port}/session"
        self.address += "/" + self.request("POST", "", {"capabilities": {}})["sessionId"]

    def send(self, command, **parameters):
        if command == "TakeScreenshot":
            return self.request("GET", "/screenshot")
        paths = {
            "Navigate": "/url",
            "ExecuteScript": "/execute/sync",
            "SetWindowRect": "/window/rect",
            "PerformActions": "/actions",
        }
        return self.request("POST", paths[command], parameters)

    def request(self, method, path, body=None):
        request = urllib.request.Request(self.address + path, body and json.dumps(body).encode(), method=method)
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as reply:
                return json.load(reply)["value"]
        except urllib.error.HTTPError as error:
            raise ScriptError(error.read().decode()) from None


def _connect(port):
    with contextlib.suppress(ConnectionRefusedError):
        return socket.create_connection(("127.0.0.1", port), timeout=60)


@contextlib.contextmanager
def _running(command, **options):
    """Ends its children too: the old Firefox is started by a script, and would outlive that."""
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "start_new_session": True, **options}
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGTERM)


@contextlib.contextmanager
def firefox(program, profile, libraries=None):
    port, nowhere = free_port(), free_port()
    # Whatever Firefox asks of its makers goes to a proxy that is not there.
    preferences = {
        "marionette.port": port,
        "network.dns.localDomains": HOST,
        "network.dns.disablePrefetch": True,
        "network.connectivity-service.enabled": False,
        "network.proxy.type": 1,
        "network.proxy.http": "127.0.0.1",
        "network.proxy.http_port": nowhere,
        "network.proxy.ssl": "127.0.0.1",
        "network.proxy.ssl_port": nowhere,
        "network.proxy.no_proxies_on": HOST,
        "network.proxy.failover_direct": False,
        "network.proxy.allow_bypass": False,
    }
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    (profile / "user.js").write_text("".join(lines))
    variables = {"HOME": str(profile), "MOZ_HEADLESS_WIDTH": "2200", "MOZ_HEADLESS_HEIGHT": "2200"}
    if libraries:
        # An old Firefox's sandbox does not know the system calls of today's C library.
        variables |= {"LD_LIBRARY_PATH": str(libraries), "MOZ_DISABLE_CONTENT_SANDBOX": "1"}
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with _running(command, env=os.environ | variables), wait_until(lambda: _connect(port)) as connection:
        yield Marionette(connection)


@contextlib.contextmanager
def webkit(program, profile):
    port = free_port()
    with _running(["Xvfb", "-displayfd", "1", "-screen", "0", "2200x2200x24"], stdout=subprocess.PIPE) as screen:
        variables = {"HOME": str(profile), "DISPLAY": f":{int(screen.stdout.readline())}"}
        with _running([program, f"--port={port}"], env=os.environ | variables):
            wait_until(lambda: _connect(port)).close()
            browser = WebKit(port)
            try:
                yield browser
            finally:
                browser.request("DELETE", "")
