"""Couplings in every form of timetable."""

import io
import json
import re
import zipfile
from functools import cache

import pytest
from msgspec.structs import replace

from tests.support.lines import three_stations
from twin.errors import InputError
from twin.formats.export import export_timetable
from twin.formats.timetable import dump_timetable, parse_timetable
from twin.timetable import Call, Coupling, Timetable, Trip

line = cache(three_stations)
CALLS = Call("A", None, 21600), Call("B", 21720, 21750), Call("C", 21900)
MECHANICAL = Coupling("mechanical")


def virtual(join="A", part="C", joins="platform", parts="platform", leader="L1"):
    return Coupling("virtual", leader, join, part, joins, parts)


def day(coupling, leader="L1"):
    return Timetable((Trip(leader, CALLS), Trip("F", CALLS, coupling=coupling)))


def listed(a="", b="", c="", leader="L1", heading="coupling"):
    """The follower is in rows 5 to 7."""
    rows = [f"trip\tstation\tarrival\tdeparture\t{heading}"]
    for trip, notes in ((leader, ("", "", "")), ("F", (a, b, c))):
        calls = "A\t\t6:00", "B\t6:02\t6:02:30", "C\t6:05\t"
        rows += (f"{trip}\t{call}\t{note}" for call, note in zip(calls, notes, strict=True))
    return "\n".join(rows)


def coupling_in(text):
    return parse_timetable(text.encode(), line()).trips[-1].coupling


def problems(data):
    with pytest.raises(InputError) as raised:
        parse_timetable(data, line())
    return [(p.row, p.column, p.code) for p in raised.value.problems]


def test_the_canonical_csv_has_the_column_only_when_a_trip_is_coupled():
    assert dump_timetable(day(None)).startswith("trip,service,station,arrival,departure\n")
    assert dump_timetable(day(virtual("A", "B", "depot", "moving"))).splitlines()[3:] == [
        "L1,,C,06:05:00,,",
        "F,,A,,06:00:00,couple L1 depot",
        "F,,B,06:02:00,06:02:30,uncouple moving",
        "F,,C,06:05:00,,",
    ]


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        (("couple L1",), virtual()),
        (("  COUPLE   l1  Moving ", "-", "Uncouple  DEPOT"), virtual("A", "C", "moving", "depot")),
        (("", "couple to L1；uncouple (moving)"), virtual("B", "B", parts="moving")),
        (("编组Ｌ１车辆基地", "解编 区间"), virtual("A", "B", "depot", "moving")),
        (("动态联挂 L1", "无", "车辆基地解编"), virtual("A", "C", "moving", "depot")),
        (("couple L1; uncouple at Birch Hill moving",), virtual(part="B", parts="moving")),
        (("机械",), MECHANICAL),
        (("Mechanical",) * 3, MECHANICAL),
    ],
)
def test_the_words_are_read_as_people_write_them(cells, meant):
    assert coupling_in(listed(*cells)) == meant


@pytest.mark.parametrize("leader", ["early bird", "7 moving", "depot", "区间1", "1 at B", "to 1"])
def test_a_leader_needs_no_quotes_for_the_words_in_its_number(leader):
    assert coupling_in(listed(f"couple {leader}", leader=leader)) == virtual(leader=leader)
    assert coupling_in(listed(f"couple {leader} moving", leader=leader)).joins == "moving"


def test_a_column_of_formations_may_also_count_cars():
    assert coupling_in(listed("6节编组", heading="编组")) is None
    assert coupling_in(listed("机械", "4B", heading="编组")) == MECHANICAL


