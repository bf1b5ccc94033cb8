"""The follower's protection, against the truth (GBT 6.3.2.1 c)."""

from tests.support.lines import three_stations
from tests.support.pairs import long_track
from tests.support.twins import demo
from twin.proving.following import MISHAPS, braking_runs, gaps_at


def touching(**options):
    runs = list(braking_runs(long_track(), seed=1, tracks=5, runs_each=60, **options))
    assert {run.mishap for run in runs} == {*MISHAPS}
    assert sum(run.speed_mps > 15 and not run.braked_before for run in runs) > 80
    return [run for run in runs if run.least_gap_m <= 0]


def test_whenever_the_leader_brakes_or_the_link_drops_the_units_never_touch():
    assert touching() == []


def test_without_the_allowance_for_message_age_they_do():
    assert len(touching(allow_for_age=False)) > 10


def test_at_80_kmh_the_coupled_gap_is_at_most_half_that_of_moving_block():
    gaps = gaps_at(demo()[0], 80)

    assert 100 < gaps.coupled_m <= gaps.moving_block_m / 2


def test_a_line_whose_platforms_take_no_pair_has_no_coupled_gap():
    assert gaps_at(three_stations(), 80) is None
