import random

import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.twins import FOLLOWER, OUT, Recorder, demo, events, run_until, start, trip
from twin.commands import AddTrip, Blocker, CancelTrip, PublishTimetable
from twin.engine import Twin
from twin.timetable import Call, Timetable

BACK = trip("2", "C 06:10, B 06:12:40, A 06:14:20")


def shifted(original, seconds, **fields):
    def later(time_s):
        return None if time_s is None else time_s + seconds

    calls = (Call(c.station, later(c.arrival_s), later(c.departure_s)) for c in original.calls)
    return replace(original, calls=tuple(calls), **fields)


def starts(twin):
    return {e.params["trip"]: (e.t, e.params["train"]) for e in events(twin, "trip_started")}


def finish(twin):
    run_until(twin, "12:00")
    day = twin.view().indicators
    assert twin.at_rest
    assert day.trips_completed == day.trips_planned == len(twin.timetable.trips)
    assert day.safety_violations == day.emergency_brakes == 0
    return day


def test_publishing_changes_only_the_trips_not_yet_started():
    twin = start(OUT, BACK)
    run_until(twin, "06:01")
    new = shifted(OUT, 600), shifted(BACK, 120), shifted(OUT, -900, id="too late")

    assert twin.apply(PublishTimetable(Timetable(new))) is None

    assert twin.timetable.trips == (OUT, new[1])
    assert finish(twin).punctuality == 1
    assert starts(twin) == {"1": (21600, "T01"), "2": (22320, "T01")}


def test_an_added_trip_takes_the_train_that_would_have_gone_home():
    twin = start(OUT)
    run_until(twin, "06:03")

    assert twin.apply(AddTrip(BACK)) is None
    assert finish(twin).punctuality == 1
    assert starts(twin)["2"] == (22200, starts(twin)["1"][1])


@pytest.mark.parametrize("when", ["05:50", "05:55", "05:57", "05:58:40", "05:59:20", "05:59:45"])
def test_a_cancelled_trip_does_not_run_and_its_train_finds_its_way_home(when):
    twin = start(OUT, FOLLOWER)
    run_until(twin, when)

    assert twin.apply(CancelTrip("1")) is None
    assert finish(twin).punctuality == 1
    assert list(starts(twin)) == ["3"]


@pytest.mark.parametrize(
    ("command", "blocker", "subject"),
    [
        (CancelTrip("1"), Blocker.TRIP_STARTED, "1"),
        (CancelTrip("9"), Blocker.UNKNOWN_TRIP, "9"),
        (AddTrip(BACK), Blocker.TRIP_EXISTS, "2"),
        (AddTrip(shifted(OUT, -60, id="9")), Blocker.TRIP_PAST, "9"),
        (
            AddTrip(trip("9", "A 07:00, Z 07:02")),
            Blocker.CANNOT_ROSTER,
            "trip 9: the line has no station Z; use a station's id",
        ),
        (
            AddTrip(trip("9", "A 07:00, B 06:58")),
            Blocker.CANNOT_ROSTER,
            "trip 9: its times go backwards; write a time after midnight as 24:05",
        ),
        (
            PublishTimetable(Timetable(())),
            Blocker.CANNOT_ROSTER,
            "timetable: it has no trips; add a trip",
        ),
    ],
)
def test_a_refused_change_changes_nothing(command, blocker, subject):
    twin = start(OUT, BACK)
    run_until(twin, "06:01")
    before = twin.checkpoint()

    refusal = twin.apply(command)

    assert (refusal.blocker, refusal.subject) == (blocker, subject)
    assert all(problem.code for problem in refusal.problems)
    assert twin.checkpoint() == before


@pytest.mark.parametrize(
    ("days", "today", "tomorrow"), [("today", "3", "1"), ("following", "1", "3"), ("all", "3", "3")]
)
def test_a_timetable_is_published_for_today_the_following_days_or_both(days, today, tomorrow):
    twin = start(OUT, daily=True)
    run_until(twin, "05:00")
    twin.apply(PublishTimetable(Timetable((FOLLOWER,)), days))
    twin = Twin.restore(twin.line, twin.checkpoint())
    twin.run_to(twin.tick_at(7 * 3600, day=1))

    started = [(event.day, event.params["trip"]) for event in events(twin, "trip_started")]
    assert started == [(0, today), (1, tomorrow)]


def test_publishing_the_same_timetable_in_the_peak_delays_nobody_and_moves_no_train():
    line, timetable = demo()
    trips = timetable.trips[:120]
    twin = start(*trips, line=line)
    run_until(twin, "07:10")
    recorder = Recorder(twin)
    for _ in range(5):
        twin.run_for(47)
        assert twin.apply(PublishTimetable(Timetable(trips))) is None

    for train in line.trains:
        speeds_mps = recorder.of(train.id)["speed_mps"]
        assert np.abs(np.diff(speeds_mps, 2)).max(initial=0) / 0.2**2 <= 0.75
    finish(twin)
    assert max(event.params["delay_s"] for event in events(twin, "trip_completed")) < 15


@pytest.mark.parametrize("seed", range(3))
def test_any_series_of_changes_leaves_a_day_that_runs_to_its_end(seed):
    chance = random.Random(seed)
    line, timetable = demo()
    twin = start(*timetable.trips[:50], line=line, seed=seed)
    run_until(twin, "05:38")
    for number in range(25):
        twin.run_for(chance.uniform(5, 150))
        coming = [trip for trip in twin.timetable.trips if trip.start_s > twin.t][:8]
        if coming:
            chosen = chance.choice(coming)
            first, last = sorted(chance.sample(range(len(chosen.calls)), 2))
            short = replace(chosen, calls=chosen.calls[first : last + 1])
            new = shifted(chance.choice([chosen, short]), chance.randrange(300), id=f"x{number}")
            twin.apply(CancelTrip(chosen.id))
            if chance.random() < 0.6:
                twin.apply(AddTrip(new))

    finish(twin)
    assert len(events(twin, "plan_changed")) > 20
