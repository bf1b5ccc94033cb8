"""The live view with 60 trains: `python -m tests.benchmarks.scene [--only PART]`.

Script time is kept apart from software rendering in three ways. WebGL's draw calls are counted but
not passed on, so nothing is rasterised. Frames are drawn back to back on a clock that runs at 60 a
second, so nothing is composited in between. And the time is the processor time of the page's own
thread, with its garbage collection, which does not count the waits for other work on the machine.
"""

import argparse
import json
import os
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean

from playwright.sync_api import Browser, CDPSession, Page

from tests.browser.chromium import PATIENCE_MS, chromium, loaded_bytes, scene, sign_in
from tests.support.stack import Stack, beamtwin

TRAINS = 60
STATIONS, APART_KM, HEADWAY_S = 32, 1.6, 100
MOMENT_S = 8 * 3600
ALL_LAYERS = "authority,braking,routes,limits,zones,power,coverage,links,masts,alarms,names"
EVERYTHING = f"?layers={ALL_LAYERS}"
CAMERAS = ["overview", "orbit", "chase", "cab", "platform"]
WARMING_FRAMES, TIMED_FRAMES, DRAWS_PER_MESSAGE = 120, 240, 12
WINDOWS = 4  # of timed frames
HOUR_FRAMES, RECORDED_FRAMES, STRETCHES = 18_000, 100, 6

