"""From an alarm on the timeline to a comparison, and on to a running fork."""

import re

from playwright.sync_api import expect


def figures(page, name):
    """Of each option, no change first."""
    cells = page.locator(f"[data-figure={name}] strong").all_inner_texts()
    return [float(text.replace(",", "").replace("−", "-")) for text in cells]


def add_step(page, option, command, after):
    page.get_by_role("region", name=option).get_by_role("button", name="Add a command").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Platform", exact=True).select_option("CY-U")
    dialog.get_by_label("Command or fault", exact=True).select_option(label=command)
    dialog.get_by_label("Minutes after the start").fill(after)
    dialog.get_by_role("button", name="Add", exact=True).click()


def test_scrub_back_to_an_alarm_fork_there_and_compare_two_options(visit, twin):
    def let_pass(seconds):
        until_t = twin.state()["t"] + seconds
        twin.state(lambda state: state["t"] >= until_t)

    if not 6.5 * 3600 < twin.state()["t"] < 21 * 3600:  # another test has left the service
        twin.command("clock.jump", t=7 * 3600)
        twin.state(lambda state: not state["clock"]["jumping"])
    twin.command("clock.speed", speed=5)
    let_pass(3)
    held_t = twin.command("platform.hold", platform="CY-U").json()["t"]
    let_pass(10)
    twin.command("platform.release", platform="CY-U")
    twin.command("clock.pause")
    now = twin.state(lambda state: state["clock"]["paused"])
    page = visit("planner", view="/alarms", size=(1280, 800), webgl=False)

    page.locator(".replay-open").click()
    page.locator(".timeline button.marker[data-code=platform_held]").last.click()
    slider = page.locator(".timeline [role=slider]")
    second, link = f"({int(held_t)}|{int(held_t + 1)})", page.locator("a.what-if")
    expect(slider).to_have_attribute("aria-valuenow", re.compile(f"^{second}"))
    expect(link).to_have_attribute("href", re.compile(f"[?&]t={second}"))  # once its frame is in
    link.click()

    expect(page.get_by_role("region", name="From")).to_contain_text("demo,")
    add_step(page, "Option 1", "Release hold", "3")
    page.get_by_label("Name of the option").fill("<b>Soon</b>")
    page.get_by_role("button", name="Add an option").click()
    add_step(page, "Option 2", "Release hold", "8")
    add_step(page, "Option 2", "Release hold", "9")
    page.get_by_label("Time to run ahead").select_option("15")
    page.get_by_role("button", name="Compare", exact=True).click()

    expect(page.locator(".results [role=status]")).to_have_text("Done")
    table = page.get_by_role("table", name="The options side by side")
    expect(table.locator("thead th")).to_have_text(["No change", "<b>Soon</b>", "Option 2"])
    for name in "train_delay_s", "passenger_waiting_s", "passenger_delay_s":
        still_held, soon, later = figures(page, name)
        assert soon < later < still_held
    assert min(figures(page, "energy_kwh")) > 0
    expect(table.locator(".caution")).to_have_text(re.compile("CY-U.* is not held"))
    expect(page.locator(".curves .js-plotly-plot")).to_have_count(4)
    expect(page.locator(".results .diagram canvas")).to_be_visible()

    table.get_by_role("button", name="Watch").nth(1).click()

    bar = page.get_by_role("region", name="Fork")
    expect(bar).to_contain_text(re.compile(r"<b>Soon</b>A copy of demo from "))
    fork = page.url.split("/twins/")[1].split("?")[0]
    state = twin.api(f"/twins/{fork}/state").json()
    assert state["held"] == ["CY-U"] and abs(state["sandbox"]["fork"]["t"] - held_t) <= 1.1
    twin.api(f"/twins/{fork}/commands", {"kind": "platform.skip", "platform": "JH-D"})
    bar.get_by_role("link", name="Compare what was done here").click()
    by_hand = page.locator(".builder .option").nth(2).get_by_role("listitem")
    expect(by_hand).to_have_text([re.compile("JH-D"), re.compile("CY-U")])
    twin.api(f"/sandboxes/{fork}", {}, method="DELETE")
    source = twin.state()
    assert (source["trains"], source["held"]) == (now["trains"], [])
