"""depot = A --- B --- C, with one twin as the real line and another as its shadow."""

import random

import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.pairs import FIRST, pair_line
from tests.support.shadows import (
    MIDNIGHT,
    apart_m,
    by_vehicle,
    feed_of,
    follower,
    globe_of,
    keep_up,
)
from tests.support.twins import (
    FOLLOWER,
    OUT,
    alarms,
    events,
    finishes,
    must,
    run_until,
    start,
    train_of,
    trip,
)
from twin.engine import Twin
from twin.events import AlarmCode, Kind
from twin.shadow.divergence import LASTING_S
from twin.shadow.recall import run_up_to
from twin.shadow.shadow import Shadow, let_go, unpack
from twin.timetable import Coupling

BACK = trip("2", "C 06:08, B 06:10:20, A 06:12:30")


def both(*trips, at="05:59:40", **options):
    real = start(*trips, **{k: v for k, v in options.items() if k != "stale_s"})
    run_until(real, at)
    return real, follower(*trips, **options)


def own_alarms(shadow):
    return [(code, subject) for code, subject in alarms(shadow) if code in LASTING_S]


def ever_raised(shadow):
    return {e.params["code"] for e in events(shadow.engine, Kind.ALARM_RAISED)} & LASTING_S.keys()


def fork_of(shadow):
    fork = Twin.restore(shadow.engine.line, shadow.engine.checkpoint())
    let_go(fork)
    return fork


def arrival_s(twin, trip_id, station):
    return events(twin, Kind.ARRIVAL, trip=trip_id, station=station)[0].t


def test_a_lossy_and_shuffled_gtfs_feed_keeps_trains_within_50_m_where_the_timetable_does_not():
    real, shadow = both(OUT, FOLLOWER)
    blind, globe, chance = start(OUT, FOLLOWER), globe_of(real.line), random.Random(1)
    must(real, "platform.hold", platform="B-U")
    followed, planned, held = [], [], []
    for step in range(120):
        if step == 60:
            must(real, "platform.release", platform="B-U")
        if step == 0 or chance.random() > 0.1:
            held.insert(0, feed_of(real))
        while held and (step == 0 or chance.random() > 0.15):
            assert not shadow.push(held.pop(0), real.t)
        real.run_for(5)
        shadow.run_to(real.tick)
        blind.run_to(real.tick)
        shown = by_vehicle(shadow.view())
        for train in (train for train in real.view().trains if train.trip):
            followed.append(apart_m(globe, train, shown[train.id]))
            planned.append(apart_m(globe, train, blind.train_view(train.id)))

    assert np.percentile(followed, 95) < 50 < np.median(planned)
    assert shadow.status().outdated > 0
    assert shadow.view().indicators.safety_violations == 0


def test_a_line_that_runs_to_plan_raises_no_alarm_from_the_depot_back_to_the_depot():
    real, shadow = both(OUT, BACK, at="05:55")

    apart = keep_up(real, shadow, 1560, every_s=6)

    assert real.at_rest
    assert np.percentile(apart, 95) < 15
    assert ever_raised(shadow) == set()
    assert shadow.view().indicators.trips_completed == 2
    assert shadow.status().stale == 0


def test_a_train_braked_between_stations_halts_the_model_and_delays_the_forecast():
    real, shadow = both(OUT, FOLLOWER)
    keep_up(real, shadow, 50)
    name = train_of(real, "1").id
    must(real, "train.emergency_brake", train=name)
    keep_up(real, shadow, 170)

    assert own_alarms(shadow) == [(AlarmCode.TRAIN_STANDS, name)]  # not the one queued behind it
    assert shadow.engine.train_view(name).speed_mps == 0
    assert abs(by_vehicle(shadow.view())[name].observed.gap_m) < 200  # the model brakes gently
    unattended = fork_of(shadow)
    assert own_alarms(unattended) == []
    finishes(unattended)

    must(real, "train.release_brake", train=name)
    keep_up(real, shadow, 20)
    forecast = fork_of(shadow)
    assert own_alarms(shadow) == []
    finishes(real)
    finishes(forecast)
    assert arrival_s(real, "1", "C") > OUT.end_s + 100
    assert arrival_s(forecast, "1", "C") == pytest.approx(arrival_s(real, "1", "C"), abs=12)