WITHOUT_RASTER = """{
    const gl = WebGL2RenderingContext.prototype;
    for (const draw of ["Arrays", "Elements", "ArraysInstanced", "ElementsInstanced"])
        gl[`draw${draw}`] = () => {};
    gl.clear = () => {};
    const { getParameter } = gl, UNMASKED_RENDERER = 0x9246;
    gl.getParameter = function (name) {
        return name === UNMASKED_RENDERER ? "a graphics card" : getParameter.call(this, name);
    };
    const request = requestAnimationFrame, now = performance.now.bind(performance);
    let due = [], aheadMs = 0, lastMs = 0;
    performance.now = () => now() + aheadMs;
    window.requestAnimationFrame = (draw) => window.beamtwinScene ? -due.push(draw) : request(draw);
    window.drawFrame = () => {
        aheadMs += Math.max(0, lastMs + 1000 / 60 - performance.now());
        lastMs = performance.now();
        for (const draw of due.splice(0)) draw(lastMs);
    };
    window.feedFrame = async (data) => {
        deliver({ data });
        for (let turn = 0; turn < 5; turn++) await null; // in which the panels are rendered
    };
    const Socket = WebSocket;
    window.WebSocket = class extends Socket {
        constructor(url) { super(url); if (url.endsWith("/twins/demo")) window.socket = this }
    };
}"""
DRAW = """async ([from, to, every]) => {
    for (let i = from; i < to; i++) {
        if (i % every === 0) await feedFrame(tape[i / every]);
        drawFrame();
    }
}"""
# The line has more trains than are wanted, so the others are left out of each message.
RECORD = """([count, trains]) => new Promise((done) => {
    window.tape = [];
    window.deliver ??= socket.onmessage;
    socket.onmessage = ({ data }) => {
        const frame = JSON.parse(data);
        if (tape.length >= count) return done();
        if (!frame.trains) return;
        const awake = frame.trains.filter(({ activity }) => activity !== "asleep");
        frame.trains = awake.slice(0, trains);
        tape.push(JSON.stringify(frame));
        if (tape.length % 5 === 0) deliver({ data: tape.at(-1) });
    };
})"""
# Each frame is parsed and rendered by the panels; a picture is drawn after every twentieth.
FEED = """async ([from, to, cameras]) => {
    for (let i = from; i < to; i++) {
        const lap = i / tape.length;
        if (lap % 1 === 0) beamtwinShow(`camera=${cameras[lap % cameras.length]}`);
        await feedFrame(tape[i % tape.length]);
        if (i % 20 === 0) drawFrame();
        if (i % 100 === 0) await new Promise((go) => setTimeout(go));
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


def open_page(browser: Browser, stack: Stack, view: str = EVERYTHING) -> tuple[Page, CDPSession]:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(PATIENCE_MS)
    page.add_init_script(WITHOUT_RASTER)
    sign_in(page, stack, "dispatcher", "high", view)
    scene(page, 0)
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    return page, session


def metrics(session: CDPSession) -> dict[str, float]:
    return {
        each["name"]: each["value"] for each in session.send("Performance.getMetrics")["metrics"]
    }


def frames(page: Page, session: CDPSession, stack: Stack) -> None:
    """The page's time includes the five messages a second, and the panels that they change."""
    last = WARMING_FRAMES + WINDOWS * TIMED_FRAMES
    page.evaluate(RECORD, [last // DRAWS_PER_MESSAGE, TRAINS])
    with suspended(stack):
        time_cameras(page, session, last)


@contextmanager
def suspended(stack: Stack) -> Iterator[None]:
    """A viewer's computer does not run the twin, and two virtual cores slow each other down."""
    workers = [process for process in stack.processes() if "worker" in process.cmdline()]
    for worker in workers:
        worker.suspend()
    try:
        yield
    finally:
        for worker in workers:
            worker.resume()


def time_cameras(page: Page, session: CDPSession, last: int) -> None:
    print("Camera    Draw calls  Triangles  Page ms  In each window")
    for camera in CAMERAS:
        page.evaluate("() => feedFrame(tape[0])")
        page.evaluate("view => beamtwinShow(view)", f"camera={camera}")
        page.evaluate(DRAW, [0, WARMING_FRAMES, DRAWS_PER_MESSAGE])
        seen, times_ms = [scene(page, 0)], []
        for first in range(WARMING_FRAMES, last, TIMED_FRAMES):
            before = metrics(session)
            page.evaluate(DRAW, [first, first + TIMED_FRAMES, DRAWS_PER_MESSAGE])
            after = metrics(session)
            seen.append(scene(page, 0))
            assert seen[-1]["frames"] - seen[-2]["frames"] == TIMED_FRAMES
            spent = {name: 1000 * (after[name] - before[name]) / TIMED_FRAMES for name in after}
            styling_ms = spent["LayoutDuration"] + spent["RecalcStyleDuration"]
            times_ms.append(spent["ThreadTime"] - styling_ms)
        calls, triangles = (max(each[name] for each in seen) for name in ("calls", "triangles"))
        each_ms = " ".join(f"{ms:.2f}" for ms in times_ms)
        print(f"{camera:9} {calls:10} {triangles:10} {fmean(times_ms):8.2f}  {each_ms}", flush=True)


def profile(page: Page, session: CDPSession, stack: Stack) -> None:
    """The functions with the most samples of their own, over all cameras."""
    session.send("Profiler.enable")
    session.send("Profiler.start")
    frames(page, session, stack)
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


def heap(session: CDPSession) -> Counter[str]:
    """The bytes that the script holds: objects by their constructor, and the rest by its type."""
    chunks: list[str] = []

    def keep(event: dict[str, str]) -> None:
        chunks.append(event["chunk"])

    session.on("HeapProfiler.addHeapSnapshotChunk", keep)
    session.send("HeapProfiler.takeHeapSnapshot")
    session.remove_listener("HeapProfiler.addHeapSnapshotChunk", keep)
    shot = json.loads("".join(chunks))
    meta, sizes = shot["snapshot"]["meta"], Counter[str]()
    fields = meta["node_fields"]
    columns = (shot["nodes"][fields.index(f) :: len(fields)] for f in ("type", "name", "self_size"))
    for number, name, count in zip(*columns, strict=True):
        kind = meta["node_types"][0][number]
        sizes[shot["strings"][name] if kind == "object" else f"({kind})"] += count
    return sizes


def memory(page: Page, session: CDPSession, stack: Stack) -> None:
    """Records the twin at 60 times real speed, and feeds that in again and again."""
    stack.command("clock.speed", speed=60)
    stack.command("clock.resume")
    page.evaluate(RECORD, [RECORDED_FRAMES, TRAINS])
    stack.command("clock.pause")
    print("Frames  Heap MB  Buffers MB  DOM nodes  Listeners  Geometries  Textures")
    step = HOUR_FRAMES // STRETCHES
    heaps = []
    for fed in range(step, HOUR_FRAMES + 1, step):
        page.evaluate(FEED, [fed - step, fed, CAMERAS])
        session.send("HeapProfiler.collectGarbage")
        now, held = metrics(session), scene(page, 0)["held"]
        buffers = session.send("Runtime.getHeapUsage")["backingStorageSize"]
        print(
            f"{fed:6} {now['JSHeapUsedSize'] / 1e6:8.1f} {buffers / 1e6:11.1f} {now['Nodes']:10.0f}"
            f" {now['JSEventListeners']:10.0f} {held['geometries']:11} {held['textures']:9}",
            flush=True,
        )
        if fed in (HOUR_FRAMES // 3, HOUR_FRAMES):
            heaps.append(heap(session))
    early, late = heaps
    print("What grew most in the last 40 minutes")
    for name, count in (late - early).most_common(8):
        print(f"{count / 1000:8.1f} kB  {name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["frames", "size", "memory", "profile"])
    only = parser.parse_args().only
    with long_line() as stack, chromium() as browser:
        awake = sum(train["activity"] != "asleep" for train in stack.jump(MOMENT_S)["trains"])
        assert awake >= TRAINS, f"only {awake} trains are awake"
        stack.command("clock.resume")
        print(f"{awake} trains awake, load average {os.getloadavg()[0]:.1f}")
        if only in (None, "frames"):
            print("With the layers that the page opens with")
            page, session = open_page(browser, stack, "")
            frames(page, session, stack)
            page.close()
        page, session = open_page(browser, stack)
        if only in (None, "frames"):
            print("With every layer")
            frames(page, session, stack)
        if only == "profile":
            profile(page, session, stack)
        if only in (None, "size"):
            size(page)
        if only in (None, "memory"):
            memory(page, session, stack)


if __name__ == "__main__":
    main()
