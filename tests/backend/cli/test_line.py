import pytest

from tests.support.cli import beamtwin
from tests.support.feeds import Metro
from twin.formats.fixtures import FIXTURES
from twin.formats.linefile import read_line
from twin.formats.timetable import read_timetable


@pytest.fixture
def stations(tmp_path):
    path = tmp_path / "stations.csv"
    path.write_text("id,name,km\n甲,甲站,0\nB 2,Birch Hill,1.4\n", encoding="utf-8")
    return path


def test_a_new_line_passes_the_check_until_it_is_damaged(stations, tmp_path):
    out, vehicle = tmp_path / "new" / "My Line.toml", FIXTURES / "vehicles" / "two-car.toml"

    made = beamtwin("line", "new", stations, "--out", out, "--name", "一号线", "--vehicle", vehicle)

    assert made.returncode == 0, made.stderr
    line = read_line(out)
    assert (line.id, line.name, line.trains[0].vehicle) == ("my-line", "一号线", "two-car")
    assert beamtwin("line", "check", out).returncode == 0

    out.write_bytes(out.read_bytes().replace(b'berth = "DEPOT-1B"', b'berth = "X"'))
    checked = beamtwin("line", "check", out)
    assert checked.returncode == 1
    assert checked.stderr == f"{out}, train T02: berth: there is no berth 'X'\n"


def test_a_file_that_is_no_line_is_bad_input(stations):
    checked = beamtwin("line", "check", stations)

    assert checked.returncode == 2
    assert "line 1, column 3: not valid TOML" in checked.stderr


def test_the_output_must_be_a_file_other_than_the_input(stations, tmp_path):
    before = stations.read_bytes()

    for out, cause in ((stations, "is also an input"), (tmp_path, "cannot be written")):
        made = beamtwin("line", "new", stations, "--out", out)
        assert made.returncode == 2
        assert cause in made.stderr
    assert stations.read_bytes() == before


def test_a_feed_becomes_a_line_and_its_timetable_or_nothing_is_written(tmp_path):
    feed, out = tmp_path / "feed.zip", tmp_path / "out"
    feed.write_bytes(Metro(A=0, B=1500).both_ways("AB", [21_600]).zip())
    command = "line", "from-gtfs", feed, "--route", "U1", "--out", out, "--date"

    refused = beamtwin(*command, "2026-01-10")

    assert (refused.returncode, out.exists()) == (2, False)
    assert "it runs Mon Tue Wed Thu Fri from 2026-01-01" in refused.stderr

    made = beamtwin(*command, "2026-01-07")

    assert made.returncode == 0, made.stderr
    assert "no usable shape" in made.stderr
    timetable = read_timetable(out / "timetable.csv", read_line(out / "line.toml"))
    assert [trip.id for trip in timetable.trips] == ["t1", "t2"]
