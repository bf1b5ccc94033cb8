"""The track diagram: working the line by hand."""

import re
from collections import Counter

import pytest
from playwright.sync_api import expect

from tests.support.stack import eventually

SECTION = "CY~BL-U2"
SCREEN = (1400, 800)


def drawn(page, subject):
    return page.locator(f'[data-subject="{subject}"]')


def open_menu(page, name):
    """By keyboard: search, take the first match, and open its menu."""
    page.locator(".canvas").wait_for()
    page.keyboard.press("/")
    page.keyboard.type(name)
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(page.get_by_role("menu")).to_have_accessible_name(re.compile(re.escape(name)))


def choose(page, command):
    page.get_by_role("menuitem", name=command).click()


def confirm(page, action="Confirm"):
    page.get_by_role("dialog").get_by_role("button", name=action).click()


def trains(page):
    """The track and the label of each train that is awake, as the diagram shows them."""
    return page.locator(".train[data-track]").evaluate_all(
        "all => all.map(train => [train.dataset.subject, train.dataset.track, train.textContent])"
    )


def is_empty(page, section):
    return all(track != section for _, track, _ in trains(page))


def watch_a_trip_pass(page, *tracks):
    """Waits until one and the same train has been in service on each of these tracks in turn."""
    progress = Counter()

    def passed():
        for train, track, label in trains(page):
            progress[train] += track.startswith(tracks[progress[train]]) and "Empty" not in label
        return len(tracks) in progress.values()

    eventually(passed)


@pytest.fixture
def rewound(twin):
    """The twin, taken back afterwards, so that later tests find its trains on time."""
    start_s = int(twin.state()["t"])
    yield twin
    twin.command("clock.speed", speed=1)
    twin.command("clock.jump", t=start_s)
    twin.state(lambda state: not state["clock"]["jumping"] and state["t"] < start_s + 60)


def test_short_turns_keep_both_sides_of_a_blocked_section_running(visit, rewound):
    # YQ ... JH ==== WJ ==== CY ==[blocked]== BL ==== SX ...
    #             turns here               turns here
    page = visit("dispatcher", view="/diagram", size=SCREEN, failures=True)
    in_force = page.get_by_role("region", name="In force")
    before = rewound.state()["indicators"]

    open_menu(page, SECTION)
    choose(page, "Block section")
    drawn(page, f"section:{SECTION}").get_by_text("BLOCKED").click(button="right")
    choose(page, "Set up short turns")
    confirm(page, "Set up short turns")

    for station in ("WJ", "BL"):
        expect(drawn(page, f"station:{station}")).to_contain_text("TURN")
    page.get_by_role("button", name="60×").click()
    eventually(lambda: is_empty(page, SECTION))
    watch_a_trip_pass(page, "JH~WJ-U", "JH~WJ-D", "QS~JH-D")
    watch_a_trip_pass(page, "BL~SX-D", "BL~SX-U")
    assert is_empty(page, SECTION)

    in_force.get_by_role("button", name=f"End: Section {SECTION}, Blocked").click()
    confirm(page)
    in_force.get_by_role("button", name=f"End: Section {SECTION}, Short turns").click()

    expect(in_force).to_contain_text("No restrictions or faults")
    expect(page.locator(".canvas .plate")).to_have_count(0)
    watch_a_trip_pass(page, SECTION, "BL~SX-U")
    after = rewound.state()["indicators"]
    assert after["trips_completed"] > before["trips_completed"]
    assert after["safety_violations"] == before["safety_violations"]


def test_a_route_is_set_by_picking_its_exit_and_locks_its_switches(visit, twin):
    signal, switch = "DEPOT-wash-F", "DEPOT-W15"
    page = visit("dispatcher", view="/diagram", size=SCREEN, failures=True)
    twin.command("clock.speed", speed=30)
    twin.command("shed.door", shed="DEPOT-wash", open=True)  # or the signal stays blue

    open_menu(page, signal)
    choose(page, "Set shunting route")
    page.get_by_role("button", name="DEPOT-out-wait-F").press("Enter")

    expect(drawn(page, f"signal:{signal}")).to_have_attribute("data-aspect", "white")
    expect(drawn(page, f"switch:{switch}")).to_have_attribute("data-lie", "reverse")
    open_menu(page, switch)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text(f"Refused: switch {switch} is locked")

    open_menu(page, signal)
    choose(page, "Cancel route")
    expect(drawn(page, f"signal:{signal}")).to_have_attribute("data-aspect", "red")
    page.get_by_role("button", name=f"End: Signal {signal}").click()
    twin.state(lambda state: not state["controls"].get("manual_signals"))
    twin.command("shed.door", shed="DEPOT-wash", open=False)


def test_a_role_sees_its_own_commands_and_windows_share_the_selection(visit, twin):
    view = "/diagram?select=platform:QS-U"
    page = visit("passenger_dispatcher", view=view, locale="zh-CN", size=SCREEN, webgl=False)

    drawn(page, "platform:QS-U").click(button="right")
    expect(page.get_by_role("menuitem")).to_have_text(["站台紧急停车", "调看现场视频"])
    page.keyboard.press("Escape")

    live = page.context.new_page()
    live.goto(f"{twin.url}/twins/demo")
    live.locator(".lists .rows button", has_text="T03").click()
    expect(page.get_by_role("region", name="详情")).to_contain_text("列车 T03")
    expect(page).to_have_url(re.compile("select=train%3AT03"))
    cab = live.get_by_role("link", name="司机显示屏").last
    expect(cab).to_have_attribute("href", "/twins/demo/cab?select=train%3AT03")

    open_menu(page, "JH-W1")
    expect(page.get_by_role("menu")).to_contain_text("当前角色在此没有可用命令")
    expect(live.get_by_role("region", name="详情")).to_contain_text("道岔 JH-W1")
