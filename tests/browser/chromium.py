"""Starts a headless Chromium that renders WebGL in software, and signs in with it."""

import shutil
from contextlib import contextmanager
from urllib.parse import urlencode

from playwright.sync_api import sync_playwright

FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 120_000  # only bounds a test that has already failed

RED_SHARE = """async ([bytes, [x, y], reach]) => {
    const picture = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const pen = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
    pen.drawImage(picture, 0, 0);
    const { data } = pen.getImageData(x - reach, y - reach, 2 * reach, 2 * reach);
    let red = 0;
    for (let i = 0; i < data.length; i += 4) red += data[i] > 1.7 * data[i + 1] + 20;
    return red / (2 * reach) ** 2;
}"""


@contextmanager
def chromium():
    """The one on PATH, or else Playwright's own."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def sign_in(page, stack, role, quality, view=""):
    joint = "&" if "?" in view else "?"
    target = urlencode({"next": f"/twins/demo{view}{joint}quality={quality}"})
    page.goto(f"{stack.sign_in_link(role)}&{target}")
    page.locator(".health.live").wait_for()


def scene(page, frames=1):
    """What the scene holds once it has drawn this many more frames."""
    page.wait_for_function("() => window.beamtwinScene")
    drawn = page.evaluate("() => beamtwinScene().frames")
    page.wait_for_function("wanted => beamtwinScene().frames >= wanted", arg=drawn + frames)
    return page.evaluate("() => beamtwinScene()")


def red_share(page, point, reach_px):
    """The share of the pixels near a point of a screenshot that are red."""
    return page.evaluate(RED_SHARE, [list(page.screenshot(type="jpeg")), point, reach_px])


def loaded_bytes(page):
    """The size of each answer that the page has had over HTTP, as it was sent."""
    entries = page.evaluate(
        """() => ["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
            .map(({ name, encodedBodySize }) => [new URL(name).pathname, encodedBodySize])"""
    )
    return dict(entries)
