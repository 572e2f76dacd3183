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
_UNWANTED_FEATURES = [
    # Each new profile would draw Chromium's own toolbar and menus as web pages, and start a renderer to spare.
    "InitialWebUI", "PreloadTopChromeWebUI", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "WebUIOmniboxPopup",
    "WebUIReloadButton", "SpareRendererForSitePerProcess",
    # This list replaces Playwright's, so it repeats that.
    "AimEnabled", "AvoidCorsURLLoaderRestartOnRedirect", "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose", "HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades", "LensOverlay", "MediaRouter",
    "NetworkTimeServiceQuerying", "OptimizationHints", "PaintHolding", "PreconnectToSearch",
    "SuppressFullscreenFromUnfocusedView", "TcpPortRandomizationWin", "ThirdPartyStoragePartitioning",
    "msEdgeUpdateLaunchServicesPreferredVersion", "msForceBrowserSignIn",
]  # fmt: skip
# For tests, which need many profiles. A graphics card that is only imitated is slower than none.
FRUGAL = [
    f"--disable-features={','.join(_UNWANTED_FEATURES)}",
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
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
