"""The six-train tests of DB61 7.2."""

import json
from functools import cache
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from tests.support.cli import beamtwin
from tests.support.lines import changed, three_stations
from tests.support.twins import demo
from twin.commands.signalling import BlockSection
from twin.formats.capacity_report import dump_capacity, render_capacity
from twin.formats.linefile import dump_line
from twin.proving.bench import Bench
from twin.proving.capacity import Search, measure
from twin.proving.sites import Sites


@cache
def on_the_demo():
    return Bench(demo()[0])


def headway_at_b(line, **options):
    return measure(Bench(line, **options), "headway", lambda site: site.place == "B-U")


@cache
def usual():
    return headway_at_b(three_stations())


@pytest.mark.parametrize(
    ("test", "most_s", "places"),
    [
        ("headway", 90, 18),
        ("turnback_front", 120, 1),
        ("turnback_behind", 120, 3),
        ("depot_out", 120, 1),
        ("depot_in", 120, 1),
    ],
)
def test_the_demo_line_meets_its_targets(test, most_s, places):
    finding = measure(on_the_demo(), test)

    assert len({measured.place for measured in finding.places}) == places
    assert 60 < finding.seconds <= most_s
    assert finding.met


@pytest.mark.parametrize("test", ["diverge", "merge"])
def test_at_the_junction_the_trains_take_the_main_line_and_the_branch_in_turn(test):
    (measured,) = measure(on_the_demo(), test).places

    assert measured.place == "SX"
    assert measured.vehicles[0] != measured.vehicles[1]
    assert measured.vehicles == measured.vehicles[:2] * 3
    assert all(abs(b - a - measured.planned_s) < 2 for a, b in pairwise(measured.times_s))


def test_the_longest_dwell_of_any_station_adds_to_the_headway_everywhere():
    slower = headway_at_b(changed(three_stations(), "stations", "C", dwell_s=60.0))

    assert slower.places[0].dwell_s == 60
    assert slower.seconds - usual().seconds == pytest.approx(30, abs=4)


def test_a_closer_plan_than_the_one_found_slows_the_trains():
    bench = Bench(three_stations())
    search = Search(bench, next(s for s in Sites(bench.fleet).of("headway") if s.place == "B-U"))
    planned_s = search.measure().planned_s

    def lost_s(interval_s):
        runs = zip(search.run(interval_s), search.free, strict=True)
        return max((p.timed_s - p.start_s) - (f.timed_s - f.start_s) for p, f in runs)

    assert lost_s(planned_s) < 1.3
    assert lost_s(planned_s - 15) > 3


def test_slower_switches_slow_a_turnback():
    line = three_stations()
    slow = replace(line, switches=tuple(replace(s, throw_s=30.0) for s in line.switches))

    quick_s, slow_s = (
        measure(Bench(each), "turnback_behind", lambda site: site.via == ("C-T1",)).seconds
        for each in (line, slow)
    )

    assert slow_s > quick_s + 14


def test_no_train_needs_track_beyond_the_tail_ahead_and_no_time_is_spare_at_the_platform():
    chart = usual().chart
    blocks = [b for b in chart.blocks if chart.pieces[b.piece] == ("B-U", "place")]
    blocked_s = {(b.train, b.piece): b.blocked_s for b in chart.blocks}
    # Under moving block two trains share a piece, but the second must not need the next one yet.
    spare_s = [
        blocked_s[train + 1, piece + 1][0] - left_s
        for (train, piece), (_, left_s) in blocked_s.items()
        if (train + 1, piece + 1) in blocked_s
    ]

    assert [block.train for block in blocks] == [1, 2, 3, 4, 5, 6]
    assert all(b.blocked_s[0] < b.occupied_s[0] < b.occupied_s[1] - 30 for b in blocks)
    assert 0 < min(spare_s) < 12
    assert all(b.blocked_s[0] - a.blocked_s[1] < 12 for a, b in pairwise(blocks))
    assert all(b.occupied_s[0] > a.occupied_s[1] for a, b in pairwise(blocks))


def test_trains_that_cannot_get_through_give_no_figure():
    finding = headway_at_b(three_stations(), prepare=lambda t: t.apply(BlockSection("B-U")))

    assert (finding.seconds, finding.met, finding.failed) == (None, False, ["B-U"])


def test_a_test_that_the_line_cannot_host_is_null_with_the_reason():
    line = three_stations()
    findings = [usual(), measure(Bench(line), "merge")]

    data = json.loads(dump_capacity(line, findings))

    assert (data["merge"], data["tests"]["merge"]["reason"]) == (None, "The line has no branch")
    times_s = data["tests"]["headway"]["times_s"]
    assert data["headway"] == pytest.approx(max(b - a for a, b in pairwise(times_s)))
    assert (len(times_s), data["tests"]["headway"]["place"]) == (6, "B-U")


def test_the_report_draws_a_chart_and_keeps_names_as_text():
    line = changed(three_stations(), "stations", "B", name="<script>Birch</script>")

    html = render_capacity(line, [usual()]).decode()

    assert "<script>" not in html
    assert "桦山" in html
    svg = ElementTree.fromstring(html[html.index("<svg") : html.index("</svg>") + 6])
    assert len(svg.findall("rect")) > 2 * len(usual().chart.blocks)


def test_the_command_says_when_there_are_too_few_trains(tmp_path):
    line = three_stations()
    (tmp_path / "line.toml").write_text(dump_line(replace(line, trains=line.trains[:4])), "utf-8")

    done = beamtwin("capacity", "--line", tmp_path / "line.toml", "--out", tmp_path / "out")

    assert done.returncode == 0
    assert "fewer than six trains" in done.stdout
    assert json.loads((tmp_path / "out" / "capacity.json").read_text())["headway"] is None
    assert "同一车型不足六列" in (tmp_path / "out" / "capacity.html").read_text("utf-8")
