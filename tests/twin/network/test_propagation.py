from math import log10

import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.lines import three_stations
from twin.kernel.propagation import path_loss_db
from twin.kernel.radio_state import SHADOW_STEP_M
from twin.kernel.radio_tables import breakpoint_m, radio_tables
from twin.line.geometry import positions_m
from twin.network.coverage import Coverage


def test_the_breakpoint():
    # 4 x 24 x 9 x 3.5e9 / 3e8, and 4 x 24 x 0.5 x 3.5e9 / 3e8
    assert breakpoint_m(25, 10, 3.5) == pytest.approx(10_080)
    assert breakpoint_m(25, 1.5, 3.5) == pytest.approx(560)


@pytest.mark.parametrize(
    ("distance_m", "ghz", "antenna_m", "expected_db"),
    [
        (100, 3.5, 10, 82.881),  # 28 + 44 + 10.881
        (1000, 3.5, 10, 104.881),  # 28 + 66 + 10.881
        (500, 2.6, 10, 95.677),  # 28 + 59.377 + 8.299
        (1000, 3.5, 1.5, 109.407),  # 28 + 120 + 10.881 - 9 lg(560² + 23.5²), which is 49.474
    ],
)
def test_path_loss_against_values_worked_out_by_hand(distance_m, ghz, antenna_m, expected_db):
    limit_m = breakpoint_m(25, antenna_m, ghz)

    loss_db = path_loss_db(float(distance_m), 20 * log10(ghz), limit_m, 25.0 - antenna_m)

    assert loss_db == pytest.approx(expected_db, abs=0.002)


def test_shadowing_is_4_db_and_correlated_over_its_distance():
    shadows_db = radio_tables(three_stations())["shadows_db"][0]

    def correlation(distance_m):
        return np.corrcoef(shadows_db, np.roll(shadows_db, round(distance_m / SHADOW_STEP_M)))[0, 1]

    assert shadows_db.std() == pytest.approx(4, rel=0.08)
    assert correlation(50) == pytest.approx(1 / np.e, abs=0.07)
    assert abs(correlation(1000)) < 0.1


def test_rsrp_and_sinr_follow_from_the_strongest_cell_and_its_neighbours():
    line = three_stations()
    line = replace(line, networks=tuple(replace(n, shadowing_db=0.0) for n in line.networks))
    segment = max(line.segments, key=lambda segment: segment.length_m)
    along = next(found for found in Coverage(line).signal() if found.segment == segment.id)
    point = positions_m(segment, np.array(along.offsets_m))[7]

    sites, heard = {site.id: site for site in line.sites}, []
    for cell in (cell for cell in line.cells if cell.id.startswith("A")):
        site = sites[cell.site]
        distance_m = np.linalg.norm(point - (site.east_m, site.north_m, site.level_m))
        if distance_m <= 3000:
            heard.append((27 - 15 - (28 + 22 * log10(distance_m) + 20 * log10(3.5)), cell))
    (rsrp_dbm, best), *others = sorted(heard, key=lambda pair: -pair[0])
    interference_mw = sum(10 ** (dbm / 10) * (0.1 + cell.peak_load) / 2 for dbm, cell in others)

    signal = along.networks["A"]
    assert signal.cells[7] == best.id
    assert signal.rsrp_dbm[7] == pytest.approx(rsrp_dbm, abs=0.06)
    sinr_db = rsrp_dbm - 10 * log10(interference_mw + 10**-12.2)
    assert signal.sinr_db[7] == pytest.approx(sinr_db, abs=0.06)
