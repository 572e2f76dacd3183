"""Judges a page with axe-core."""

from axe_playwright_python.base import AXE_SCRIPT, AxeResults

# Describing the elements that pass, and handing them over, takes longer than judging them.
_RUN = """axe.run({ rules: { "target-size": { enabled: true } }, resultTypes: ["violations"] })
    .then(({ violations }) => ({ violations }))"""
# Contrast cannot be judged half way through a fade.
_STOP_FADING = """() => {
    const still = new CSSStyleSheet();
    still.replaceSync("* { transition: none !important } .fading { opacity: 1 !important }");
    document.adoptedStyleSheets = [still];
}"""


def judge(page, protocol):
    page.evaluate(_STOP_FADING)
    if not page.evaluate("Boolean(window.axe)"):
        protocol.send("Runtime.evaluate", {"expression": AXE_SCRIPT})
    return AxeResults(page.evaluate(_RUN))
