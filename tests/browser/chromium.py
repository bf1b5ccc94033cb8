"""Starts a headless Chromium that renders WebGL in software, and signs in with it."""

import shutil
from contextlib import contextmanager
from urllib.parse import urlencode

from playwright.sync_api import sync_playwright

from tests.support.stack import eventually

FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# Without these, every 2D page too is painted through the emulated graphics card.
LEAN_FLAGS = ["--disable-gpu-compositing", "--disable-gpu-rasterization"]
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
def chromium(*, lean=False):
    """The one on PATH, or else Playwright's own. A `lean` one is for tests, not for measuring."""
    names = ["chromium", "chromium-browser", "chromium-headless-shell"]
    path = next(filter(None, map(shutil.which, names[::-1] if lean else names)), None)
    flags = FLAGS + LEAN_FLAGS if lean else FLAGS
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=flags)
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


@contextmanager
def painting(page, what):
    """Lets a test's page fill in the pixels of its "scene", or of its "cameras"."""
    page.evaluate("what => { window.painting = what }", what)
    yield
    page.evaluate("() => { window.painting = null }")


def red_share(page, locate, reach_px):
    """The share of a screenshot's pixels that are red, near where `locate` points in the scene."""
    with painting(page, "scene"):
        point, picture = locate(scene(page)), page.screenshot(type="jpeg")
    return page.evaluate(RED_SHARE, [list(picture), point, reach_px])


def camera_picture(camera, measure):
    """What a script measures on the canvas of a camera call-up, in a picture taken from now on."""
    canvas = camera.locator("canvas[data-pictures]")
    with painting(camera.page, "cameras"):
        under_way = int(canvas.get_attribute("data-pictures")) + 1
        eventually(lambda: int(canvas.get_attribute("data-pictures")) > under_way)
        return canvas.evaluate(measure)


def loaded_bytes(page):
    """The size of each answer that the page has had over HTTP, as it was sent."""
    entries = page.evaluate(
        """() => ["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
            .map(({ name, encodedBodySize }) => [new URL(name).pathname, encodedBodySize])"""
    )
    return dict(entries)