def test_it_joins_a_line_that_is_already_late():
    real, shadow = both(OUT, FOLLOWER, BACK)
    must(real, "platform.hold", platform="A-U")
    run_until(real, "06:07")  # both trips should have ended by now
    must(real, "platform.release", platform="A-U")
    run_until(real, "06:09:20")

    keep_up(real, shadow, 2)

    for trip_id in "13":
        shown = by_vehicle(shadow.view())[train_of(real, trip_id).id]
        assert (shown.trip, abs(shown.observed.gap_m) < 200) == (trip_id, True)
    forecast = fork_of(shadow)
    finishes(real)
    finishes(forecast)
    assert arrival_s(forecast, "2", "A") == pytest.approx(arrival_s(real, "2", "A"), abs=20)


@pytest.mark.parametrize(
    "trips",
    [
        [replace(FIRST, coupling=Coupling("mechanical"))],
        [FIRST, replace(FIRST, id="3", coupling=Coupling("virtual", "1", "S1", "S4"))],
    ],
    ids=["mechanical", "virtual"],
)
def test_both_units_of_a_coupled_train_are_followed_through_a_hold(trips):
    real, shadow = both(*trips, at="06:01:40", line=pair_line())
    must(real, "platform.hold", platform="S2-U")
    apart = []
    for step in range(24):
        if step == 14:
            must(real, "platform.release", platform="S2-U")
        assert not shadow.push(feed_of(real), real.t)
        real.run_for(6)
        shadow.run_to(real.tick)
        shown, units = by_vehicle(shadow.view()), [t for t in real.view().trains if t.coupling]
        apart += [apart_m(globe_of(real.line), unit, shown[unit.id]) for unit in units]

    assert (len(apart), max(apart) < 50) == (48, True)
    assert [abs(shown[unit.id].observed.gap_m) < 300 for unit in units] == [True, True]
    assert own_alarms(shadow) == []


def test_a_train_that_runs_early_takes_the_model_with_it():
    real, _ = both(trip("1", "A 05:58:30, B 06:00:40, C 06:02:50"), at="05:58:20")
    shadow = follower(OUT)

    keep_up(real, shadow, 220)

    assert abs(train_of(shadow, "1").observed.gap_m) < 400
    assert events(shadow.engine, Kind.DEPARTURE, station="B")[0].t < OUT.calls[1].departure_s - 60


@pytest.mark.parametrize(
    "change",
    [
        lambda report: report | {"vehicle": f"unit {report['vehicle']}"},
        lambda report: report | {"vehicle": f"unit {report['vehicle']}", "trip": None},
        lambda report: report | {"vehicle": f"unit {report['vehicle']}", "trip": "unheard of"},
        lambda r: r | {"vehicle": f"unit {r['vehicle']}", "speed_mps": None, "direction": None},
    ],
    ids=["by trip", "no trips", "other trips", "no speed or direction"],
)
def test_vehicles_with_other_names_are_paired_with_the_models_trains(change):
    real, shadow = both(OUT, FOLLOWER, at="06:01")

    keep_up(real, shadow, 120, every_s=4, change=change)

    shown = by_vehicle(shadow.view())
    for trip_id in "13":
        true = train_of(real, trip_id)
        train = shown[f"unit {true.id}"]
        assert (train.trip, train.direction) == (trip_id, true.direction)
        assert apart_m(globe_of(real.line), train, true) < 25
        assert abs(train.observed.gap_m) < 150
    assert own_alarms(shadow) == []


