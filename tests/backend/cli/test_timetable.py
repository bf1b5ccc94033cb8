import pytest
from typer.testing import CliRunner

from backend.cli.timetable import app
from tests.support.cli import beamtwin
from tests.support.lines import SHARED_DATA, needs_shared_data
from twin.errors import InputError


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


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@needs_shared_data
@pytest.mark.parametrize(
    "name",
    [
        "chinese-gbk-title.csv",
        "semicolon-bom.csv",
        "utf16-fullwidth.txt",
        "grid-trips-in-columns.xlsx",
        "grid-trips-in-rows.xlsx",
    ],
)
def test_every_form_converts(s1_line, name):
    forms = SHARED_DATA / "timetable-forms"

    result = invoke("convert", forms / name, "--line", s1_line)

    assert result.stdout == (forms / "expected.csv").read_text(encoding="utf-8")


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("trip,service,station,arrival,departure\n1,,YQ,,06:00:00\n1,,LW,06:03:00,\n")
    return path


def test_the_suffix_chooses_the_export(plan):
    book = plan.with_suffix(".xlsx")

    assert invoke("convert", plan, "--out", book).stdout == f"Wrote {book}: 1 trips\n"
    assert invoke("convert", book, "--sheet", "timetable").stdout == plan.read_text()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--to", "xlsx"], "--to: xlsx is not text"),
        (["--out", "plan.doc"], "--out: plan.doc has no suffix that names a form"),
        (["--date", "7 Jan"], "--date: '7 Jan' is not a date"),
        (["--out", "plan.csv"], "plan.csv: is also an input"),
    ],
)
def test_convert_refuses_bad_options(plan, monkeypatch, options, expected):
    monkeypatch.chdir(plan.parent)
    with pytest.raises(InputError, match=expected):
        invoke("convert", plan, *options)


def test_check_words_each_conflict_and_fails(plan):
    sound = invoke("check", plan)
    plan.write_text(plan.read_text().replace("06:03:00", "06:00:20"))
    hurried = invoke("check", plan)

    assert (sound.exit_code, hurried.exit_code) == (0, 1)
    assert "no conflicts; trains needed: 1 " in sound.stdout
    assert hurried.stdout.startswith(
        "06:00:00 running time: trip 1 has 20 s from YQ to LW and needs"
    )


@needs_shared_data
def test_the_beijing_s1_timetable_keeps_every_call(s1_line):
    path = SHARED_DATA / "beijing-s1" / "timetable.csv"

    result = invoke("convert", path, "--line", s1_line)

    assert sorted(result.stdout.splitlines()) == sorted(path.read_text("utf-8").splitlines())
