"""The scene's cameras and layers, and what it does when graphics fail."""

import math
import re

from playwright.sync_api import expect

from tests.browser.chromium import loaded_bytes, scene
from tests.support.stack import eventually

PHONE = (390, 760)
LOSE_CONTEXT = """canvas => {
    window.lostScene = beamtwinScene;
    canvas.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
}"""


def test_a_phone_takes_a_view_from_its_address_and_keeps_it_through_a_lost_context(visit, twin):
    twin.command("clock.pause")
    state = twin.state()
    train = max(state["trains"], key=lambda train: train["speed_mps"])
    assert train["speed_mps"] < train["stopping_m"] < train["authority_m"]
    held = state["platforms"][0]["id"]
    twin.command("platform.hold", platform=held)
    layers = ["authority", "braking", "routes", "limits", "power", "alarms"]
    address = f"?camera=chase&subject=train:{train['id']}&layers={','.join(layers)}"
    page = visit("viewer", view=address, size=PHONE)
    page.emulate_media(reduced_motion="reduce")

    drawn = scene(page)
    assert (drawn["view"]["camera"], drawn["view"]["layers"]) == ("chase", layers)
    assert set(drawn["ribbons"]) == set(layers) - {"alarms"}
    assert drawn["calls"] <= 200
    assert not drawn["obstructed"]
    assert page.evaluate("() => document.documentElement.scrollWidth") == PHONE[0]
    sizes = loaded_bytes(page)
    assert 100_000 < sum(sizes.values()) <= 600_000
    assert not any("plotly" in path for path in sizes)

    page.get_by_role("application").press("-")
    page.wait_for_url(re.compile("pose="))
    before = scene(page)
    page.locator(".scene canvas").evaluate(LOSE_CONTEXT)
    page.wait_for_function("() => beamtwinScene !== lostScene")
    expect(page.get_by_text("Restoring the scene")).to_have_count(0)
    after = scene(page)
    assert after["view"] == before["view"]
    assert math.dist(after["eye"], before["eye"]) < 1
    assert train["id"] in {car["train"] for car in after["cars"]}

    page.get_by_role("button", name="Whole line").click()
    assert not scene(page)["flying"]
    page.locator(".label.pin", has_text="Platform held").locator("span").click()
    eventually(lambda: scene(page)["view"]["subject"] == f"platform:{held}")
    page.get_by_role("button", name="Layers").click()
    page.get_by_role("checkbox", name="Speed limits").uncheck()
    assert "limits" not in scene(page)["ribbons"]


def test_without_webgl_the_diagram_takes_the_place_of_the_scene(visit, twin):
    twin.command("clock.pause")
    train = next(train["id"] for train in twin.state()["trains"] if train["speed_mps"])
    page = visit("viewer", view="?camera=drone", webgl=False)

    expect(page.get_by_role("alert")).to_contain_text("camera=drone")
    page.locator(f'.flat-view [data-subject="train:{train}"] text').first.click()

    expect(page.get_by_role("region", name="Details")).to_contain_text(f"Train {train}")