def test_a_train_that_the_model_lacks_and_one_that_reality_lacks():
    real, _ = both(BACK, at="06:08")
    shadow = follower(trip("1", "A 06:07, B 06:09:10, C 06:11:20"))

    apart = keep_up(real, shadow, 150, every_s=5, change=lambda r: r | {"vehicle": "works"})

    extra, missing = by_vehicle(shadow.view())["works"], train_of(shadow, "1")
    assert (apart, extra.trip, extra.observed.gap_m) == ([], "2", None)
    assert apart_m(globe_of(real.line), extra, train_of(real, "2")) < 25
    assert missing.observed.state == "unreported"
    assert own_alarms(shadow) == [
        (AlarmCode.TRAIN_UNPLANNED, extra.id),
        (AlarmCode.TRAIN_UNREPORTED, missing.id),
    ]


def test_a_train_on_the_other_track_is_shown_there_with_an_alarm_that_ends():
    real, shadow = both(OUT, at="06:02:20")
    name = train_of(real, "1").id

    def crossed(report):
        return report | {"track": report["track"].replace("B~C-U", "B~C-D")}

    keep_up(real, shadow, 40, change=crossed)
    assert train_of(shadow, "1").track.startswith("B~C-D")
    assert own_alarms(shadow) == [(AlarmCode.TRAIN_OFF_TRACK, name)]

    keep_up(real, shadow, 12)
    assert own_alarms(shadow) == []


def test_a_train_far_ahead_of_the_model_raises_an_alarm():
    real, shadow = both(OUT, at="06:00:20")
    keep_up(real, shadow, 4)
    name = train_of(real, "1").id
    shadow.engine.units[shadow.engine.desk.orders.trains[name]].crawl(10.0)

    apart = keep_up(real, shadow, 130, every_s=5)

    assert own_alarms(shadow) == [(AlarmCode.TRAIN_OFF_MODEL, name)]
    assert max(apart) < 25  # it is still shown where it really is


def test_one_position_out_of_reach_is_doubted():
    real, shadow = both(OUT, at="06:00:20")
    keep_up(real, shadow, 4)

    apart = keep_up(real, shadow, 2, change=lambda r: r | {"track": "C-U", "offset_m": 50})

    assert max(apart) < 15
    assert shadow.status().doubted == 1


def test_a_silent_train_goes_stale_and_a_silent_feed_stops_the_clock_until_it_resumes():
    real, shadow = both(OUT, FOLLOWER, at="06:02:10", stale_s=20)
    keep_up(real, shadow, 4)
    silent = train_of(real, "1").id
    keep_up(real, shadow, 26, change=lambda r: None if r["vehicle"] == silent else r)

    shown = by_vehicle(shadow.view())[silent]
    assert (shown.observed.state, shown.observed.age_s, shown.speed_mps) == ("stale", 28, 0)
    assert own_alarms(shadow) == [(AlarmCode.REPORTS_STALE, silent)]

    stopped_s = real.t
    real.run_for(150)
    shadow.run_to(shadow.tick_for(MIDNIGHT + real.t))
    assert (shadow.status().feed, shadow.status().fresh) == ("lost", 0)
    assert shadow.engine.t < stopped_s + 30
    assert own_alarms(shadow) == [(AlarmCode.FEED_LOST, real.line.id)]

    assert max(keep_up(real, shadow, 10)) < 25
    assert (shadow.status().feed, own_alarms(shadow)) == ("live", [])


@pytest.mark.parametrize("hour", [24, 27], ids=["midnight", "the next service day"])
def test_it_follows_through_the_night(hour):
    late = trip("9", f"A {hour - 1}:58, B {hour}:00:10, C {hour}:02:20")
    real, shadow = both(OUT, late, at=f"{hour - 1}:58:30", daily=True)

    apart = keep_up(real, shadow, 180, every_s=6)

    assert (shadow.engine.day, shadow.engine.t) == (real.day, real.t)
    assert max(apart) < 25
    assert abs(train_of(shadow, "9").observed.gap_m) < 200
    assert ever_raised(shadow) == set()


