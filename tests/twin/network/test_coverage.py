import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.lines import changed, stations_at, three_stations
from tests.support.twins import demo, events, run_until, start, trip
from twin.commands import EquipmentFailure
from twin.formats.fixtures import default_vehicles
from twin.line.build import build_line
from twin.line.chainage import Chainage
from twin.line.check import check_line
from twin.network.coverage import Coverage


@pytest.mark.parametrize("kms", [(0, 1.2, 3), (50, 48.5, 44)])
def test_chainage_meets_each_station_and_runs_on_behind_the_first(kms):
    line = build_line(stations_at(*kms), vehicles=default_vehicles())
    segments, chainage = {segment.id: segment for segment in line.segments}, Chainage(line)
    km = {station.id: station.km for station in line.stations}

    def middle_km(place):
        return chainage.km(segments[place.segment], np.array([(place.from_m + place.to_m) / 2]))[0]

    for platform in line.platforms:
        assert middle_km(platform) == pytest.approx(km[platform.station], abs=0.01)
    berth = next(berth for berth in line.berths if berth.kind == "stabling")
    assert not min(kms) - 0.3 < middle_km(berth) < max(kms) + 0.3


@pytest.mark.parametrize("line", [three_stations(), demo()[0]], ids=["built", "demo"])
def test_a_built_network_has_no_hole_and_no_single_failure_stops_a_train(line):
    report = Coverage(line).report()

    assert report.covered == {"A": 1, "B": 1}
    assert report.holes == []
    assert not any(failure.stops_trains for failure in report.failures)
    unprotected_m = {failure.element: failure.unprotected_m for failure in report.failures}
    assert unprotected_m["A-GW"] == unprotected_m["B"] == report.track_m
    assert unprotected_m["A02"] == 0  # its neighbours cover for it


def half_covered():
    """B has only its first cell, so it does not reach the far end."""
    line = build_line(stations_at(0, 3, 6), vehicles=default_vehicles())
    cells = tuple(cell for cell in line.cells if cell.id[0] == "A" or cell.id == "B01")
    return replace(line, cells=cells)


def test_the_report_finds_a_hole_and_the_failure_that_stops_a_train_in_it():
    line = half_covered()

    report = Coverage(line).report()

    holes = [hole.stretch for hole in report.holes if hole.severity == "unusable"]
    begins_km = min(hole.from_km for hole in holes)
    assert {hole.network for hole in report.holes} == {"B"}
    assert 1.5 < begins_km < 3
    stopping = {failure.element for failure in report.failures if failure.stops_trains}
    assert {"A", "A-GW", "A-UPF"} <= stopping
    assert not any(name.startswith("B") for name in stopping)

    twin = start(trip("1", "S1 06:00, S2 06:03, S3 06:06"), line=line)
    twin.apply(EquipmentFailure("A-GW"))
    run_until(twin, "06:10")
    assert [event.params["cause"] for event in events(twin, "emergency_brake")] == ["radio_silence"]


@pytest.mark.parametrize(
    ("kind", "element", "fields", "message"),
    [
        ("cells", "A01", {"site": "X"}, "cell A01: site: there is no site 'X'"),
        ("backhauls", "A-BH1", {"user_plane": "X"}, "backhaul A-BH1: user_plane: there is no"),
        ("gateways", "B-GW", {}, "user plane B-UPF: has no gateway"),
        ("gateways", "B-GW", {"id": "A01"}, "cell A01: another part of the radio network has"),
        ("networks", "B", {}, "line: needs the two networks A and B"),
        ("networks", "A", {"frequency_ghz": 0.0}, "network A: frequency_ghz must be from"),
        ("user_planes", "B-UPF", {"network": "A"}, "network B: has no cells"),
    ],
)
def test_the_line_check_names_the_part_of_the_network_at_fault(kind, element, fields, message):
    [problem] = check_line(changed(three_stations(), kind, element, **fields))

    assert str(problem).startswith(message)
