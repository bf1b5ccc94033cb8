"""The reserve is raised to meet the real free room. full_disk.py fills a real volume."""

import json

import pytest

from backend.availability import disk, disk_alarm
from backend.foresight.forecasts import glance
from backend.live import frames
from tests.support.live import step, submit, take_over


@pytest.fixture
def leave(settings, tmp_path):
    settings.DISK_PATH = tmp_path

    def leave(reserves):
        settings.DISK_RESERVE_BYTES = disk.free_bytes() / reserves

    return leave


def alarms_in(frame):
    return [alarm for alarm in frame["alarms"] if alarm["code"] == "disk_full"]


def test_it_is_raised_acknowledged_taken_over_and_cleared(runner, leave, program):
    viewer = program("viewer")
    leave(1.5)
    [alarm] = alarms_in(step(runner))
    assert (alarm["level"], alarm["acknowledged"]) == (1, False)
    assert b"beamtwin_disk_alarm 1.0" in viewer.get("/metrics").content
    assert alarm["id"] not in [each.id for each in glance("demo").alarms]  # it needs no advice

    orders = [submit(f"alarm.{verb}", alarm=alarm["id"]) for verb in ("shelve", "acknowledge")]
    step(runner)
    for order in orders:
        order.refresh_from_db()
    assert [order.result for order in orders] == ["refused", "applied"]
    successor = take_over()
    assert alarms_in(step(successor)) == [alarm | {"acknowledged": True}]

    leave(3)
    assert alarms_in(step(successor)) == []
    [past] = viewer.get("/api/v1/twins/demo/alarms?code=disk_full").json()
    assert (past["acknowledged"]["by"], bool(past["cleared"])) == ("wei", True)


def test_it_is_shown_without_the_database(runner, leave, client, django_assert_num_queries):
    last = step(runner)
    leave(0.5)

    with django_assert_num_queries(0):
        disk_alarm.show_unstored("demo")
        disk_alarm.show_unstored("demo")

    shown = json.loads(frames.latest("demo"))
    assert (len(alarms_in(shown)), shown["disk"], shown["seq"]) == (1, "full", last["seq"] + 1)
    assert (shown["t"], shown["trains"]) == (last["t"], last["trains"])
    frames.publish_end("demo")
    assert client.get("/healthz").json()["detail"].endswith("The server's disk is full.")