def test_the_first_report_after_midnight_belongs_to_the_day_before():
    late = trip("9", "A 24:10, B 24:12:10, C 24:14:20")
    real, shadow = both(OUT, late, at="24:11")

    keep_up(real, shadow, 4)

    assert (shadow.state.origin_s, train_of(shadow, "9").observed.state) == (MIDNIGHT, "fresh")


def test_reported_failures_become_the_models_until_they_are_repaired():
    real, shadow = both(OUT)
    engine, line = shadow.engine, real.line
    switch, supply = line.switches[0].id, next(iter(engine.atlas.sectors.supplies))
    section, signal = (
        engine.atlas.graph.sections[engine.atlas.graph.place_section("C-U")],
        line.signals[0].id,
    )
    things = ("switch", switch), ("section", section), ("platform", "C-D")
    things += ("supply", supply), ("signal", signal)

    def readings(*states):
        pairs = zip(things, states, strict=True)
        return [{"kind": kind, "id": name, "state": state} for (kind, name), state in pairs]

    keep_up(real, shadow, 4, *readings("undetected", "failed", "failed", "dead", "failed"))
    view = fork_of(shadow).view()
    assert {
        (AlarmCode.SWITCH_UNDETECTED, switch),
        (AlarmCode.AXLE_COUNTER_FAILED, section),
        (AlarmCode.PLATFORM_DOORS, "C-D"),
        (AlarmCode.POWER_LOST, supply),
    } <= {(alarm.code, alarm.subject) for alarm in view.alarms}
    assert view.controls.closed_signals == [signal]

    keep_up(real, shadow, 4, *readings("normal", "clear", "closed", "live", "red"))
    view = shadow.view()
    assert (view.faults, view.held, view.controls.closed_signals, view.alarms) == ([], [], [], [])


def test_equipment_that_differs_is_shown_as_reported_and_raises_an_alarm_that_ends():
    real, shadow = both(OUT)
    switch = next(one.id for one in real.line.switches if one.id.startswith("C"))
    section = real.atlas.graph.sections[real.atlas.graph.place_section("C-D")]
    signal = next(one.id for one in real.line.signals if one.segment == "C-D")
    things = ("switch", switch), ("signal", signal), ("section", section), ("platform", "C-D")

    def readings(*states):
        pairs = zip(things, states, strict=True)
        return [{"kind": kind, "id": name, "state": state} for (kind, name), state in pairs]

    keep_up(real, shadow, 2, *readings("reverse", "green", "occupied", "open"))
    view = shadow.view()
    assert (switch, 1.0) in [(one.id, one.position) for one in view.switches]
    assert (view.aspects[signal], section in view.occupied) == ("green", True)
    assert own_alarms(shadow) == []

    keep_up(real, shadow, 40, every_s=10)
    assert [subject for _, subject in own_alarms(shadow)] == [switch, signal, section, "C-D"]

    keep_up(real, shadow, 10, *readings("normal", "red", "clear", "closed"), every_s=10)
    assert own_alarms(shadow) == []


def test_a_packed_shadow_goes_on_exactly_and_a_past_frame_can_be_run_up_to():
    real, shadow = both(OUT, FOLLOWER)
    must(real, "platform.hold", platform="B-U")
    keep_up(real, shadow, 20)
    early = shadow.engine.checkpoint()
    keep_up(real, shadow, 240, every_s=6)
    copy = Shadow(Twin.restore(real.line, shadow.engine.checkpoint()), unpack(shadow.pack()))

    for each in shadow, copy:
        each.run_to(real.tick + 100)
    assert copy.view() == shadow.view()

    recalled = Twin.restore(real.line, early)
    run_up_to(recalled, shadow.view())
    assert (recalled.t, train_of(recalled, "1").platform) == (shadow.engine.t, "B-U")
