from collections import Counter
from itertools import pairwise

import msgspec
import numpy as np
import pytest

from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE, default_vehicles
from twin.formats.linefile import read_line
from twin.formats.timetable import dump_timetable, read_timetable
from twin.line.build.demo import demo_line
from twin.line.geometry import point_offsets_m, speed_zones
from twin.plan.running import RunningTimes

HOUR_S = 3600


@pytest.fixture(scope="module")
def line():
    return read_line(DEMO_LINE)


@pytest.fixture(scope="module")
def timetable(line):
    return read_timetable(DEMO_TIMETABLE, line)


def leaves(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [leaf for item in value for leaf in leaves(item)]
    return [value]


def regular(timetable):
    """Without the units that only share another trip's way."""
    return [trip for trip in timetable.trips if not trip.id.startswith("V")]


def departures_s(timetable, station, towards):
    return sorted(
        call.departure_s
        for trip in regular(timetable)
        for call, after in pairwise(trip.calls)
        if (call.station, after.station) == (station, towards)
    )


def test_the_line_file_is_what_the_generator_gives(line):
    generated = demo_line(*default_vehicles())

    expected = pytest.approx(leaves(msgspec.to_builtins(generated)), abs=0.11)
    assert leaves(msgspec.to_builtins(line)) == expected


def test_the_line_has_every_kind_of_berth_and_a_branch_for_short_trains(line):
    short = {p.station for p in line.platforms if p.to_m - p.from_m < line.vehicles[0].length_m}

    assert len(line.stations) == 12
    assert short == {"ZH", "FP"}
    assert {b.kind for b in line.berths} == {"stabling", "turnback", "siding", "wash", "transfer"}


def test_slopes_are_eased_and_curves_have_limits(line):
    steepest = 0.0
    for segment in line.segments:
        offsets, heights = point_offsets_m(segment), np.array(segment.points)[:, 2]
        gradients = np.diff(heights) / np.diff(offsets)
        steepest = max(steepest, np.abs(gradients).max())
        assert np.abs(np.diff(gradients)).max(initial=0) < 10 / 3000 + 2e-4, segment.id
    limits = {round(3.6 * zone[2]) for s in line.segments for zone in speed_zones(line, s)}

    assert 0.035 < steepest < 0.042
    assert {65, 80, 120} <= limits


def test_the_timetable_file_is_canonical(timetable):
    assert dump_timetable(timetable) == DEMO_TIMETABLE.read_text(encoding="utf-8")


@pytest.mark.parametrize("link", [("YQ", "LW"), ("BL", "SX"), ("SX", "BL"), ("LW", "YQ")])
def test_the_trunk_has_two_minute_peaks(timetable, link):
    times = departures_s(timetable, *link)

    for hour in (7, 17):
        assert set(np.diff([t for t in times if 0 <= t - hour * HOUR_S <= 2 * HOUR_S])) == {120}
    assert np.diff(times).min() == 120
    assert np.diff(times).max() <= 300


def test_every_run_has_time_to_spare(line, timetable):
    running = RunningTimes(line)
    runs = {
        (before.station, after.station, after.arrival_s - before.departure_s)
        for trip in regular(timetable)
        for before, after in pairwise(trip.calls)
    }

    for start, end, planned_s in runs:
        assert 1.04 < planned_s / running.between(start, end) < 1.25, (start, end)


@pytest.mark.parametrize(("terminal", "least_s"), [("KG", 90), ("FP", 150)])
def test_every_train_at_a_far_end_has_a_trip_back(timetable, terminal, least_s):
    trips = regular(timetable)
    arrivals = [t.calls[-1].arrival_s for t in trips if t.calls[-1].station == terminal]
    leavings = [t.calls[0].departure_s for t in trips if t.calls[0].station == terminal]

    layovers = Counter(
        out - back for back, out in zip(arrivals[::-1], leavings[::-1], strict=False)
    )

    assert 0 <= len(leavings) - len(arrivals) <= 3
    assert least_s <= min(layovers) <= max(layovers) <= 200
