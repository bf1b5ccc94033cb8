import csv
import json

import numpy as np
import pytest

from tests.support.cli import beamtwin
from tests.support.lines import SHARED_DATA, needs_shared_data
from twin.formats.fixtures import DEMO_LINE

S1 = SHARED_DATA / "beijing-s1"


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def whole_day(out, *arguments):
    result = beamtwin("simulate", *arguments, "--out", out)
    assert result.returncode == 0, result.stderr
    summary, stops = json.loads((out / "summary.json").read_text()), rows(out / "stops.csv")
    assert summary["trips_completed"] == summary["trips_planned"]
    assert summary["punctuality"] >= 0.985
    assert summary["safety_violations"] == summary["emergency_brakes"] == 0
    assert summary["max_jerk_mps3"] <= 0.75
    assert 0.02 < max(abs(float(stop["stop_error_m"])) for stop in stops) <= 0.3
    return summary, stops


def test_a_whole_day_on_the_demo_line(tmp_path):
    summary, _ = whole_day(tmp_path)

    assert summary["trips_planned"] > 700
    assert 3 < summary["energy_kwh"] / summary["train_km"] < 10
    used_kwh = sum(summary[f"{kind}_kwh"] for kind in ("traction", "levitation", "auxiliary"))
    reused_kwh = summary["regenerated_kwh"] - summary["burnt_kwh"]
    assert summary["energy_kwh"] == pytest.approx(used_kwh - reused_kwh, abs=0.01)
    books = json.loads((tmp_path / "energy.json").read_text())
    for parts in books["trains"], books["supplies"]:
        drawn_kwh = sum(part["energy_kwh"]["drawn"] for part in parts)
        assert drawn_kwh == pytest.approx(summary["energy_kwh"], abs=0.05)
    assert summary["radio_messages"] > 10**7
    assert 10 < summary["radio_delay_mean_ms"] < 150
    assert 0.95 <= summary["radio_handovers_within_100_ms"] < 1
    assert '"alarm_raised"' not in (tmp_path / "events.jsonl").read_text()


def test_a_scenario_gives_its_commands_at_their_times(tmp_path):
    scenario = DEMO_LINE.parents[1] / "scenarios" / "radio-outage.toml"

    result = beamtwin("simulate", "--scenario", scenario, "--until", "06:45", "--out", tmp_path)

    assert result.returncode == 0, result.stderr
    events = [json.loads(text) for text in (tmp_path / "events.jsonl").read_text().splitlines()]
    brakes = [event for event in events if event["kind"] == "emergency_brake"]
    assert len(brakes) > 20
    assert all(e["cause"] == "radio_silence" and 23700 < e["t"] <= 23705.75 for e in brakes)
    assert sum(event["kind"] == "brake_released" for event in events) == len(brakes)


@needs_shared_data
def test_a_whole_day_on_the_beijing_s1_line(tmp_path):
    line = tmp_path / "s1.toml"
    assert beamtwin("line", "new", S1 / "stations.csv", "--out", line).returncode == 0

    summary, stops = whole_day(tmp_path, "--line", line, "--timetable", S1 / "timetable.csv")

    assert summary["trips_planned"] == 256
    planned = sorted((call["trip"], call["station"]) for call in rows(S1 / "timetable.csv"))
    assert sorted((stop["trip"], stop["station"]) for stop in stops) == planned


def test_the_trace_has_every_tick_of_every_awake_train_and_agrees_with_the_stops(tmp_path):
    assert beamtwin("simulate", "--until", "06:00", "--trace", "--out", tmp_path).returncode == 0

    trace, stop = rows(tmp_path / "trace.csv"), rows(tmp_path / "stops.csv")[3]
    own = [row for row in trace if row["train"] == stop["train"]]
    times_s, speeds_mps = (np.array([float(row[k]) for row in own]) for k in ("t", "speed_mps"))
    assert np.allclose(np.diff(times_s), 0.2)
    assert times_s[-1] == 21600
    assert np.abs(np.diff(speeds_mps, 2)).max() / 0.2**2 <= 0.75
    arrival = np.flatnonzero(times_s == float(stop["arrival_s"]))[0]
    assert speeds_mps[arrival] == 0 < speeds_mps[arrival - 2]
    assert own[arrival]["track"] == own[arrival]["tail_track"] == stop["platform"]
    events = [json.loads(text) for text in (tmp_path / "events.jsonl").read_text().splitlines()]
    assert [event["t"] for event in events] == sorted(event["t"] for event in events)
    assert {"route_locked", "switch_moved", "arrival"} <= {event["kind"] for event in events}


def test_a_trip_named_like_a_formula_stays_text(tmp_path):
    trips = tmp_path / "trips.csv"
    trips.write_text("trip,service,station,arrival,departure\n=1+1,,YQ,,06:00\n=1+1,,LW,06:02,\n")

    assert beamtwin("simulate", "--timetable", trips, "--out", tmp_path).returncode == 0
    assert [stop["trip"] for stop in rows(tmp_path / "stops.csv")] == ["'=1+1"] * 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--until", "noon"], "--until: 'noon' is not a time"),
        (["--until", "01:00"], "--until: the day starts at 03:00:00"),
        (["--timetable", "nowhere.csv"], "nowhere.csv"),
        (["--out", __file__], "cannot write"),
    ],
)
def test_bad_input_is_one_clear_error(tmp_path, arguments, message):
    result = beamtwin("simulate", "--out", tmp_path / "out", *arguments)

    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "out").exists()
