from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.lines import three_stations
from twin.line.chainage import Chainage
from twin.line.geometry import positions_m
from twin.network.comparison import Comparison, Deviation, Reading, Sample, deviations, km_range
from twin.network.coverage import Coverage

PEAK = datetime(2026, 3, 1, 8, tzinfo=UTC)


def without_shadows(**fields):
    line = three_stations()
    networks = tuple(replace(each, shadowing_db=0.0, **fields) for each in line.networks)
    return replace(line, networks=networks)


def simulated(line, km, cell, time=PEAK, zone=UTC):
    (found,) = Comparison(line).compare([Sample(time, km, cell, Reading())], zone)
    return found.simulated


def test_the_strongest_cell_is_heard_as_on_the_coverage_map():
    line = without_shadows()
    beam = max(Coverage(line).signal(), key=lambda segment: len(segment.km))
    for network, signal in beam.networks.items():
        samples = [Sample(PEAK, *at, Reading()) for at in zip(beam.km, signal.cells, strict=True)]

        found = Comparison(line).compare(samples, UTC)

        assert {each.network for each in found} == {network}
        for name in ("rsrp_dbm", "sinr_db"):
            gain_db = np.array([getattr(s.simulated, name) for s in found]) - getattr(signal, name)
            assert np.median(abs(gain_db)) <= 0.11
            assert -0.11 <= gain_db.min() <= gain_db.max() < 2  # beside a mast, on the other track


def test_of_two_tracks_the_one_nearer_to_the_cell_counts():
    #  ====x====  up        (mast)
    #  ====x====  down
    line = without_shadows()
    cell, chainage = line.cells[1], Chainage(line)
    site = next(each for each in line.sites if each.id == cell.site)
    tracks = []
    for segment in line.segments:
        offsets_m = np.arange(0, segment.length_m, 0.1)
        apart_m = positions_m(segment, offsets_m) - (site.east_m, site.north_m, site.level_m)
        tracks += zip(np.linalg.norm(apart_m, axis=1), chainage.km(segment, offsets_m), strict=True)
    least_m, km = min(tracks)

    by_hand = 27 - 15 - (28 + 22 * np.log10(least_m) + 20 * np.log10(3.5))
    assert simulated(line, km, cell.id).rsrp_dbm == pytest.approx(by_hand, abs=0.06)


def test_delay_adds_up_the_air_the_queue_and_the_wires():
    line = three_stations()
    slow = replace(line, backhauls=tuple(replace(b, delay_s=0.053) for b in line.backhauls))

    usual, longer = (simulated(each, 0.0, "A01").delay_ms for each in (line, slow))

    assert usual == pytest.approx(4 + 0.02 * 8 + 3 / 0.9 + 10, abs=0.5)
    assert longer - usual == pytest.approx(50, abs=0.11)


def test_a_far_cell_is_weak_and_then_out_of_reach():
    line = without_shadows()
    far_km = km_range(line)[1]

    weak = simulated(line, 2.0, "A01")

    assert weak.rsrp_dbm < simulated(line, 0.5, "A01").rsrp_dbm - 10
    assert (weak.sinr_db < -10, weak.delay_ms) == (True, None)
    assert simulated(without_shadows(reach_m=1000.0), far_km, "A01") == Reading()
    assert simulated(line, far_km + 0.1, "A03") == simulated(line, 1.0, "gone") == Reading()
    assert all(simulated(line, km, "A02").rsrp_dbm for km in km_range(line))


def test_the_load_is_that_of_the_local_time_of_day():
    line, night = three_stations(), ZoneInfo("America/New_York")  # 03:00

    busy, quiet = (simulated(line, 0.4, "A01", zone=zone) for zone in (UTC, night))

    assert quiet.rsrp_dbm == busy.rsrp_dbm
    assert quiet.sinr_db > busy.sinr_db + 3


def test_deviations_are_measured_less_simulated_where_both_exist():
    line = three_stations()
    model = simulated(line, 0.2, "A01").rsrp_dbm
    samples = [
        Sample(PEAK, 0.2, "A01", Reading(model + 7)),
        Sample(PEAK, 0.2, "A01", Reading(model - 1)),
        Sample(PEAK, 0.2, "gone", Reading(-90, 10)),
    ]

    found = deviations(Comparison(line).compare(samples, UTC))

    assert (found["rsrp_dbm"], found["sinr_db"]) == (Deviation(2, 3, 5), Deviation(0, None, None))
    assert Comparison(line).compare([], UTC) == []
