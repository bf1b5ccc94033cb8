"""The 3D scene, judged by what it really draws."""

import math

from playwright.sync_api import expect

from tests.browser.chromium import red_share, scene
from tests.support.stack import eventually


def selected_train(page):
    return page.locator(".lists [aria-current=true] strong").inner_text()


def front_car(drawn, train):
    return next(car for car in drawn["cars"] if car["train"] == train)


def test_a_dispatcher_watches_a_train_move_brakes_it_and_lets_it_go(visit, twin):
    page = visit("dispatcher")
    train = selected_train(page)
    details = page.get_by_role("region", name="Details")
    speed = details.locator(".speed")

    start = front_car(scene(page), train)
    eventually(lambda: math.dist(front_car(scene(page), train)["world"], start["world"]) > 20)
    assert red_share(page, lambda drawn: front_car(drawn, train)["screen"], 50) > 0.005
    assert scene(page)["calls"] < 120

    details.get_by_role("button", name="Close").click()
    expect(details).to_contain_text("Select a train")
    page.mouse.click(*front_car(scene(page), train)["screen"])
    expect(details.get_by_role("heading")).to_have_text(f"Train {train}")
    expect(details.locator(".facts")).to_contain_text("FAM")

    details.get_by_role("button", name="Apply emergency brake").click()
    page.get_by_role("dialog").get_by_role("button", name="Brake now").click()
    alarm = page.locator(".alarm", has_text=f"Train {train}: ordered by the dispatcher")
    expect(alarm).to_contain_text("Critical")
    page.get_by_role("button", name="5×").click()
    expect(speed).to_have_text("0 km/h")
    stopped = twin.state()["t"]
    twin.state(lambda state: state["t"] > stopped + 5)

    page.get_by_role("button", name="Stations").click()
    page.locator(".lists .rows button").first.click()
    alarm.click()
    details.get_by_role("button", name="Release emergency brake").click()
    page.get_by_role("dialog").get_by_role("button", name="Confirm").click()
    expect(alarm).to_have_count(0)
    expect(speed).not_to_have_text("0 km/h")


def test_the_overview_marks_every_train_and_no_names_overlap(visit, twin):
    twin.command("clock.pause")
    page = visit("viewer")

    page.get_by_role("button", name="Whole line").click()

    page.wait_for_function("() => beamtwinScene().range_m > 10000")
    eventually(lambda: math.isclose(scene(page)["range_m"], scene(page)["range_m"]))
    expect(page.locator(".label.train.dot")).to_have_count(len(twin.state()["trains"]))
    boxes = page.locator(".label:not(.crowded) span").evaluate_all(
        "names => names.map(name => name.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 8
    for i, a in enumerate(boxes):
        for b in boxes[:i]:
            apart_x = a["right"] <= b["left"] or b["right"] <= a["left"]
            assert apart_x or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]

    far_m = scene(page)["range_m"]
    page.get_by_role("application").press("+")
    assert scene(page)["range_m"] < far_m * 0.8
