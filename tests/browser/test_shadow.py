"""The example feeder drives a shadow of the demo, through the real servers."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import msgspec
import pytest
from playwright.sync_api import expect

from tests.support.shadows import apart_m, by_vehicle, globe_of
from tests.support.stack import eventually, own_environment
from tests.support.twins import demo
from twin.view import TwinView

FEEDER = Path(__file__).parents[2] / "examples" / "feeder.py"


@pytest.fixture
def shadowed(twin):
    wish = {"id": "real", "line": twin.state()["line"], "stale_s": 8}
    assert twin.api("/shadows", wish).status == 201
    yield twin
    assert twin.api("/shadows/real", {}, method="DELETE").status == 204


@contextmanager
def feeding(stack):
    options = ["--url", stack.url, "--shadow", "real", "--every", "1", "--seed", "1"]
    command = [sys.executable, "-I", FEEDER, *options, "--lose", "0.1", "--reorder", "0.1"]
    environment = own_environment(BEAMTWIN_TOKEN=stack.token("feeder", "maintainer"))
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as feeder:
        try:
            yield
        finally:
            feeder.terminate()


def in_step(stack):
    """The two are read at slightly different times, which a train's speed makes up for."""
    answers = [stack.api(f"/twins/{name}/state") for name in ("demo", "real")]
    if any(answer.status != 200 for answer in answers):
        return False
    source, shadow = (msgspec.json.decode(answer.body, type=TwinView) for answer in answers)
    shown, off_s, globe = by_vehicle(shadow), abs(source.t - shadow.t), globe_of(demo()[0])
    return off_s < 3 and all(
        train.id in shown and apart_m(globe, train, shown[train.id]) < 50 + off_s * train.speed_mps
        for train in source.trains
        if train.trip
    )


def test_the_feeder_drives_a_shadow_whose_pages_mark_stale_trains(visit, shadowed):
    with feeding(shadowed):
        eventually(lambda: in_step(shadowed))
        page = visit("dispatcher", view="/log", webgl=False)
        page.get_by_role("link", name="Shadow: real").click()
        expect(page.locator(".shadow-bar [role=status]")).to_have_text("Following")
        expect(page.locator(".clock button")).to_have_count(0)

    expect(page.locator(".shadow-bar [role=status]")).to_contain_text("No reports are coming")
    expect(page.locator(".rows li", has_text="stale").first).to_be_visible()
    page.goto(f"{shadowed.url}/twins/real/diagram")
    expect(page.locator(".train.unsure", has_text="stale").first).to_be_visible()
