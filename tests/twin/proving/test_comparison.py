"""The trunk under fixed block, moving block and virtual coupling."""

import json
from functools import cache
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from msgspec.structs import replace

from tests.support.cli import beamtwin
from tests.support.lines import stations_at, three_stations
from tests.support.twins import demo
from twin.commands.signalling import BlockSection
from twin.formats.blocks_report import dump_blocks, reason_of, render_blocks
from twin.formats.fixtures import default_vehicles
from twin.formats.linefile import dump_line
from twin.kernel.atlas import Atlas
from twin.line.build import build_line
from twin.plan.fleet import Fleet
from twin.proving.bench import Bench
from twin.proving.comparison import compare
from twin.proving.sites import Sites
from twin.proving.trunk import Trunk


@cache
def mixed_line():
    """depot = S1 --- S2 --- S3 --- S4, with six long units and six short ones"""
    long, short = default_vehicles()
    line = build_line(stations_at(0, 1.5, 3, 4.5), vehicles=(short,), headway_s=90, pairs=True)
    types = [short.id] * 6 + [long.id] * 6
    trains = (replace(t, vehicle=v) for t, v in zip(line.trains, types, strict=False))
    return replace(line, vehicles=(long, short), trains=tuple(trains))


@cache
def compared():
    return compare(Bench(mixed_line()))


def test_the_demo_lines_trunk_ends_at_its_junction_and_takes_pairs_of_the_short_unit():
    fleet = Fleet(Atlas(demo()[0]))
    trunk, (long, short) = Trunk(Sites(fleet)), fleet.timers

    assert (trunk.stations[0], trunk.stations[-1], len(trunk.stations)) == ("YQ", "SX", 8)
    assert [(d.stations[0], d.stations[-1]) for d in trunk.directions] == [
        ("LW", "SX"),
        ("SX", "LW"),
    ]
    assert (len(trunk.too_short_for_pair(long)), trunk.too_short_for_pair(short)) == (14, [])


def test_each_system_carries_more_than_the_one_before():
    fixed, moving, pairs, _ = compared().cases

    assert fixed.vehicle == moving.vehicle == pairs.vehicle
    assert fixed.places_per_hour < moving.places_per_hour < pairs.places_per_hour
    assert moving.headway_s < pairs.headway_s < 2 * moving.headway_s
    assert pairs.places_per_hour == pytest.approx(2 * 230 * 3600 / pairs.headway_s)


def test_every_unit_has_the_stations_dwell():
    found = [d for case in compared().cases for d in case.directions]

    assert len(found) == 8
    assert [s for d in found for s in d.dwells_s.values()] == pytest.approx(
        [30] * len(found), abs=2
    )


def test_under_fixed_block_no_two_trains_share_a_block_and_the_worst_sets_the_headway():
    fixed = compared().cases[0]
    signals_m, length_m = np.array(fixed.diagram.signals_m[:-1]), fixed.vehicle.length_m

    for (ahead,), (behind,) in pairwise(fixed.diagram.trains):
        assert (behind.passes_s(signals_m[:-1]) > ahead.passes_s(signals_m[1:] + length_m)).all()
        assert behind.speed_mps.max() > 20
    longest_s = max(block.blocked_s for block in fixed.directions[0].blocks)
    assert longest_s < fixed.headway_s < longest_s + 12


def test_the_units_of_a_pair_run_seconds_apart():
    for leader, follower in compared().cases[2].diagram.trains:
        at_m = np.arange(100.0, 1300.0, 100.0)
        behind_s = follower.passes_s(at_m) - leader.passes_s(at_m)
        assert 0 < behind_s.min() < behind_s.max() < 15


def test_the_files_give_the_figures_and_keep_names_as_text():
    line = replace(mixed_line(), name="<script>Birch</script>")

    data = json.loads(dump_blocks(line, compared()))
    html = render_blocks(line, compared()).decode()

    moving = data["moving_block"]
    assert moving["units_per_hour"] == pytest.approx(3600 / moving["headway_s"], abs=0.05)
    assert data["fixed_block"]["directions"][0]["blocks"][0]["length_m"] > 500
    assert "<script>" not in html
    charts = [part.partition("</figure>")[0] for part in html.split("<figure>")[1:]]
    bands = [len(ElementTree.fromstring(chart).findall("g[1]/svg/polygon")) for chart in charts]
    assert bands == [3, 6, 9, 6]  # each of three trains' units, and its moving block


def test_short_platforms_take_no_pair_and_a_blocked_line_gives_no_figure():
    line = build_line(stations_at(0, 1.5, 3, 4.5), vehicles=default_vehicles()[1:], headway_s=120)

    found = compare(Bench(line, prepare=lambda twin: twin.apply(BlockSection("S3-U"))))

    assert [case.headway_s for case in found.cases] == [None] * 4
    assert [reason_of(case)[1] for case in found.cases[1:]] == [
        "The trains did not get from S2 to S3",
        "Platforms are too short for a pair: S2-U, S3-U, S3-D, S2-D",
        "The line has no six longer trains that can run the trunk",
    ]


def test_the_command_says_when_the_line_has_no_trunk(tmp_path):
    (tmp_path / "line.toml").write_text(dump_line(three_stations()), "utf-8")

    done = beamtwin("capacity", "--blocks", "--line", tmp_path / "line.toml", "--out", tmp_path)

    assert (done.returncode, done.stdout.count("The line has no trunk")) == (0, 4)
    assert json.loads((tmp_path / "blocks.json").read_text())["fixed_block"]["headway_s"] is None
    assert "线路没有干线" in (tmp_path / "blocks.html").read_text("utf-8")
