"""The panels. They run without WebGL here, which is quicker and must work too."""

import re

from playwright.sync_api import expect


def open_station(page, index):
    page.get_by_role("button", name=re.compile("^(Stations|车站)$")).click()
    page.locator(".lists .rows button").nth(index).click()


def test_a_platform_is_held_and_released_in_chinese_and_in_english(visit, twin):
    line = twin.api("/twins/demo/line").json()
    station = line["stations"][1]
    platform = next(p["id"] for p in line["platforms"] if p["station"] == station["id"])
    page = visit("dispatcher", locale="zh-CN", webgl=False)
    expect(page.get_by_text("此浏览器无法显示三维场景")).to_be_visible()
    expect(page.get_by_role("heading", level=1)).to_have_text(line["name_zh"])

    open_station(page, 1)
    page.get_by_role("region", name=f"站台 {platform}").get_by_role("button", name="扣车").click()

    expect(page.locator(".alarm", has_text="站台扣车")).to_contain_text(station["name_zh"])
    assert twin.state()["held"] == [platform]

    page.get_by_role("button", name="EN", exact=True).click()
    alarm = page.locator(".alarm", has_text="Platform held")
    expect(alarm).to_contain_text(station["name"])
    page.reload()
    alarm.click()
    expect(page.locator("html")).to_have_attribute("lang", "en")
    page.get_by_role("button", name="Release hold").click()
    expect(alarm).to_have_count(0)


def test_a_refusal_is_put_in_words(visit, twin):
    sleeper = next(t["id"] for t in twin.state()["trains"] if t["activity"] == "asleep")
    page = visit("dispatcher", webgl=False, failures=True)

    page.locator(".lists").get_by_role("button", name=sleeper).click()
    page.get_by_role("button", name="Apply emergency brake").press("Enter")
    expect(page.get_by_role("button", name="Cancel")).to_be_focused()
    page.get_by_role("button", name="Brake now").press("Enter")

    expect(page.get_by_role("alert")).to_have_text(f"Refused: train {sleeper} is asleep")


def test_the_clock_and_the_running_level_obey(visit, twin):
    page = visit(webgl=False)
    clock = page.get_by_role("region", name="Clock")

    page.locator(".lists .rows button").first.click()
    for level in ("80%", "100%"):
        page.get_by_role("button", name=level).click()
        expect(page.get_by_role("button", name=level)).to_have_attribute("aria-pressed", "true")

    clock.get_by_role("button", name="Pause").click()
    expect(clock).to_contain_text("Paused")
    hour, minute = divmod(int(twin.state()["t"]) // 60 + 2, 60)
    clock.get_by_role("button", name="Jump").click()
    field = page.get_by_label("Time of the service day")
    field.fill("soon")
    field.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Write a time")
    field.fill(f"{hour}:{minute:02}")
    field.press("Enter")
    expect(clock.locator("time")).to_have_text(f"{hour:02}:{minute:02}:00")

    clock.get_by_role("button", name="Resume").click()
    expect(clock.locator("time")).not_to_have_text(f"{hour:02}:{minute:02}:00")


def test_a_viewer_on_a_phone_is_offered_no_commands(visit, twin):
    page = visit("viewer", size=(375, 720), webgl=False)
    details = page.get_by_role("region", name="Details")

    page.get_by_role("button", name="Trains").click()
    page.locator(".lists .rows button").first.click()
    expect(details).to_contain_text("Movement authority")
    expect(details.get_by_role("button")).to_have_accessible_name("Close")

    open_station(page, 0)
    expect(details).to_contain_text("Platform")
    expect(details.get_by_role("button", name="Hold")).to_have_count(0)
    expect(page.get_by_role("region", name="Clock").get_by_role("button")).to_have_count(0)
    assert page.evaluate("() => document.documentElement.scrollWidth") == 375


def test_signing_out_leads_to_a_form_that_explains_a_failure(visit):
    page = visit("planner", webgl=False)

    page.get_by_role("button", name="Sign out").click()
    page.get_by_label("User name").fill("nobody")
    page.get_by_label("Password").fill("not the password")
    page.get_by_role("button", name="Sign in").click()

    expect(page.get_by_role("alert")).to_have_text("The user name or the password is wrong.")
    page.get_by_role("button", name="中文").click()
    expect(page.get_by_role("alert")).to_have_text("用户名或密码错误。")
