"""Makes the docs' pictures from the running demo: `python -m tests.browser.screenshots`."""

import argparse
import tempfile
from pathlib import Path

from tests.browser.chromium import PATIENCE_MS, chromium, sign_in
from tests.browser.graph import hold_and_move
from tests.browser.pairs import pause_at_a_pair
from tests.browser.pictures import SHOOT, open_scene, served
from tests.support.stack import Stack

IMAGES = Path(__file__).parents[2] / "docs" / "images"
MOMENT_S = 8 * 3600
LOCALES = {"en": "en-GB", "zh": "zh-CN"}
# Scenery is made as the camera comes near, over the first few frames.
SETTLING_FRAMES = 4
# Each has its view, and the hour of its light.
GALLERY = {
    "scene-chase": ("camera=chase&layers=authority,braking,masts", 17),
    "scene-platform": ("camera=platform&subject=station:JH&layers=", 10),
    "scene-night": ("camera=orbit&subject=station:JH&layers=", 21),
    "scene-cab": ("camera=cab&layers=", 9),
}


def save(page, name, close=True):
    path = IMAGES / f"{name}.jpg"
    page.screenshot(path=path, type="jpeg", quality=88)
    if close:
        page.close()
    print(f"{path}: {path.stat().st_size // 1000} kB")


def open_page(browser, locale):
    page = browser.new_page(locale=locale, viewport={"width": 1600, "height": 860})
    page.set_default_timeout(PATIENCE_MS)
    return page


def pair_picture(browser, stack):
    """The day's first virtual pair at speed, with its curves."""
    follower = pause_at_a_pair(stack)
    page = open_scene(browser, stack, (1600, 860), LOCALES["en"], "high", bare=False)
    page.evaluate(SHOOT, [f"camera=orbit&subject=train:{follower['id']}", {}, SETTLING_FRAMES])
    save(page, "coupling-en")


def plan_picture(browser, stack):
    """The demo timetable, with its third trip dragged too close to the next."""
    (draft,) = stack.api(f"/lines/{stack.state()['line']}/timetables").json()
    trip = stack.api(f"/timetables/{draft['id']}").json()["trips"][2]
    page = open_page(browser, LOCALES["en"])
    sign_in(page, stack, "planner", "high", "/plan")
    call = trip["calls"][1]
    hold_and_move(page, call["station"], call["departure_s"], 160)
    page.mouse.up()
    page.locator(".conflicts td").first.click()
    page.evaluate("() => new Promise(requestAnimationFrame)")
    save(page, "plan-en")


def network_picture(browser, stack):
    """The topology, some seconds after a backhaul has failed."""
    page = open_page(browser, LOCALES["en"])
    sign_in(page, stack, "dispatcher", "high", "/network")
    backhaul = stack.api("/twins/demo/line").json()["backhauls"][2]["id"]
    stack.command("radio.failure", element=backhaul)
    failed_s = stack.state()["t"]
    stack.state(lambda state: state["t"] > failed_s + 8)
    page.locator(".fold").click()
    page.locator(".chart .legend").wait_for()
    save(page, "network-en")
    stack.command("radio.restore")


def energy_picture(browser, stack):
    """The overview, once the power has been followed for some minutes."""
    page = open_page(browser, LOCALES["en"])
    sign_in(page, stack, "dispatcher", "high", "/energy")
    page.locator(".chart .legend").first.wait_for()
    stack.command("clock.speed", speed=5)
    opened_s = stack.state()["t"]
    stack.state(lambda state: state["t"] > opened_s + 120)
    stack.command("clock.speed", speed=1)
    save(page, "energy-en")


def operation_picture(browser, stack):
    """A fire on one train and a call from another, with two cameras that a user called up."""
    burning, calling, *_ = (t["id"] for t in stack.state()["trains"] if t.get("doors") == "open")
    for section in ("JH-U", "CY~BL-U2"):
        stack.command("camera.section", section=section)
    stack.command("intercom.call", train=calling, text="A passenger has fainted.")
    stack.command("incident.train", train=burning, what="fire", car=2)
    page = open_page(browser, LOCALES["en"])
    sign_in(page, stack, "dispatcher", "high", "/operation")
    page.get_by_role("button", name="Answer call").click()
    page.locator(f'.cctv:last-child [data-pictures="{SETTLING_FRAMES}"]').wait_for()
    save(page, "operation-en")
    state = stack.state()
    stack.command("intercom.end", call=state["calls"][0]["id"])
    for kind in ("fault.clear", "camera.close", "line.release_holds"):
        stack.command(kind)


def diagram_pictures(browser, stack):
    """Short turns round a blocked section, with a speed limit and a hold elsewhere."""
    section = "CY~BL-U2"
    stack.command("section.block", section=section)
    stack.command("service.short_turns", section=section)
    stack.command("speed_limit.set", section="XC~KG-D2", kmh=45)
    blocked_s = stack.state()["t"]
    stack.command("clock.speed", speed=60)
    stack.state(lambda state: state["t"] > blocked_s + 600)
    stack.command("clock.speed", speed=1)
    stack.command("platform.hold", platform="ZH-U")
    for language, locale in LOCALES.items():
        page = open_page(browser, locale)
        sign_in(page, stack, "dispatcher", "high", "/diagram")
        page.locator('[data-subject="signal:DEPOT-19B-F"]').click(button="right")
        page.get_by_role("menu").wait_for()
        save(page, f"diagram-{language}")


def replay_picture(browser, stack):
    """The diagram at the first alarm of what the other pictures have left in the recording."""
    page = open_page(browser, LOCALES["en"])
    sign_in(page, stack, "dispatcher", "high", "/diagram")
    page.locator(".replay-open").click()
    page.locator(".timeline .marker").first.click()
    page.wait_for_load_state("networkidle")
    save(page, "replay-en")


def scene_pictures(browser, stack):
    """The live page in both languages, and the scene alone from other cameras."""
    for language, locale in LOCALES.items():
        page = open_scene(browser, stack, (1600, 860), locale, "high", bare=False)
        page.evaluate(SHOOT, ["camera=orbit", {}, SETTLING_FRAMES])
        stack.command("clock.resume")
        page.locator(".clock .caution").wait_for(state="detached")
        save(page, f"live-{language}")
        stack.command("clock.pause")


def gallery(browser, stack):
    page = open_scene(browser, stack, (960, 540), LOCALES["en"], "high", bare=True)
    for name, (view, hour) in GALLERY.items():
        page.evaluate(SHOOT, [view, {"t": hour * 3600}, SETTLING_FRAMES])
        save(page, name, close=False)
    page.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--scene", type=Path, help="only the scene's, from this folder of `pictures serve`"
    )
    if folder := parser.parse_args().scene:
        with chromium() as browser:
            gallery(browser, served(folder))
            scene_pictures(browser, served(folder))
        return
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(Path(folder)) as stack,
        chromium() as browser,
    ):
        pair_picture(browser, stack)
        stack.jump(MOMENT_S)
        gallery(browser, stack)
        scene_pictures(browser, stack)
        stack.command("clock.resume")
        network_picture(browser, stack)
        energy_picture(browser, stack)
        plan_picture(browser, stack)
        operation_picture(browser, stack)
        diagram_pictures(browser, stack)
        replay_picture(browser, stack)


if __name__ == "__main__":
    main()
