"""depot = S1 --- S2 -#- S3 --- S4, at 07:20"""

import datetime

import pytest
from google.transit import gtfs_realtime_pb2 as rt

from tests.support.disruptions import SECTION, in_service
from tests.support.twins import events, must
from twin.commands import ReleasePlatform
from twin.foresight.forecast import forecast
from twin.foresight.forks import fork
from twin.foresight.premises import Act, Premises
from twin.formats.gtfs import realtime_feed


def looked_ahead(twin, **known):
    return forecast(fork(twin), Premises(twin, **known), seed=9)


def errors_s(twin, made, seconds=1500):
    """Of each arrival as it then really happens."""
    predicted = {(t.trip, c.call): c.arrival_s for t in made.trips for c in t.calls}
    twin.take_events()
    twin.run_for(seconds)
    arrivals = (e for e in events(twin, "arrival") if e.params["trip"])
    return [abs(e.t - predicted[e.params["trip"], e.params["call"]]) for e in arrivals]


def test_a_quiet_line_is_predicted_to_run_as_it_then_does():
    twin = in_service()
    before = twin.checkpoint()

    made = looked_ahead(twin)

    assert twin.checkpoint() == before
    assert (made.causes, made.disrupted, made.until_t - made.t) == ([], False, 1800)
    assert len(errors := errors_s(twin, made)) > 40
    assert max(errors) < 10


def test_a_forecast_does_not_know_when_a_fault_will_end():
    forecasts = []
    for seconds in (30, 1500, None):
        twin = in_service()
        must(twin, "fault.platform", platform="S2-D", part="gap", seconds=seconds)
        forecasts.append(looked_ahead(twin))

    assert forecasts[0] == forecasts[1] == forecasts[2]
    [cause] = forecasts[0].causes
    assert (cause.code, cause.ends_t - twin.t, cause.stated) == ("gap_obstructed", 600, False)
    assert 400 < forecasts[0].worst_delay_s < 700


def test_with_the_true_end_stated_it_predicts_the_disruption():
    twin = in_service()
    must(twin, "fault.platform", platform="S2-D", part="gap", seconds=330)
    [cause] = Premises(twin).causes

    made = looked_ahead(twin, stated={cause.key: twin.tick_at(twin.t + 330)})

    assert (made.disrupted, made.causes[0].stated) == (True, True)
    assert max(errors_s(twin, made)) < 45


def test_a_cause_that_outlasts_its_assumed_end_is_given_two_minutes_more():
    twin = in_service()
    must(twin, "section.block", section=SECTION)
    [cause] = Premises(twin).causes
    stated = {cause.key: twin.tick + 5}
    twin.run_for(700)

    [later] = Premises(twin, stated).causes

    assert (later.key, later.since_t, later.stated) == (cause.key, cause.since_t, False)
    assert later.ends_t == twin.t + 120


def test_an_obstacle_is_not_foreseen_until_a_train_has_found_it_and_is_then_cleared_away():
    twin = in_service()
    must(twin, "incident.obstacle", section=SECTION)
    assert not looked_ahead(twin).disrupted

    twin.run_for(240)
    made = looked_ahead(twin)

    assert ([cause.code for cause in made.causes], made.disrupted) == (["obstacle"], True)
    assert made.worst_delay_s < 900  # the zone is lifted, and brakes and holds are released


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("platform.emergency_stop", {"platform": "S3-U"}),
        ("fault.power", {"supply": "PS-3"}),
        ("incident.fire", {"sector": "S2~S3"}),
        ("staff.switch", {"sector": "S2~S3"}),
        ("line.emergency_brake", {}),
    ],
)
def test_the_service_is_predicted_to_resume_after_a_cause(kind, fields):
    twin = in_service()
    must(twin, kind, **fields)
    twin.run_for(20)

    made = looked_ahead(twin)

    assert made.causes
    assert 60 < made.worst_delay_s < 900


def test_a_hold_that_a_waiting_step_will_release_is_no_cause_and_lasts_until_then():
    twin = in_service()
    must(twin, "platform.hold", platform="S2-D")

    made = looked_ahead(twin, intended=[Act(ReleasePlatform("S2-D"), twin.t + 480)])

    assert made.causes == []
    assert 300 <= made.worst_delay_s <= 500


def trip_updates(twin, made):
    date = datetime.date(2026, 1, 7)
    data = realtime_feed("trip-updates", twin.line, twin.timetable, twin.view(), 0, date, (), made)
    updates = (entity.trip_update for entity in rt.FeedMessage.FromString(data).entity)
    return {update.trip.trip_id: update.stop_time_update for update in updates}


def test_trip_updates_tell_of_a_delay_before_it_has_happened():
    twin = in_service()
    must(twin, "section.block", section=SECTION)
    made = looked_ahead(twin)

    by_rule, foreseen = trip_updates(twin, None), trip_updates(twin, made)

    assert max(stops[-1].arrival.delay for stops in by_rule.values()) < 30
    assert by_rule.keys() < foreseen.keys()
    worst = max(made.trips, key=lambda trip: trip.delay_s)
    assert foreseen[worst.trip][-1].arrival.time == pytest.approx(worst.calls[-1].arrival_s, abs=1)
    assert foreseen[worst.trip][-1].arrival.delay > 300


def test_trip_updates_never_lie_in_the_past_when_trains_fall_behind_the_forecast():
    twin = in_service()
    made = looked_ahead(twin)
    must(twin, "line.emergency_brake")
    twin.run_for(150)

    for stops in trip_updates(twin, made).values():
        times = [event.time for s in stops for event in (s.arrival, s.departure) if event.time]
        assert times == sorted(times)
        assert times[0] >= twin.t - 1
