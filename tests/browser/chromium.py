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
    target = urlencode({"next": f"/twins/demo{view}?quality={quality}"})
    page.goto(f"{stack.sign_in_link(role)}&{target}")
    page.locator(".health.live").wait_for()


def scene(page, frames=1):
    """What the scene holds once it has drawn this many more frames."""
    page.wait_for_function("() => window.beamtwinScene")
    drawn = page.evaluate("() => beamtwinScene().frames")
    page.wait_for_function("wanted => beamtwinScene().frames >= wanted", arg=drawn + frames)
    return page.evaluate("() => beamtwinScene()")
