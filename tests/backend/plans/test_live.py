"""Timetables on a running twin, which these tests step by hand."""

import datetime
import gzip
import json

import msgspec
import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor

from backend.live import desk
from backend.live.demo import prepare_demo
from backend.live.inputs import Inputs
from backend.live.models import Checkpoint, CommandRecord
from backend.plans.models import TimetableRevision
from tests.support.lines import three_stations
from tests.support.live import finish_jump, jump, step, submit, take_over
from tests.support.plans import SEVEN, trip
from twin.timetable import DAY_S, Timetable

PLAN, RUNNING = "/twins/demo/plan", "/twins/demo/running"
FIRST, OLD, NEW = trip("first"), trip("old", SEVEN + 1200), trip("new", SEVEN + 1500)
INPUTS = Inputs(three_stations(), msgspec.convert({"trips": [FIRST, OLD]}, Timetable), "small")


@pytest.fixture
def runner(api, monkeypatch):
    """At 07:01, with the trip `first` under way."""
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", 0)
    prepare_demo(INPUTS)
    runner = take_over()
    finish_jump(runner)
    return runner


def publish(api, runner, revision, days):
    api("POST", PLAN, {"revision": revision, "days": days}, 202)
    return step(runner)


def planned(api):
    return [each["id"] for each in api.get(PLAN)["trips"]]


def ran(api):
    return list(dict.fromkeys(call[0] for call in api.get(RUNNING)["calls"]))


def test_a_publication_replaces_the_trips_not_yet_started_and_outlasts_the_worker(api, runner):
    revision, before = api.revision(NEW), step(runner)

    frame = publish(api, runner, revision, "today")

    plan, (entry,) = api.get(PLAN), api.get("/twins/demo/commands")
    assert (plan["trips"], plan["revision"], plan["date"]) == (
        [FIRST, NEW],
        revision,
        frame["date"],
    )
    assert plan["plan"] == frame["plan"] > before["plan"]
    assert entry["arguments"] == {"revision": revision, "days": "today"}
    assert prepare_demo(INPUTS).startswith("Resuming")
    successor = take_over()
    assert successor.engine.view() == runner.engine.view()
    jump(successor, SEVEN + 2400)
    assert ran(api) == ["first", "new"]
    jump(successor, DAY_S + SEVEN)
    assert planned(api) == ["first", "old"]


def test_a_jump_back_undoes_today_and_keeps_the_following_days(api, runner):
    original, revision = api.get(PLAN), api.revision(NEW)
    published = publish(api, runner, revision, "all")

    frame = jump(runner, SEVEN - 1800)

    assert api.get(PLAN) == original | {"plan": frame["plan"]}
    assert (frame["plan"] > published["plan"], ran(api)) == (True, [])
    jump(runner, DAY_S + SEVEN)
    assert (planned(api), api.get(PLAN)["revision"]) == (["new"], revision)


def test_a_twin_that_cannot_be_resumed_starts_on_what_was_published(api, runner):
    publish(api, runner, api.revision(NEW), "following")
    assert planned(api) == ["first", "old"]
    Checkpoint.objects.update(data=b"from another version")

    assert "cannot be resumed" in prepare_demo(INPUTS)

    assert planned(api) == ["new"]
    assert prepare_demo(INPUTS).startswith("Resuming")


def test_the_calendar_chooses_a_day_and_the_standing_timetable_comes_back(api, runner):
    tomorrow = runner.run.date + datetime.timedelta(1)
    night = api.revision(trip("night", 2 * 3600))  # earlier than the day would have begun
    calendar = {
        "version": 0,
        "day_types": [{"name": "Festival", "revision": night}],
        "dates": [{"date": tomorrow, "day_type": "Festival"}],
    }
    api("PUT", f"{api.line}/calendar", calendar)
    publish(api, runner, api.revision(NEW), "following")

    frame = jump(runner, DAY_S + SEVEN)

    assert (frame["date"], planned(api), ran(api)) == (str(tomorrow), ["night"], ["night"])
    assert api.get(PLAN)["revision"] == night
    successor = take_over()
    assert successor.engine.view() == runner.engine.view()
    jump(successor, DAY_S + SEVEN)
    assert planned(api) == ["new"]
    audit = [e for e in api.get("/twins/demo/commands") if e["kind"] == "plan.publish"]
    assert [entry["user"] for entry in audit] == [None, None, "planner"]


