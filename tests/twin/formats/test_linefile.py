import pytest
from msgspec.structs import replace

from tests.support.lines import changed, three_stations
from twin.errors import InputError
from twin.formats.linefile import dump_line, parse_line, parse_vehicle, read_line
from twin.formats.text import UnreadableError
from twin.line.model import Restriction

TEXT = dump_line(three_stations())


def problems(text):
    with pytest.raises(InputError) as caught:
        parse_line(text.encode())
    return [str(problem) for problem in caught.value.problems]


def test_round_trip_is_exact():
    line = replace(three_stations(), name='The "A" \\ line\n一号线', overlap_m=0.1 + 0.2)
    line = changed(line, "stations", "A", lat=0.0, lon=1e-7)
    line = changed(line, "segments", "A~B-U1", restrictions=(Restriction(10.5, 99.25, 45.0),))

    assert parse_line(dump_line(line).encode()) == line


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_a_file_saved_on_windows_reads_the_same(encoding):
    assert parse_line(TEXT.replace("\n", "\r\n").encode(encoding)) == three_stations()


def test_each_element_that_does_not_decode_is_named_by_its_id():
    text = TEXT.replace('side = "right"', 'side = "up"', 1).replace("limit_kmh", "limit_kph", 1)
    text = text.replace("km = 1.2", 'km = "1.2"').replace('id = "T01", ', "")

    assert problems(text) == [
        "station B: km: expected a number, got text",
        "train number 1: missing field id",
        "platform A-U: side: cannot be 'up'; use left or right",
        "segment A-U: unknown field limit_kph; did you mean limit_kmh?",
    ]


def test_a_syntax_error_gives_its_line():
    assert problems("format = 1\nid = line\n")[0].startswith("line 2, column 6: not valid TOML")


def test_a_newer_format_is_refused():
    assert "from a newer Beamtwin" in problems(TEXT.replace("format = 1", "format = 2"))[0]


def test_reading_checks_the_line():
    text = dump_line(changed(three_stations(), "trains", "T02", berth="DEPOT-1A"))

    assert problems(text) == ["train T02: berth DEPOT-1A already holds train T01"]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", "is empty"),
        (bytes(range(256)), "is not UTF-8"),
        (b"PK\x03\x04rest", "is a workbook or an archive"),
        (b"[project]\n", "is not a line file"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
    ],
    ids=["empty", "binary", "zip", "other TOML", "deep"],
)
def test_other_files_are_unreadable(tmp_path, data, expected):
    (tmp_path / "x.toml").write_bytes(data)

    with pytest.raises(UnreadableError, match=rf"x\.toml: {expected}"):
        read_line(tmp_path / "x.toml")


def test_a_missing_file_and_a_folder_are_unreadable(tmp_path):
    with pytest.raises(UnreadableError, match="no such file"):
        read_line(tmp_path / "absent.toml")
    with pytest.raises(UnreadableError, match="is a folder"):
        read_line(tmp_path)


def test_a_vehicle_file_is_checked():
    text = """name = "V"\nlength_m = 30\nmass_t = -4\nmax_speed_kmh = 80
    traction_kmh_n = [[0, 50000]]\nresistance_n = [500, 10, 2]"""

    with pytest.raises(InputError, match="mass_t must be from"):
        parse_vehicle(text.encode())