@pytest.mark.parametrize(
    ("cells", "row", "code"),
    [
        (("cuople L1",), 5, "bad_coupling"),
        (("couple",), 5, "bad_coupling"),
        (("couple L1", "uncouple soon"), 6, "bad_coupling"),
        (("couple L2",), 5, "unknown_leader"),
        (("couple F",), 5, "own_leader"),
        (("", "uncouple"), 6, "never_coupled"),
        (("couple L1", "couple L1"), 6, "coupled_twice"),
        (("mechanical", "couple L1"), 5, "coupled_twice"),
        (("uncouple", "couple L1"), 5, "coupling_off_trip"),
        (("couple L1", "uncouple depot"), 6, "depot_in_mid_trip"),
        (("couple L1", "", "uncouple moving"), 7, "moving_at_the_end"),
        (("couple L1 at Nowhere",), 5, "unknown_station"),
    ],
)
def test_a_fault_is_told_at_its_cell(cells, row, code):
    assert problems(listed(*cells).encode()) == [(row, "coupling", code)]


@pytest.mark.parametrize("turned", [False, True])
def test_a_grid_has_one_cell_for_a_trip(turned):
    rows = [
        ("车次", "A", "B", "C", "联挂"),
        ("L1", "6:00", "6:02", "6:05", ""),
        ("F", "6:00", "6:02", "6:05", "联挂 L1; 解编 区间 在桦山"),
    ]
    text = "\n".join(map(",".join, zip(*rows, strict=True) if turned else rows))

    assert coupling_in(text) == virtual(part="B", parts="moving")


@pytest.mark.parametrize("form", ["csv", "xlsx", "json", "gtfs"])
def test_every_form_imports_again_unchanged(form):
    trips = [Trip("M", CALLS, coupling=MECHANICAL)]
    leaders = "0101", "1", "1 moving", 'a "b"; c', "=1+1", "'x", "Ｌ１", "100%", "to", "at"
    places = ("A", "C", "depot", "depot"), ("B", "B", "platform", "moving"), ("A", "B", "moving")
    for i, leader in enumerate(leaders):
        coupling = virtual(*places[(i + 1) % 3], leader=leader)
        trips += Trip(leader, CALLS), Trip(f"F{i}", CALLS, coupling=coupling)
    timetable = Timetable(tuple(trips))

    export = export_timetable(timetable, line(), form, language="zh")

    assert parse_timetable(export.data, line()) == timetable


def test_json_takes_the_words_too_and_refuses_an_object_that_it_cannot_read():
    document = json.loads(export_timetable(day(None), line(), "json").data)
    follower = document["trips"][1]

    follower["coupling"], follower["calls"][1]["coupling"] = "couple L1", "uncouple"
    assert coupling_in(json.dumps(document)) == virtual(part="B")
    for wrong in ({"how": "virtual", "leeder": "L1"}, {"how": "magnetic"}, ["L1"], True):
        follower["coupling"] = wrong
        assert (4, "coupling", "bad_coupling") in problems(json.dumps(document).encode())


@pytest.mark.parametrize(
    ("wrong", "code"), [(b"magnetic,L1", "bad_value"), (b"virtual,L2", "unknown_leader")]
)
def test_a_fault_in_a_feed_is_told_at_its_row(wrong, code):
    feed = zipfile.ZipFile(io.BytesIO(export_timetable(day(virtual()), line(), "gtfs").data))
    edited = io.BytesIO()
    with zipfile.ZipFile(edited, "w") as archive:
        for name in feed.namelist():
            archive.writestr(name, feed.read(name).replace(b"virtual,L1", wrong))

    assert problems(edited.getvalue()) == [(3, "beamtwin_coupling", code)]


def test_a_coupling_that_has_no_row_is_not_dropped_from_an_export():
    leader, follower = day(virtual()).trips

    with pytest.raises(InputError, match="trip F: it does not call"):
        dump_timetable(Timetable((leader, replace(follower, calls=CALLS[1:]))))


def test_the_graph_has_a_band_as_far_as_the_pair_runs_coupled():
    page = export_timetable(day(virtual(part="B", parts="moving")), line(), "graph").data.decode()

    def last_x(look):
        return float(re.findall(rf'class="{look}" d="[^"]*L([\d.]+) [\d.]+"', page)[0])

    assert "Virtually coupled" in page
    assert "Mechanically coupled" not in page
    assert last_x("down") - last_x("virtual") == pytest.approx(960 * 75 / 14400, abs=0.1)
