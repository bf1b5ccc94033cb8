"""The alarms and the command log."""

import re

from playwright.sync_api import expect

from tests.support.stack import eventually

COUNT_NOTES = """() => {
    window.notes = 0;
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (when) { window.notes++; start.call(this, when); };
}"""


def test_one_cause_sounds_and_is_acknowledged_shelved_and_found_in_the_history(visit, twin):
    gateway = twin.api("/twins/demo/line").json()["gateways"][0]["id"]
    page = visit("dispatcher", view="/alarms")
    page.evaluate(COUNT_NOTES)
    page.get_by_label("Search").click()  # a browser is silent until the page is touched
    page.get_by_label("Search").fill(gateway)
    rows = page.locator(".records tbody tr")

    twin.command("radio.failure", element=gateway)

    expect(rows).to_contain_text([re.compile("Major.*has failed.*Consequences.*call maintenance")])
    expect(rows).to_have_count(1)
    page.wait_for_function("() => window.notes > 0")

    rows.get_by_role("button", name="Acknowledge").press("Enter")
    expect(rows.get_by_role("button", name="Acknowledged")).to_be_focused()
    rows.get_by_role("button", name="Shelve").click()
    page.get_by_role("dialog").get_by_role("button", name="Shelve").click()
    expect(rows).to_have_count(0)
    page.get_by_role("button", name="Shelved").click()
    expect(rows).to_contain_text("Shelved until")
    rows.get_by_role("button", name="Unshelve").click()
    expect(rows).to_have_count(0)

    page.get_by_role("button", name="Mute").click()
    page.get_by_role("button", name="History").click()
    page.reload()
    expect(page.get_by_role("button", name="Mute")).to_have_attribute("aria-pressed", "true")
    expect(rows.first).to_contain_text(re.compile("dispatcher.*dispatcher.*Still active"))
    twin.command("radio.restore")
    expect(rows.first).not_to_contain_text("Still active")


def test_a_critical_alarm_cannot_be_shelved_leads_to_its_place_and_its_reset_is_logged(visit, twin):
    line = twin.api("/twins/demo/line").json()
    platform = line["platforms"][-1]
    station = next(s["name_zh"] for s in line["stations"] if s["id"] == platform["station"])
    page = visit("dispatcher", view="/alarms?code=platform_stopped", locale="zh-CN")
    other = page.context.new_page()
    other.goto(f"{twin.url}/twins/demo/log")
    other.get_by_label("搜索").fill(station)
    alarm, entries = (each.locator(".records tbody tr") for each in (page, other))

    twin.command("clock.pause")
    twin.command("platform.emergency_stop", platform=platform["id"])
    try:
        expect(alarm).to_contain_text(re.compile(f"一级.*{station}"))
        buttons = alarm.get_by_role("button").filter(has_not_text="衍生报警")  # of a train in there
        expect(buttons).to_have_text(["站台紧急停车", "确认"])
        selected = f"select=platform%3A{platform['id']}"
        expect(alarm.get_by_role("link").first).to_have_attribute(
            "href", f"/twins/demo/diagram?{selected}"
        )
        alarm.get_by_role("button", name="站台紧急停车").click()
        eventually(lambda: selected in other.evaluate("() => location.search"))
    finally:
        twin.command("platform.reset_stop", platform=platform["id"])
    twin.command("platform.release", platform=platform["id"])

    expect(entries.first).to_contain_text(re.compile(f"robot.*{station}.*被拒绝.*未设置扣车"))
    other.get_by_label("仅安全相关").check()
    expect(entries.first).to_contain_text(re.compile("二次确认.*已执行.*确认于"))
    other.get_by_label("用户", exact=True).fill("<b>nobody</b>")
    expect(other.get_by_text("没有符合条件的记录")).to_be_visible()
