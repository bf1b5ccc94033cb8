import csv
import json
from itertools import groupby

from backend.cli.accept import TESTS_PER_PROCESS
from tests.support.cli import beamtwin


def test_one_test_with_its_controls_and_a_trace_of_the_true_modes(tmp_path):
    result = beamtwin("accept", "--only", "DB61-6.30", "--controls", "--trace", "--out", tmp_path)

    assert result.returncode == 0, result.stderr
    (row,) = json.loads((tmp_path / "results.json").read_bytes())
    assert (row["id"], row["passed"], row["control_failed"]) == ("DB61-6.30", True, True)
    assert all(check["text"] and check["passed"] and check["observed"] for check in row["checks"])
    assert "蠕动模式" in (tmp_path / "record.html").read_text("utf-8")
    with (tmp_path / "DB61-6.30" / "trace.csv").open() as file:
        trace = list(csv.DictReader(file))
    creeping = [point for point in trace if point["mode"] == "CAM"]
    own = [point["mode"] for point in trace if point["train"] == creeping[0]["train"]]
    assert [mode for mode, _ in groupby(own)] == ["FAM", "CAM"]
    assert 5 < max(float(point["speed_mps"]) for point in creeping) <= 25 / 3.6


def test_a_standby_takes_over_from_real_processes_and_nothing_does_without_it(tmp_path):
    result = beamtwin("accept", "--only", "DB61-6.40", "--controls", "--out", tmp_path)

    assert result.returncode == 0, result.stderr
    (row,) = json.loads((tmp_path / "results.json").read_bytes())
    assert (row["id"], row["passed"], row["control_failed"]) == ("DB61-6.40", True, True)
    assert {check["case"] for check in row["checks"]} == {1, 2, 3}
    assert "主备控制中心切换" in (tmp_path / "record.html").read_text("utf-8")


def test_enough_tests_to_share_among_processes_come_back_in_order(tmp_path):
    names = [f"DB61-6.{number}" for number in range(1, 2 * TESTS_PER_PROCESS + 1)]

    result = beamtwin("accept", *(f"--only={name}" for name in names), "--out", tmp_path)

    assert result.returncode == 0, result.stderr
    rows = json.loads((tmp_path / "results.json").read_bytes())
    assert [(row["id"], row["passed"]) for row in rows] == [(name, True) for name in names]


def test_a_users_file_that_fails_exits_with_1_and_an_unknown_id_with_2(tmp_path):
    mine = tmp_path / "my test.toml"
    mine.write_text("[[step]]\nexpect = [{ within = 2, that = \"trains['T01'].mode == 'RM'\" }]")

    failed = beamtwin("accept", "--scenario", mine, "--out", tmp_path)
    unknown = beamtwin("accept", "--only", "db61-6.35", "--out", tmp_path)

    assert failed.returncode == 1
    assert "my_test" in failed.stderr and "+2 s: T01.mode = SLEEP" in failed.stderr
    assert unknown.returncode == 2
    assert "did you mean DB61-6.35?" in unknown.stderr
