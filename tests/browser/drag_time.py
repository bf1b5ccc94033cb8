"""Measures the editor with 1,500 trips: `python -m tests.browser.drag_time`."""

import json
import os
import statistics
import tempfile
from pathlib import Path

from tests.browser.chromium import PATIENCE_MS, chromium, sign_in
from tests.browser.graph import point_at
from tests.support.stack import Stack

FRAMES = 40
PERIOD = {"from_s": 5 * 3600, "until_s": 25 * 3600, "headway_s": 96}


def dense_draft(stack):
    line = f"/lines/{stack.state()['line']}"
    service = {"between": ["YQ", "KG"], "periods": [PERIOD]}
    trips = stack.api(f"{line}/services", service).json()["trips"]
    draft = stack.api(f"{line}/drafts", {"name": "Dense"}).json()
    edit = json.dumps({"version": draft["version"], "put": trips})
    headers = {"Authorization": f"Bearer {stack.token('robot', 'admin')}"}
    assert stack.request("PATCH", f"/api/v1/timetables/{draft['id']}", edit, headers).status == 200
    return trips


def measure(page, name, station, time_s):
    """Chromium's own count of script time, over one move of the mouse and the frame after it."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def script_ms():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(1000 * m["value"] for m in metrics if m["name"] == "ScriptDuration")

    x, y = point_at(page, station, time_s)
    page.mouse.move(x, y)
    page.mouse.down()
    frames_ms = []
    for step in range(FRAMES):
        before_ms = script_ms()
        page.mouse.move(x + 5 + step, y)
        page.evaluate("() => new Promise(requestAnimationFrame)")
        frames_ms.append(script_ms() - before_ms)
    page.mouse.up()
    page.locator(".conflicts[aria-busy=false]").wait_for()
    median, p95 = statistics.median(frames_ms), statistics.quantiles(frames_ms, n=20)[-1]
    print(f"{name}: median {median:.1f} ms, 95% within {p95:.1f} ms")


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(Path(folder)) as stack,
        chromium() as browser,
    ):
        trips = dense_draft(stack)
        page = browser.new_page(locale="en-GB", viewport={"width": 1600, "height": 860})
        page.set_default_timeout(PATIENCE_MS)
        sign_in(page, stack, "planner", "minimal", "/plan")
        for view, trip in (("an hour", trips[20]), ("the whole day", trips[700])):
            call = trip["calls"][3]
            measure(page, f"Drag a trip, {view} in view", call["station"], call["departure_s"])
            measure(page, f"Pan, {view} in view", "FP", call["departure_s"])
            page.get_by_role("button", name="Whole day").click()
        print(f"{len(trips)} trips, load average {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
