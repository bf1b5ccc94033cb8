import numpy as np
import pytest

from tests.support.lines import three_stations
from twin.line.geometry import distances_m, heights_m, speed_zones
from twin.line.model import Restriction, Segment


def segment(points, **fields):
    length_m = float(distances_m(np.array(points, dtype=float))[-1])
    fields = {"length_m": length_m, "limit_kmh": 120, **fields}
    return Segment(id="S", start="a", end="b", section="S", points=tuple(points), **fields)


def zones_kmh(track):
    zones = speed_zones(three_stations(), track)
    return [(round(start), round(end), round(3.6 * limit)) for start, end, limit in zones]


def bend(radius_m, along_m, digits=3):
    """500 m of straight, an arc with points at the given distances, and 500 m of straight."""
    turns = np.exp(1j * np.asarray(along_m) / radius_m)
    arc = 1j * radius_m * (1 - turns)
    plan = np.array([-500, *arc, arc[-1] + 500 * turns[-1]]) * np.exp(0.7j)
    return segment([(round(p.real, digits), round(p.imag, digits), 10) for p in plan])


def test_heights_follow_offsets_in_proportion():
    track = segment([(0, 0, 10), (100, 0, 10), (400, 0, 16)], length_m=800)

    heights = heights_m(track, np.array([0.0, 200, 500, 800]))

    assert heights == pytest.approx([10, 10, 13, 16], abs=0.01)


def test_the_lowest_restriction_applies():
    limits = (Restriction(100, 500, 80), Restriction(300, 400, 40), Restriction(600, 700, 160))

    zones = zones_kmh(segment([(0, 0, 0), (1000, 0, 0)], restrictions=limits))

    assert zones == [
        (0, 100, 120),
        (100, 300, 80),
        (300, 400, 40),
        (400, 500, 80),
        (500, 1000, 120),
    ]


@pytest.mark.parametrize(("radius_m", "limit_kmh"), [(100, 35), (300, 65), (411.6, 80), (880, 115)])
@pytest.mark.parametrize("spacing_m", [1, 10, 20])
def test_a_curve_has_one_limit_rounded_down(radius_m, limit_kmh, spacing_m):
    zones = zones_kmh(bend(radius_m, np.arange(0, 201, spacing_m)))

    assert [limit for *_, limit in zones] == [120, limit_kmh, 120]
    assert zones[1][:2] == pytest.approx((500, 700), abs=1)


def test_uneven_points_rounded_to_centimetres_do_not_flicker():
    along_m = np.cumsum([0, *np.random.default_rng(1).uniform(0.5, 20, 30)])

    assert [limit for *_, limit in zones_kmh(bend(300, along_m, digits=2))] == [120, 65, 120]


def test_a_wide_curve_has_no_limit():
    assert zones_kmh(bend(1000, np.arange(0, 401, 2))) == [(0, 1400, 120)]
