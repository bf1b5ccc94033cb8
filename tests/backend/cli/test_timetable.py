import pytest

from tests.support.cli import beamtwin
from tests.support.lines import SHARED_DATA, needs_shared_data


@pytest.fixture(scope="module")
def s1_line(tmp_path_factory):
    out = tmp_path_factory.mktemp("s1") / "line.toml"
    made = beamtwin("line", "new", SHARED_DATA / "beijing-s1" / "stations.csv", "--out", out)
    assert made.returncode == 0, made.stderr
    return out


def test_a_new_timetable_is_canonical(tmp_path):
    out = tmp_path / "branch.csv"

    made = beamtwin("timetable", "new", "--between", "Yunqi", "FP", "--out", out)

    assert made.stdout == f"Wrote {out}: 720 trips\n", made.stderr
    assert beamtwin("timetable", "convert", out).stdout == out.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--from", "six"], "--from: 'six' is not a time"),
        (["--between", "YQ", "Skyprot"], "--between: the line has no station 'Skyprot'; did you"),
    ],
)
def test_a_bad_option_is_named(tmp_path, options, expected):
    made = beamtwin("timetable", "new", *options, "--out", tmp_path / "t.csv")

    assert made.returncode == 2
    assert made.stderr.startswith(expected)


@needs_shared_data
@pytest.mark.parametrize(
    "name", ["chinese-gbk-title.csv", "semicolon-bom.csv", "utf16-fullwidth.txt"]
)
def test_text_forms_convert(s1_line, name):
    forms = SHARED_DATA / "timetable-forms"

    result = beamtwin("timetable", "convert", forms / name, "--line", s1_line)

    assert result.stdout == (forms / "expected.csv").read_text(encoding="utf-8"), result.stderr


@needs_shared_data
def test_the_beijing_s1_timetable_keeps_every_call(s1_line):
    path = SHARED_DATA / "beijing-s1" / "timetable.csv"

    result = beamtwin("timetable", "convert", path, "--line", s1_line)

    assert sorted(result.stdout.splitlines()) == sorted(path.read_text("utf-8").splitlines())
