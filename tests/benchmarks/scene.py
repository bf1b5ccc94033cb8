"""The live view with 60 trains: `python -m tests.benchmarks.scene [--only PART]`.

Script time is kept apart from software rendering in two ways. WebGL's draw calls are counted but
not passed on, so nothing is rasterised and the page runs as it would with a graphics card. And the
time is Chromium's ScriptDuration in processor time of the page's own thread, which other work on
the machine does not add to.
"""

import argparse
import os
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, CDPSession, Page

from tests.browser.chromium import PATIENCE_MS, chromium, loaded_bytes, scene, sign_in
from tests.browser.pairs import jump
from tests.support.stack import Stack, beamtwin

TRAINS = 60
STATIONS, APART_KM, HEADWAY_S = 32, 1.6, 100
MOMENT_S = 8 * 3600
ALL_LAYERS = "authority,braking,routes,limits,zones,power,coverage,links,masts,alarms,names"
CAMERAS = ["overview", "orbit", "chase", "cab", "platform"]
WARMING_FRAMES, TIMED_FRAMES = 60, 180
HOUR_FRAMES, RECORDED_FRAMES, STRETCHES = 18_000, 300, 6

WITHOUT_RASTER = """{
    const gl = WebGL2RenderingContext.prototype;
    for (const draw of ["Arrays", "Elements", "ArraysInstanced", "ElementsInstanced"])
        gl[`draw${draw}`] = () => {};
    gl.clear = () => {};
    const { getParameter } = gl, UNMASKED_RENDERER = 0x9246;
    gl.getParameter = function (name) {
        return name === UNMASKED_RENDERER ? "a graphics card" : getParameter.call(this, name);
    };
    const Socket = WebSocket;
    window.WebSocket = class extends Socket {
        constructor(url) { super(url); if (url.endsWith("/twins/demo")) window.socket = this }
    };
}"""
DRAW = """async (count) => {
    for (let i = 0; i < count; i++) await new Promise(requestAnimationFrame);
}"""
RECORD = """(count) => new Promise((done) => {
    window.tape = [];
    window.deliver = socket.onmessage;
    socket.onmessage = (message) => {
        if (tape.length >= count) return done();
        if (message.data.includes('"indicators"')) tape.push(message.data);
        deliver(message);
    };
})"""
# Each frame is parsed and rendered by the panels; a picture is drawn after every tenth.
FEED = """async ([from, to, cameras]) => {
    for (let i = from; i < to; i++) {
        const lap = i / tape.length;
        if (lap % 1 === 0) beamtwinShow(`camera=${cameras[lap % cameras.length]}`);
        deliver({ data: tape[i % tape.length] });
        await (i % 10 ? Promise.resolve() : new Promise(requestAnimationFrame));
    }
}"""


@contextmanager
def long_line() -> Iterator[Stack]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        stations, line, timetable = (folder / f for f in ("s.csv", "line.toml", "timetable.csv"))
        rows = (f"S{i},Station {i},{i * APART_KM:.1f}\n" for i in range(STATIONS))
        stations.write_text("id,name,km\n" + "".join(rows))
        for command in (
            ("line", "new", stations, "--out", line),
            ("timetable", "new", "--line", line, "--until", "11:00", "--out", timetable),
        ):
            made = beamtwin(*command, "--headway", HEADWAY_S)
            assert made.returncode == 0, made.stderr
        with Stack(folder, "--line", line, "--timetable", timetable) as stack:
            yield stack


def open_page(browser: Browser, stack: Stack) -> tuple[Page, CDPSession]:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(PATIENCE_MS)
    page.add_init_script(WITHOUT_RASTER)
    sign_in(page, stack, "dispatcher", "high", f"?layers={ALL_LAYERS}")
    scene(page)
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    return page, session


def metrics(session: CDPSession) -> dict[str, float]:
    return {
        each["name"]: each["value"] for each in session.send("Performance.getMetrics")["metrics"]
    }


def frames(page: Page, session: CDPSession) -> None:
    print("Camera    Draw calls  Triangles  Script ms  Frames/s")
    for camera in CAMERAS:
        page.evaluate("view => beamtwinShow(view)", f"camera={camera}")
        page.evaluate(DRAW, WARMING_FRAMES)
        first, before = scene(page, 0), metrics(session)
        page.evaluate(DRAW, TIMED_FRAMES)
        after, last = metrics(session), scene(page, 0)
        count = last["frames"] - first["frames"]
        script_ms = 1000 * (after["ScriptDuration"] - before["ScriptDuration"]) / count
        rate = count / (after["Timestamp"] - before["Timestamp"])
        calls, triangles = (max(first[name], last[name]) for name in ("calls", "triangles"))
        print(f"{camera:9} {calls:10} {triangles:10} {script_ms:10.2f} {rate:9.0f}", flush=True)


def profile(page: Page, session: CDPSession) -> None:
    """The functions with the most samples of their own, over all cameras."""
    session.send("Profiler.enable")
    session.send("Profiler.start")
    frames(page, session)
    hits: Counter[str] = Counter()
    for node in session.send("Profiler.stop")["profile"]["nodes"]:
        hits["{functionName} {lineNumber}:{columnNumber}".format(**node["callFrame"])] += node[
            "hitCount"
        ]
    for name, count in hits.most_common(30):
        print(f"{count:6} {name}")


def size(page: Page) -> None:
    sizes = loaded_bytes(page)
    for path, count in sizes.items():
        print(f"{count / 1000:8.1f} kB  {path}")
    print(f"{sum(sizes.values()) / 1000:8.1f} kB  in all", flush=True)


def memory(page: Page, session: CDPSession, stack: Stack) -> None:
    """Records the twin at 60 times real speed, and feeds that in again and again."""
    stack.command("clock.speed", speed=60)
    page.evaluate(RECORD, RECORDED_FRAMES)
    stack.command("clock.pause")
    print("Frames  Heap MB  Buffers MB  DOM nodes  Listeners  Geometries  Textures")
    step = HOUR_FRAMES // STRETCHES
    for fed in range(step, HOUR_FRAMES + 1, step):
        page.evaluate(FEED, [fed - step, fed, CAMERAS])
        session.send("HeapProfiler.collectGarbage")
        now, held = metrics(session), scene(page)["held"]
        buffers = session.send("Runtime.getHeapUsage")["backingStorageSize"]
        print(
            f"{fed:6} {now['JSHeapUsedSize'] / 1e6:8.1f} {buffers / 1e6:11.1f} {now['Nodes']:10.0f}"
            f" {now['JSEventListeners']:10.0f} {held['geometries']:11} {held['textures']:9}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["frames", "size", "memory", "profile"])
    only = parser.parse_args().only
    with long_line() as stack, chromium() as browser:
        awake = sum(train["activity"] != "asleep" for train in jump(stack, MOMENT_S)["trains"])
        assert awake >= TRAINS, f"only {awake} trains are awake"
        stack.command("clock.resume")
        print(f"{awake} trains awake, load average {os.getloadavg()[0]:.1f}")
        page, session = open_page(browser, stack)
        if only in (None, "frames"):
            frames(page, session)
        if only == "profile":
            profile(page, session)
        if only in (None, "size"):
            size(page)
        if only in (None, "memory"):
            memory(page, session, stack)


if __name__ == "__main__":
    main()
