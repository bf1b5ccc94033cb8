"""Takes PNGs of the scene from any camera, at any time, in any weather and at any size.

    python -m tests.browser.pictures serve FOLDER [--line FILE --timetable FILE]
    python -m tests.browser.pictures take FOLDER --out DIR --view camera=cab --time 22:00

`take` makes every combination of its options, and a contact sheet. It draws with this checkout's
frontend/dist. Time and weather are rewritten in the page's frames, so the twin stays as it is.
"""

import argparse
import base64
import html
import itertools
import signal
from pathlib import Path

from playwright.sync_api import Browser, Page, Route

from tests.browser.chromium import PATIENCE_MS, chromium, sign_in
from tests.support.stack import Stack

DIST = Path(__file__).parents[2] / "frontend" / "dist"
PHONE_PX = 500

# Software rendering is slow, so frames are drawn on request, and only the last is rasterised.
DIRECTED = """{
    const parse = JSON.parse;
    JSON.parse = (...text) => {
        const value = parse(...text);
        if (!value?.indicators || !window.staged) return value;
        const { t, ...weather } = window.staged;
        Object.assign(value.weather, weather);
        value.t = t ?? value.t;
        window.restaged = true;
        return value;
    };
    let blind = false;
    const gl = WebGL2RenderingContext.prototype;
    for (const kind of ["Arrays", "Elements", "ArraysInstanced", "ElementsInstanced"]) {
        const draw = gl[`draw${kind}`];
        gl[`draw${kind}`] = function (...what) { if (!blind) draw.apply(this, what) };
    }
    const request = requestAnimationFrame;
    const left = () => window.beamtwinScene ? (window.wanted ?? 0) - beamtwinScene().frames : 2;
    window.requestAnimationFrame = (draw) => request((ms) => {
        if (left() < 1) return setTimeout(() => window.requestAnimationFrame(draw), 50);
        blind = left() > 1;
        draw(ms);
        blind = false;
    });
}"""
SHOOT = """async ([view, staged, frames]) => {
    const until = async (done) => { while (!done()) await new Promise((go) => setTimeout(go, 30)) };
    Object.assign(window, { staged, restaged: false });
    await until(() => window.restaged && window.beamtwinShow);
    const [problem] = beamtwinShow(view);
    if (problem) throw new Error(`${problem.field}=${problem.value}: use ${problem.expected}`);
    window.wanted = beamtwinScene().frames + frames;
    await until(() => beamtwinScene().frames >= wanted);
    return beamtwinScene();
}"""
BARE = """.top-bar, main > :not(.scene, .clearing), .clearing > * { display: none !important }
    .live-view, .live-view > main { display: block !important; height: 100dvh; padding: 0 }
    .clearing { height: 100% }"""


def seconds(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 3600 * int(hours) + 60 * int(minutes)


def size(text: str) -> tuple[int, int]:
    width, height = text.split("x")
    return int(width), int(height)


def serve(options: argparse.Namespace) -> None:
    options.folder.mkdir(parents=True, exist_ok=True)
    files = ["--line", options.line, "--timetable", options.timetable] if options.line else []
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with Stack(options.folder, *files) as stack:
        stack.jump(options.at)
        (options.folder / "port").write_text(str(stack.port))
        print(f"Paused at {stack.url}", flush=True)
        try:
            signal.pause()
        except KeyboardInterrupt:
            (options.folder / "port").unlink()


def own_build(route: Route) -> None:
    route.fulfill(path=DIST / route.request.url.rpartition("/")[2])


def served(folder: Path) -> Stack:
    if not (folder / "port").exists():
        raise SystemExit(f"{folder}: nothing is served from here; run `serve` first")
    return Stack(folder, port=int((folder / "port").read_text()))


def open_scene(
    browser: Browser, stack: Stack, px: tuple[int, int], locale: str, quality: str, bare: bool
) -> Page:
    page = browser.new_page(
        locale=locale,
        viewport={"width": px[0], "height": px[1]},
        bypass_csp=bare,  # for its styles
        has_touch=min(px) < PHONE_PX and not bare,
    )
    page.set_default_timeout(PATIENCE_MS)
    page.on("pageerror", lambda error: print("Page error:", error))
    page.on("console", lambda line: line.type == "error" and print("Console:", line.text))
    page.route("**/static/live.*", own_build)
    page.add_init_script(DIRECTED)
    sign_in(page, stack, "dispatcher", quality)
    if bare:
        page.add_style_tag(content=BARE)
    return page


def contact_sheet(browser: Browser, pictures: dict[Path, str], height_px: int, out: Path) -> None:
    figures = (
        f'<figure style="margin:3px"><img height="{height_px}" src="data:image/png;base64,'
        f'{base64.b64encode(path.read_bytes()).decode()}"><br>{html.escape(caption)}</figure>'
        for path, caption in pictures.items()
    )
    page = browser.new_page(viewport={"width": 2000, "height": height_px})
    style = "display:flex;flex-wrap:wrap;margin:0;font:11px sans-serif"
    page.set_content(f'<body style="{style}">{"".join(figures)}')
    page.screenshot(path=out / "sheet.png", full_page=True)


def take(options: argparse.Namespace) -> None:
    stack = served(options.folder)
    options.out.mkdir(parents=True, exist_ok=True)
    pictures: dict[Path, str] = {}
    with chromium() as browser:
        for px in options.size or [(960, 540)]:
            page = open_scene(browser, stack, px, options.locale, options.quality, options.bare)
            for time, sky, view in itertools.product(
                options.time or [None], options.sky or ["clear"], options.view or ["camera=orbit"]
            ):
                staged = {"t": time and seconds(time), "sky": sky, "wind_mps": options.wind}
                drawn = page.evaluate(SHOOT, [view, staged, options.frames])
                path = options.out / f"{len(pictures):02}.png"
                page.screenshot(path=path)
                pictures[path] = f"{path.stem} {view[:40]} {time or ''} {sky}"
                print(path, view, time, sky, f"{drawn['calls']} calls", drawn["view"]["subject"])
            page.close()
        contact_sheet(browser, pictures, options.sheet_px, options.out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    server, camera = commands.add_parser("serve"), commands.add_parser("take")
    for command, run in (server, serve), (camera, take):
        command.add_argument("folder", type=Path, help="holds the server's data")
        command.set_defaults(run=run)
    server.add_argument("--line")
    server.add_argument("--timetable")
    server.add_argument("--at", type=seconds, default="08:00", help="when the twin is paused")
    camera.add_argument("--out", type=Path, required=True)
    camera.add_argument("--view", action="append", help="as in the page's address")
    camera.add_argument("--time", action="append", help="HH:MM")
    camera.add_argument("--sky", action="append", choices=["clear", "rain", "snow", "fog"])
    camera.add_argument("--size", action="append", type=size, help="such as 390x844")
    camera.add_argument("--wind", type=float, default=0.0, help="m/s")
    camera.add_argument("--quality", default="medium")
    camera.add_argument("--locale", default="en-GB")
    camera.add_argument("--frames", type=int, default=3, help="drawn before each picture")
    camera.add_argument("--bare", action="store_true", help="without the panels")
    camera.add_argument("--sheet-px", type=int, default=360, help="a picture's height on the sheet")
    options = parser.parse_args()
    options.run(options)


if __name__ == "__main__":
    main()
