import csv
import json

import pytest

from tests.support.cli import beamtwin
from tests.support.demand import CROWD, morning
from tests.support.lines import three_stations
from twin.formats.demand import export_demand, read_demand
from twin.formats.linefile import dump_line
from twin.formats.timetable import dump_timetable


@pytest.fixture
def files(tmp_path):
    (tmp_path / "line.toml").write_text(dump_line(three_stations()), encoding="utf-8")
    (tmp_path / "day.csv").write_text(dump_timetable(morning()))
    (tmp_path / "crowd.csv").write_bytes(export_demand(CROWD, three_stations(), "csv").data)
    return "--line", tmp_path / "line.toml"


def test_a_proposed_timetable_leaves_fewer_behind_when_simulated(files, tmp_path):
    given = *files, "--demand", tmp_path / "crowd.csv", "--out", tmp_path / "out"

    proposed = beamtwin(
        "timetable", "propose", "surge", *given, "--timetable", tmp_path / "day.csv"
    )
    run = beamtwin("simulate", *given, "--timetable", tmp_path / "out" / "timetable.csv")

    assert (proposed.returncode, run.returncode) == (0, 0), proposed.stderr + run.stderr
    assert "Extra trips from Cedar Park to Ash Grove" in proposed.stdout
    report, summary = (
        json.loads((tmp_path / "out" / name).read_text(encoding="utf-8"))
        for name in ("proposal.json", "summary.json")
    )
    left = summary["passengers_left_behind"]
    assert left == report["after"]["left_behind"] < report["before"]["left_behind"]
    stations = list(csv.DictReader((tmp_path / "out" / "stations.csv").read_text().splitlines()))
    assert sum(int(each["alighted"]) for each in stations) == summary["passengers_delivered"] > 2500


def test_a_day_is_generated_from_its_options(files, tmp_path):
    options = "--passengers", 6000, "--from", "7:00", "--until", "9:00", "--weight", "桦山=0"

    made = beamtwin("demand", "new", *files, *options, "--out", tmp_path / "new.csv")
    refused = beamtwin("demand", "new", *files, *options, "--tide", 2, "--out", tmp_path / "no.csv")

    demand = read_demand(tmp_path / "new.csv", three_stations())
    assert (made.returncode, round(demand.passengers), demand.stations()) == (0, 6000, ["A", "C"])
    assert refused.returncode == 2 and "tide" in refused.stderr
