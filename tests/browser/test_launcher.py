import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import urllib.request

import pytest

from tests.services import free_port
from tests.support import serving, wait_until
from tests.wording import ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("chromium")), reason="needs Xvfb and Chromium"),
]


def open_address(port):
    def kiosks():
        with contextlib.suppress(OSError), urllib.request.urlopen(f"http://127.0.0.1:{port}/json") as reply:
            return [page["url"] for page in json.load(reply) if page["title"] == "书影"]

    return wait_until(kiosks)[0]


def test_the_launcher_waits_for_the_server_and_brings_a_killed_browser_back(tmp_path):
    port, debugging = free_port(), free_port()
    display = subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24"], stdout=subprocess.PIPE, text=True
    )
    variables = {
        "DISPLAY": f":{display.stdout.readline().strip()}",
        "HOME": str(tmp_path),
        "SHUYING_BROWSER": "chromium",
        "SHUYING_BROWSER_FLAGS": f"--remote-debugging-port={debugging} --proxy-server=127.0.0.1:{free_port()}",
    }
    launcher = subprocess.Popen(
        [ROOT / "kiosk/linux/shuying-kiosk", f"http://127.0.0.1:{port}/", "一楼", "55"],
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )
    started = (int(found[1]) for line in launcher.stdout if (found := re.search(r"as process (\d+)", line)))
    try:
        assert "Waiting" in launcher.stdout.readline()
        with serving(tmp_path / "home", "serve", "--port", port):
            first = next(started)
            assert (
                open_address(debugging).lower() == f"http://127.0.0.1:{port}/kiosk/?screen=%e4%b8%80%e6%a5%bc&inches=55"
            )
            (trace := tmp_path / "shuying-kiosk-profile" / "trace").touch()
            os.kill(first, signal.SIGKILL)
            assert next(started) != first
            assert "/kiosk/" in open_address(debugging)
            assert not trace.exists()
    finally:
        for process in (launcher, display):
            process.terminate()
            process.wait(30)


def test_the_installer_writes_autostart_and_a_policy_for_this_site_only(tmp_path):
    install = [ROOT / "kiosk/linux/install.sh", "http://192.0.2.1:8000/", "east lobby"]
    subprocess.run(install, env=os.environ | {"DESTDIR": str(tmp_path)}, check=True)
    policy = json.loads((tmp_path / "etc/chromium/policies/managed/shuying.json").read_text())
    assert policy["URLAllowlist"] == policy["URLWhitelist"] == ["http://192.0.2.1:8000"]
    assert policy["URLBlocklist"] == policy["URLBlacklist"]
    assert {"*", "chrome://*", "edge://*", "file://*", "http://192.0.2.1:8000/staff"} < set(policy["URLBlocklist"])
    assert '"http://192.0.2.1:8000" "east lobby"' in (tmp_path / "etc/xdg/autostart/shuying-kiosk.desktop").read_text()