def test_a_calendar_revision_that_the_twin_refuses_is_tried_once(api, runner):
    revision = api.revision(NEW)
    TimetableRevision.objects.filter(pk=revision).update(  # as if made for a longer line
        text=json.dumps({"trips": [trip("far", stations="ABZ")]})
    )
    daily = {"name": "Daily", "revision": revision, "weekdays": [1, 2, 3, 4, 5, 6, 7]}
    api("PUT", f"{api.line}/calendar", {"version": 0, "day_types": [daily]})

    step(runner, 3)

    assert list(CommandRecord.objects.values_list("blocker", flat=True)) == ["cannot_roster"]
    jump(runner, DAY_S + SEVEN)
    assert planned(api) == ["first", "old"]


def test_trips_are_added_and_cancelled_and_bad_ones_are_not_stored(api, api_as, runner):
    commands = "/twins/demo/commands"
    api("POST", PLAN, {"revision": 2**62}, 422)
    api("POST", commands, {"kind": "trip.add", "trip": trip("x", 10**30)}, 422)
    assert not CommandRecord.objects.exists()
    api_as("viewer")("POST", PLAN, {"revision": 1}, 403)
    cached = api.client.get(f"/api/v1{PLAN}", headers={"Accept-Encoding": "gzip"})
    again = {"path": f"/api/v1{PLAN}", "headers": {"If-None-Match": cached["ETag"]}}
    assert json.loads(gzip.decompress(cached.content))["trips"] == [FIRST, OLD]
    assert api.client.get(**again).status_code == 304

    api("POST", commands, {"kind": "trip.add", "trip": NEW}, 202)
    api("POST", commands, {"kind": "trip.cancel", "trip": "old"}, 202)
    step(runner)

    assert api.client.get(**again).json()["trips"] == [FIRST, NEW]


def test_actual_running_comes_in_increments_that_add_up(api, runner, django_assert_num_queries):
    known, since = {}, 0
    for t in (SEVEN + 220, SEVEN + 300, SEVEN + 600):
        jump(runner, t)
        news = api.get(f"{RUNNING}?since={since}")
        assert (news["t"], news["day"]) == (t, 0)
        known |= {(call[0], call[1]): call for call in news["calls"]}
        since = news["t"]

    with django_assert_num_queries(3):
        assert api.get(RUNNING)["calls"] == list(known.values())
    ((_, _, middle, reached_s, left_s), last) = known["first", 1], known["first", 2]
    assert (middle, last[2], news["calls"]) == ("B", "C", [last])
    assert SEVEN + 60 < reached_s < SEVEN + 220 < left_s < SEVEN + 300 < last[3]
    assert left_s == pytest.approx(SEVEN + 240, abs=2)
    api.get(f"{RUNNING}?since=nan", 422)


def test_the_realtime_feeds_read_the_twins_clock_in_the_sites_zone(api, runner, settings):
    step(runner)
    stamps = []
    for settings.TIME_ZONE in ("UTC", "Asia/Shanghai"):
        feed = api.client.get("/api/v1/twins/demo/gtfs-rt/vehicle-positions")
        stamps.append(FeedMessage.FromString(feed.content).header.timestamp)

    assert stamps[0] - stamps[1] == 8 * 3600


def test_the_realtime_feeds_show_the_running_trip(api, runner):
    submit("trip.cancel", trip="old")
    submit("platform.hold", platform=three_stations().platforms[-1].id)
    frame = step(runner)

    positions, updates, alerts = (
        FeedMessage.FromString(api.client.get(f"/api/v1/twins/demo/gtfs-rt/{name}").content)
        for name in ("vehicle-positions", "trip-updates", "alerts")
    )

    assert "first" in [each.vehicle.trip.trip_id for each in positions.entity]
    told = {each.trip_update.trip.trip_id: each.trip_update.trip for each in updates.entity}
    assert told["first"].start_date == frame["date"].replace("-", "")
    assert told["old"].schedule_relationship == TripDescriptor.CANCELED
    hold, cancellation = (each.alert for each in alerts.entity)
    assert hold.informed_entity[0].stop_id
    assert "old" in cancellation.header_text.translation[0].text
    api.get("/twins/demo/gtfs-rt/weather", 422)
