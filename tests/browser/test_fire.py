"""The train-fire scenario, watched in 3D."""

import re

from playwright.sync_api import expect

from tests.browser.chromium import camera_picture, scene

COLOURS = """canvas => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const seen = new Set();
    let flames = 0;
    for (let i = 0; i < data.length; i += 4) {
        const [r, g, b] = data.subarray(i, i + 3);
        seen.add(`${r >> 4},${g >> 4},${b >> 4}`);
        flames += r > 190 && g > 70 && r > g + 40 && g > b + 30;
    }
    return { shades: seen.size, flames };
}"""


def test_a_viewer_sees_the_alarm_the_hold_the_camera_and_the_open_doors(visit, stack):
    page = visit("viewer", view="/acceptance", size=(1100, 800), failures=True)
    bar = page.get_by_role("region", name="Sandbox")
    caption, details = page.locator("main .caption"), page.get_by_role("region", name="Details")

    page.get_by_role("row", name="DB61 6.35").get_by_role("button", name="Watch in 3D").click()

    expect(bar).to_contain_text("DB61-6.35")
    expect(caption).to_contain_text(re.compile("Smoke is detected in car 2.*2 车检测到烟雾"))
    train = details.get_by_role("heading").inner_text().removeprefix("Train ")
    alarm = page.locator(".alarm", has_text="Train fire")
    expect(alarm).to_contain_text(re.compile(f"Critical.*Train {train}, car 2"))

    page.get_by_role("button", name="30×").click()
    expect(caption).to_contain_text("Passed")
    expect(page.locator('.story [data-passed="true"]', has_text="doors open")).to_be_visible()
    expect(details.locator('[data-doors="open"]')).to_be_visible()
    assert train in [car["train"] for car in scene(page)["cars"]]

    camera = page.locator(f'.cctv[data-cause="train_fire"][data-train="{train}"][data-car="2"]')
    picture = camera_picture(camera, COLOURS)
    assert picture["shades"] > 50
    assert picture["flames"] > 5

    page.locator(".alarms .fold").click()
    page.locator(".alarm", has_text="Platform held").click()
    expect(details.locator('.platform[data-hold="train_fire"]')).to_be_visible()

    monitored = stack.state()
    assert (monitored["faults"], monitored["held"]) == ([], [])
    bar.get_by_role("button", name="Close sandbox").click()
    expect(page).to_have_url(re.compile("/twins/demo/acceptance"))
    assert stack.api("/sandboxes").json() == []
