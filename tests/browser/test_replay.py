"""The timeline, and incidents."""

import re
from pathlib import Path

from playwright.sync_api import expect

SAMPLE = Path(__file__).parents[1] / "backend" / "replay" / "stored" / "format-1.incident"


def test_an_ended_alarm_is_replayed_scrubbed_and_carried_to_another_view(visit, twin):
    gateway = twin.api("/twins/demo/line").json()["gateways"][0]["id"]

    def let_pass(seconds):
        until_t = twin.state()["t"] + seconds
        twin.state(lambda state: state["t"] >= until_t)

    twin.command("clock.speed", speed=10)
    let_pass(6)
    twin.command("radio.failure", element=gateway)
    let_pass(6)
    twin.command("radio.restore")
    twin.command("clock.pause")
    page = visit("admin", view=f"/alarms?tab=history&code=radio_failure&q={gateway}")
    clock, slider = page.locator(".clock time"), page.locator(".timeline [role=slider]")
    failure, now = page.locator(".network-view aside").get_by_text(gateway), clock.inner_text()

    page.locator(".records tbody tr").first.get_by_role("link", name="Replay").click()

    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    expect(page.locator(".health")).to_have_text("Replay, not live")
    expect(failure.first).to_be_visible()
    commands = re.compile("Acknowledge|Restore|Resume")
    expect(page.locator("main, .clock").get_by_role("button", name=commands)).to_have_count(0)
    raised = clock.inner_text()
    assert raised < now

    slider.press("ArrowLeft")
    expect(failure).to_have_count(0)
    page.get_by_role("button", name="Next alarm").click()
    expect(clock).to_have_text(raised)

    box = slider.bounding_box()
    page.mouse.move(box["x"] + 2, box["y"] + 20)
    page.mouse.down()
    expect(clock).not_to_have_text(raised)
    page.mouse.move(box["x"] + box["width"], box["y"] + 20, steps=5)
    page.mouse.up()
    expect(clock).to_have_text(now)
    expect(failure).to_have_count(0)

    slider.press("Shift+ArrowLeft")
    expect(clock).not_to_have_text(now)
    moment, graph = clock.inner_text(), page.get_by_role("link", name="Train graph")
    at = float(slider.get_attribute("aria-valuenow"))
    page.wait_for_function(
        "at => Math.abs(new URLSearchParams(location.search).get('at') - at) < 3", arg=at
    )
    graph.click()
    expect(page.locator(".live-graph")).to_be_visible()
    expect(clock).to_have_text(moment)

    page.get_by_role("button", name="Back to live").click()
    expect(page.locator(".health.live")).to_be_visible()
    expect(clock).to_have_text(now)
    assert "replay" not in page.url


def test_an_incident_of_another_line_is_opened_played_and_exported(visit, twin):
    page = visit("dispatcher", view="/diagram", locale="zh-CN")
    title = page.locator("h1")
    own = title.inner_text()
    page.locator(".replay-open").click()
    page.get_by_role("button", name="事件记录…").click()

    page.locator("dialog input[type=file]").set_input_files(SAMPLE)

    expect(title).not_to_have_text(own)
    expect(page.locator("main").get_by_text("白蜡林").first).to_be_visible()
    page.locator(".timeline button.marker[data-code=emergency_brake]").click()
    expect(page.locator(".annunciator .fresh").first).to_be_visible()
    page.get_by_label("回放倍速").select_option("30")
    page.get_by_role("button", name="播放").click()
    slider = page.locator(".timeline [role=slider]")
    expect(slider).to_have_attribute("aria-valuenow", slider.get_attribute("aria-valuemax"))

    page.get_by_role("button", name="导出…").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="下载").click()
    assert download.value.suggested_filename == "An_emergency_brake.incident"
    assert download.value.path().read_bytes().startswith(SAMPLE.read_bytes()[:4])
    page.locator(".to-live").click()
    expect(title).to_have_text(own)
