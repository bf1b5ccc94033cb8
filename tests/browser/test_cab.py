"""The cab display, and driving under ATP."""

import re

from playwright.sync_api import expect


def train_of(state, name):
    return next(train for train in state["trains"] if train["id"] == name)


def dwelling(state):
    """A train at a platform, with more of its trip to run."""
    trains = (t for t in state["trains"] if t.get("trip") and t.get("doors") == "open")
    return next((t["id"] for t in trains if t.get("next_stop") != t.get("destination")), None)


def change_mode(page, mode):
    page.get_by_role("button", name=re.compile(f"^{mode} ·")).click()
    page.get_by_role("dialog").get_by_role("button", name="Confirm").click()
    expect(page.locator(".display .mode")).to_have_text(re.compile(f"^{mode} ·"))


def test_atp_brakes_a_train_that_is_driven_too_fast_and_the_cab_says_why(visit, twin):
    page = visit("dispatcher", view="/cab")
    train = dwelling(twin.state(dwelling))
    page.get_by_role("radio", name=train).check()
    offered = page.get_by_role("group", name="Change driving mode").get_by_role("button")
    message = page.locator(".messages")
    expect(offered).to_contain_text(["CM", "CAM", "RRM", "EUM"])
    violations = twin.state()["indicators"]["safety_violations"]

    offered.last.click()
    expect(page.get_by_role("dialog")).to_contain_text(re.compile(f"{train}.*EUM"))
    page.keyboard.press("Escape")
    change_mode(page, "CM")
    change_mode(page, "RM")
    expect(offered).to_contain_text(["CM", "EUM"])
    expect(page.locator(".lamps")).to_contain_text("Interlocking, by signals")
    twin.command("clock.speed", speed=10)
    twin.state(lambda state: train_of(state, train)["speed_mps"] > 1)
    twin.command("clock.pause")  # or a slow browser would take over somewhere else

    page.get_by_role("button", name="Take the handle").click()
    expect(page.get_by_role("slider", name="Handle")).to_be_focused()
    for _ in range(8):
        page.keyboard.press("ArrowUp")
    twin.state(lambda state: train_of(state, train).get("handle") == 1)
    twin.command("clock.resume")

    expect(message).to_contain_text("Emergency brake: overspeed")
    expect(message).to_contain_text("Releases itself at a standstill")
    expect(page.locator(".chart .legend")).to_contain_text("Emergency brake")
    expect(page.get_by_role("img", name="Speed 0 km/h")).to_be_visible()
    assert train_of(twin.state(), train)["brake"] == "overspeed"

    page.get_by_role("button", name="Brake 100%").click()
    expect(message).to_contain_text("Last emergency brake: overspeed")
    page.reload()
    expect(message).to_contain_text("Last emergency brake: overspeed")
    expect(page.get_by_text("The simulated driver has the handle.")).to_be_visible()

    twin.command("clock.speed", speed=1)
    for mode in ("CM", "FAM"):
        assert twin.command("train.mode", train=train, mode=mode).status == 200
        state = twin.state(lambda state, mode=mode: train_of(state, train)["mode"] == mode)
    assert state["indicators"]["safety_violations"] == violations
