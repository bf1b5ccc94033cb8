"""depot = S1 --- S2 -#- S3 --- S4"""

import pytest
from playwright.sync_api import expect

from tests.support.disruptions import SECTION, busy_line
from tests.support.stack import Stack
from twin.formats.linefile import dump_line
from twin.formats.timetable import dump_timetable


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    """Advice on a small line takes a few seconds, and here it comes unasked."""
    folder = tmp_path_factory.mktemp("advice")
    line, timetable = folder / "line.toml", folder / "timetable.csv"
    line.write_text(dump_line(busy_line()[0]), encoding="utf-8")
    timetable.write_text(dump_timetable(busy_line()[1]), encoding="utf-8")
    files = "--line", line, "--timetable", timetable
    with Stack(folder, *files, BEAMTWIN_FORECAST_S="30") as running:
        yield running


def test_a_dispatcher_is_prompted_after_a_blockage_and_applies_an_option(stack, visit):
    stack.jump(7 * 3600 + 1200)
    stack.command("section.block", section=SECTION)
    page = visit("dispatcher", view="/diagram")

    prompt = page.get_by_role("region", name="Forecast and advice")
    expect(prompt).to_contain_text("Saves")
    prompt.get_by_role("link", name="All options and steps").click()

    expect(page.locator(".forecast-age")).to_have_text("Forecast 0 s old")
    expect(page.locator(".causes")).to_contain_text("Assumed to end at 07:30:00")
    expect(page.locator(".option.nothing")).to_contain_text("Do nothing")
    holding = page.locator(".option.better", has_text="ahead of the gap").first
    holding.get_by_role("button", name="Apply…").click()
    page.get_by_role("dialog").get_by_role("button", name="Apply", exact=True).click()

    steps = page.get_by_role("region", name="Steps of applied advice")
    expect(steps).to_contain_text("Applied by dispatcher")
    expect(steps).to_contain_text("Waits")
    stack.jump(7 * 3600 + 1800)
    stack.command("section.unblock", section=SECTION)
    stack.jump(8 * 3600)
    expect(steps).not_to_contain_text("Waits")

    log = stack.api("/twins/demo/commands?user=dispatcher").json()
    assert len(log) == steps.get_by_role("listitem").count()
    assert {(entry["role"], entry["result"]) for entry in log} == {("dispatcher", "applied")}
