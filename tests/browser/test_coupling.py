"""A virtual pair in the 3D scene, the cab and the diagram, and the commands that part and join."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.chromium import scene
from tests.browser.pairs import pause_at_a_pair

RELATIVE_INK, MOVING_BLOCK_INK, LEADER_INK, LINK_INK = "#e0219a", "#ffffff", "#0a6fe8", "#ffd21f"


@pytest.fixture
def follower(twin):
    before_s = twin.state()["t"]
    yield pause_at_a_pair(twin)
    twin.jump(int(before_s))


def expect_panel(page, coupling):
    panel = page.get_by_role("region", name="Coupling")
    expect(panel.locator(".role")).to_have_text("Follower")
    expect(panel.locator("[aria-current=step]")).to_have_text("Coupled")
    expect(panel).to_contain_text(re.compile(rf"Leader{coupling['partner']}Gap\d+ mMessage age"))
    for name, field in ("Relative braking", "relative_mps"), ("Moving block", "absolute_mps"):
        expect(panel).to_contain_text(f"{name}{int(coupling[field] * 3.6 + 0.5)} km/h")
    expect(panel.locator("svg > :is(.relative, .absolute)")).to_have_count(2)


def test_a_dispatcher_sees_a_pair_in_three_views_parts_it_and_couples_it(follower, visit, twin):
    name, coupling = follower["id"], follower["coupling"]
    leader, link = coupling["partner"], f"Coupled · {int(coupling['gap_m'] + 0.5)} m"
    page = visit("dispatcher", view=f"?select=train:{name}", size=(1400, 800))
    step = page.locator(".handshake [aria-current=step]")

    drawn = scene(page)
    assert set(drawn["coupling"]) == {RELATIVE_INK, MOVING_BLOCK_INK, LEADER_INK, LINK_INK}
    assert {name, leader} <= {car["train"] for car in drawn["cars"]}
    for text in f"{leader} · Leader", f"{name} · Follower", link, "Follower stops by here":
        expect(page.locator(".labels").get_by_text(text)).to_be_visible()
    expect_panel(page, coupling)
    page.get_by_role("button", name="Couple, uncouple or rescue").click()
    expect(page.get_by_role("menuitem")).to_have_text(["Uncouple…"])

    page.goto(f"{twin.url}/twins/demo/cab?train={name}")
    expect_panel(page, coupling)
    expect(page.locator(".dial :is(.relative-mark, .absolute-mark)")).to_have_count(2)
    expect(page.locator(".chart .legend")).to_contain_text("Relative brakingMoving block")

    page.goto(f"{twin.url}/twins/demo/diagram?select=train:{name}")
    expect_panel(page, coupling)
    expect(page.locator(f'[data-subject="train:{leader}"]')).to_contain_text("Leader")
    label = page.locator(f'[data-subject="train:{name}"]')
    expect(label).to_contain_text(re.compile(f"Follower.*{link}"))
    expect(page.locator(".canvas .pair-link.firm").first).to_be_visible()

    def order(offer):
        page.get_by_role("button", name="Commands", exact=True).click()
        page.get_by_role("menuitem", name=offer).click()
        page.get_by_role("dialog").get_by_role("button", name=offer).click()

    order("Uncouple")
    expect(step).to_have_text("Parting ordered")
    state = twin.state()
    while any(train["id"] == name and "coupling" in train for train in state["trains"]):
        state = twin.jump(int(state["t"]) + 20)
    expect(step).to_have_count(0)
    order("Couple virtually on the move")
    expect(step).to_have_text("Ordered")
    expect(page.locator(f'[data-subject="train:{leader}"]')).to_contain_text("Leader")
