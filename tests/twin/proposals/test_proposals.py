"""On the line  depot = A --- B --- C , whose trains have 460 places."""

from itertools import pairwise

import pytest
from msgspec.structs import replace

from tests.support.demand import CROWD, QUIET, H, morning
from tests.support.lines import three_stations
from twin.demand import Demand, Flow
from twin.errors import InputError
from twin.plan.conflicts import Checker
from twin.plan.roster import make_roster
from twin.proposals import proposing
from twin.proposals.goals import Connect, Connection, Peaks, Surge, Tide
from twin.proposals.proposing import Study, propose
from twin.proposals.reasons import WORDS
from twin.timetable import Coupling, Timetable


def proposed(demand, goal, timetable=None, line=None):
    """Any draft that is offered passes the checks and fits the fleet."""
    line = line or three_stations()
    report, draft = propose(line, timetable or morning(), demand, goal)
    if draft:
        checker = Checker(line)
        assert checker.check(draft).conflicts == []
        assert make_roster(checker.fleet, draft).duties
        assert (report.after.punctuality, report.after.trips_completed) == (1, len(draft.trips))
    return report, draft


def codes(report):
    return [reason.code for reason in report.reasons]


def starts_s(timetable, station):
    return [trip.start_s for trip in timetable.trips if trip.calls[0].station == station]


def test_a_surge_gets_extra_trips_and_the_others_stay():
    report, draft = proposed(CROWD, Surge())

    assert set(morning().trips) < set(draft.trips)
    assert report.after.left_behind < report.before.left_behind / 10
    assert report.after.train_km > report.before.train_km
    assert report.reasons[0].en == "Most people are left behind at Cedar Park."
    assert report.reasons[0].zh == "雪松园的留乘人数最多。"


def test_a_tide_gets_trips_in_its_own_direction_only():
    report, draft = proposed(CROWD, Tide())

    assert len(starts_s(draft, "C")) > len(starts_s(morning(), "C"))
    assert starts_s(draft, "A") == starts_s(morning(), "A")
    assert report.after.left_behind < report.before.left_behind / 2
    assert codes(report)[:2] == ["tide", "one_way"]


def test_no_more_trips_are_added_than_the_fleet_can_run():
    flood = Demand((Flow("C", "A", 7 * H, 8 * H, 20_000),))

    report, _ = proposed(flood, Surge(station="C"))

    assert report.before.trains < report.after.trains <= len(three_stations().trains)
    assert "lacks_train" in codes(report)


def test_headways_follow_the_demand_in_smooth_steps():
    day = morning(480, 11 * H)
    demand = Demand((Flow("A", "C", 7 * H, 10.9 * H, 2000), Flow("A", "C", 7.8 * H, 8.6 * H, 2600)))

    report, draft = proposed(demand, Peaks(max_headway_s=720), day)

    times_s = starts_s(draft, "A")
    gaps_s = {start_s: next_s - start_s for start_s, next_s in pairwise(times_s)}
    assert max(gap for t, gap in gaps_s.items() if 8 * H < t < 8.4 * H) < 400
    assert 540 < max(gaps_s.values()) <= 721
    assert max(max(pair) / min(pair) for pair in pairwise(gaps_s.values())) < 1.3
    assert (times_s[0], times_s[-1]) == (starts_s(day, "A")[0], starts_s(day, "A")[-1])
    assert report.after.left_behind < report.before.left_behind / 4


def test_coupled_trips_keep_their_times():
    day = morning(480, 11 * H)
    formed = [replace(trip, coupling=Coupling("mechanical")) for trip in day.trips[20:22]]
    day = Timetable((*day.trips[:20], *formed, *day.trips[22:]))

    draft, _ = Study(three_stations(), day, Demand(QUIET), Peaks(max_headway_s=900)).draft()

    assert len(draft.trips) < len(day.trips)
    assert set(formed) < set(draft.trips)


def test_trips_move_to_meet_a_coach_and_first_and_last_trains_are_added():
    coaches = (
        Connection("C", "arrival", 7 * H + 1200 - 240),  # on the platform a minute too late
        Connection("C", "departure", 6 * H + 2400),
        Connection("C", "arrival", 9 * H),
        Connection("C", "arrival", 13 * H),
    )

    report, draft = proposed(Demand(QUIET), Connect(connections=coaches))

    before, after = report.before.transfers, report.after.transfers
    assert (before.transfers, before.missed, after.missed) == (4, 3, 1)
    assert after.mean_wait_s < 60 < 500 < before.mean_wait_s
    assert {"first_train", "last_train", "retimed", "still_missed"} <= set(codes(report))
    assert 9 * H + 300 <= starts_s(draft, "C")[-1] < 9 * H + 360


@pytest.mark.parametrize(
    ("goal", "code"),
    [
        (Surge(), "nobody_left"),
        (Surge(station="B"), "room_enough"),
        (Tide(), "no_tide"),
        (Peaks(), "follows_already"),
        (Connect(connections=(Connection("C", "arrival", 7 * H + 280),)), "timed_already"),
    ],
)
def test_with_nothing_to_gain_it_says_so_and_offers_no_draft(goal, code):
    report, draft = proposed(Demand(QUIET), goal, morning(600, 8 * H))

    assert (report.verdict, draft, report.after, codes(report)[-1]) == (
        "no_change",
        None,
        None,
        code,
    )


def test_a_draft_that_the_engine_does_not_bear_out_is_not_offered():
    """Trains are fuller than was asked, but nobody was left behind in the first place."""
    busy = Demand((Flow("C", "A", 7 * H, 8 * H, 1800),))

    report, draft = proposed(busy, Surge(station="C", load=0.3))

    assert (report.verdict, draft, codes(report)[-1]) == ("no_gain", None, "no_gain")
    assert report.added > 0 == report.before.left_behind


def test_a_gain_that_costs_punctuality_is_not_offered():
    before = Study(three_stations(), morning(), CROWD, Surge()).trial(morning(), 0)

    better = replace(before, left_behind=0)

    assert proposing.verdict_on(Surge(), before, replace(better, punctuality=0.9)) == "unreliable"
    assert proposing.verdict_on(Surge(), before, better) == "gain"


def test_an_unknown_station_is_refused_before_any_work():
    with pytest.raises(InputError, match="station: the line has no station 'Z'"):
        proposed(CROWD, Surge(station="Z"))


def test_each_reason_says_the_same_things_in_both_languages():
    for code, texts in WORDS.items():
        english, chinese = ({part.split("}")[0] for part in t.split("{")[1:]} for t in texts)
        assert english == chinese, code
