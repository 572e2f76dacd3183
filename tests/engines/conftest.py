"""The same product in other browsers than the newest Chromium. They run when this folder is named to pytest."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.browser.conftest import demo_home, server  # noqa: F401
from tests.engines.launching import is_installed, launch
from tests.support import wait_until

AT_THE_FLOOR = ["chromium-83", "firefox-78", "firefox-esr", "webkit"]


@pytest.fixture(scope="session", autouse=True)
def silent_loudspeaker():
    """With no sound device, Firefox plays a film but fails on sound alone."""
    if not shutil.which("pulseaudio"):
        yield
        return
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        door = f"module-native-protocol-unix socket={folder}/sound auth-anonymous=1"
        command = ["pulseaudio", "-n", "--exit-idle-time=-1", "--disable-shm", "-L", "module-null-sink", "-L", door]
        own = {"PATH": os.environ["PATH"], "HOME": folder, "XDG_RUNTIME_DIR": folder}
        with subprocess.Popen(command, env=own, stderr=subprocess.DEVNULL) as process:
            try:
                wait_until(Path(folder, "sound").exists)
                patch.setenv("PULSE_SERVER", f"unix:{folder}/sound")
                yield
            finally:
                process.terminate()


def started(name, port):
    if not is_installed(name):
        pytest.skip(f"{name} is not installed: see docs/development.md")
    return launch(name, port)


def checked(browser):
    """Yields the browser to a test, which fails if a script did, and so left its last page plain."""
    yield browser
    plain = browser.evaluate("document.documentElement.getAttribute('data-plain')")
    browser.forget()
    assert plain is None


@pytest.fixture(scope="module", params=AT_THE_FLOOR)
def any_engine(request, server):  # noqa: F811
    with started(request.param, server.port) as browser:
        yield browser


@pytest.fixture(scope="module")
def oldest_chromium(server):  # noqa: F811
    with started("chromium-83", server.port) as browser:
        yield browser


@pytest.fixture
def browser(any_engine):
    yield from checked(any_engine)


@pytest.fixture
def touchscreen(oldest_chromium):
    yield from checked(oldest_chromium)
