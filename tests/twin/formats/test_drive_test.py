"""Every sample here is made up."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from tests.support.lines import three_stations
from twin.errors import InputError
from twin.formats import drive_test
from twin.network.comparison import Reading, Sample

LINE, ZONE = three_stations(), ZoneInfo("Asia/Shanghai")
HEADER = "time,km,cell,rsrp_dbm,sinr_db,delay_ms\n"
SAMPLE = Sample(datetime(2026, 3, 1, 0, 5, tzinfo=UTC), 1.3, "A02", Reading(-85.5, None, 18))
AS_JSON = {"time": "2026-03-01T00:05Z", "km": 1.3, "cell": "A02", "rsrp_dbm": -85.5, "delay_ms": 18}


def read(source):
    if isinstance(source, str | bytes):
        data = source.encode() if isinstance(source, str) else source
        return drive_test.parse_drive_test(data, LINE, ZONE)
    return drive_test.parse_samples(source, LINE, ZONE)


def problems(source):
    with pytest.raises(InputError) as caught:
        read(source)
    return caught.value.problems


def places(source):
    return [(each.row, each.column, each.code) for each in problems(source)]


@pytest.mark.parametrize(
    "source",
    [
        f"{HEADER}2026-03-01T00:05:00Z,1.3,A02,-85.5,,18",
        f"{HEADER}2026-03-01 08:05:00.000+0800,1300 m,a02,−85.5 dBm,N/A,18ms".encode("utf-16"),
        "路测\n\n时间,里程,小区,RSRP（dBm）,时延（秒）\n"
        "2026年3月1日 8:05,DK1+300,Ａ02,-85.5,0.018".encode("gb18030"),
        "Date;Time;Speed;Chainage [m];Cell ID;SS-RSRP;Latency\n2026/3/1;8:05;60;1300;A02;-85,5;18",
        "Time (UTC)\tkm\tcell\tRSRP\tdelay\r\n2026-03-01 00:05\t1,300\tA02\t-85.5\t18\r\n\r\n",
        AS_JSON,
        [AS_JSON | {"km": "K1+300", "time": "2026-03-01T08:05:00", "sinr_db": None}],
    ],
    ids=["plain", "units in cells", "Chinese", "European", "UTC", "JSON", "JSON list"],
)
def test_every_spelling_gives_the_same_sample(source):
    assert read(source) == [SAMPLE]


def test_every_problem_is_named_with_its_row_and_the_files_own_heading():
    text = """时间,里程,小区,RSRP,SINR,时延
        2026-03-01 08:00,1,A01,-80,10,20
        01/03/2026 08:00,99,A002,80,good,"1,200"
        08:00,K1+3,,,,
        2026-02-30 08:00,1,46000-17,-80,1e999,-1"""

    assert places(text) == [
        (3, "时间", "bad_moment"),
        (3, "里程", "off_the_line"),
        (3, "小区", "misspelt_cell"),
        (3, "RSRP", "implausible"),
        (3, "SINR", "bad_value"),
        (3, "时延", "bad_value"),
        (4, "时间", "bad_moment"),
        (4, "里程", "bad_value"),
        (4, "小区", "no_value"),
        (4, None, "nothing_measured"),
        (5, "时间", "bad_moment"),
        (5, "小区", "unknown_cell"),
        (5, "SINR", "implausible"),
        (5, "时延", "implausible"),
    ]
    assert problems(text)[2].suggestion == "did you mean A02?"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("", [(None, None, "empty_file")]),
        ("a,b\n1,2", [(None, None, "no_sample_header")]),
        (HEADER, [(None, None, "no_samples")]),
        ("time,cell\n", [(1, None, "missing_column")] * 2),
        ("time,km,里程,cell,rsrp\n", [(1, None, "duplicate_column")]),
        ("time,km,cell,rsrp,delay (µs)\n", [(1, "delay (µs)", "unknown_unit")]),
        ([], [(None, None, "no_samples")]),
        ([AS_JSON, 7], [(2, None, "not_a_sample")]),
        (AS_JSON | {"sinr": 9}, [(1, "sinr", "not_a_sample")]),
        (
            AS_JSON | {"time": "0001-01-01T00:00+08:00", "km": True, "sinr_db": []},
            [(1, "time", "bad_moment"), (1, "km", "bad_value"), (1, "sinr_db", "bad_value")],
        ),
    ],
)
def test_what_is_not_a_drive_test_is_explained(source, expected):
    assert places(source) == expected


def test_samples_and_problems_have_limits(monkeypatch):
    found = problems([AS_JSON | {"cell": "A9"}] * 205)
    assert (len(found), found[-1].params) == (201, {"count": 5})

    monkeypatch.setattr(drive_test, "MAX_SAMPLES", 3)
    assert len(read([AS_JSON] * 3)) == 3
    for source in ([AS_JSON] * 4, HEADER + "2026-03-01 08:00,1,A01,-80\n" * 4):
        assert places(source) == [(None, None, "too_many_samples")]
