"""Finds and starts the browser for tests and benchmarks. Run as a module, it fails if there is none."""

import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

# Not localhost to the browser, so pages run as on a library's own plain-HTTP network. Nothing else resolves.
HOST = "library.test"
ARGUMENTS = [
    f"--host-resolver-rules=MAP {HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
]


def find(playwright):
    names = [os.environ.get("SHUYING_TEST_BROWSER"), "chromium", "chromium-browser", "google-chrome", "msedge"]
    found = next(filter(None, map(shutil.which, filter(None, names))), playwright.chromium.executable_path)
    return found if Path(found).exists() else None


def launch(playwright, *arguments):
    return playwright.chromium.launch(executable_path=find(playwright), args=[*ARGUMENTS, *arguments])


if __name__ == "__main__":
    with sync_playwright() as started:
        sys.exit(0 if find(started) else 1)
