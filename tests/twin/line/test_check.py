import math

import pytest
from msgspec.structs import fields, replace

from tests.support.lines import changed, three_stations
from twin.formats.fixtures import DEMO_LINE
from twin.formats.linefile import read_line
from twin.line.check import check_line
from twin.line.model import BufferStop, Restriction, Signal

LINE = three_stations()
SEGMENTS = {segment.id: segment for segment in LINE.segments}
(X0, Y, Z), (X1, _, _) = SEGMENTS["A-U"].points


def report(line):
    return "\n".join(map(str, check_line(line)))


def test_a_sound_line_has_no_problems():
    assert check_line(LINE) == []


# fmt: off
DAMAGE = [
    ("segments", "A-U", {"id": "A-D"}, "segment A-D: the id is used 2 times"),
    ("berths", "C-T1", {"id": "A-U"}, "berth A-U: a platform has the same id"),
    ("stations", "B", {"name": " "}, "station B: name is empty"),
    ("platforms", "B-U", {"station": "X"}, "platform B-U: station: there is no station 'X'"),
    ("switches", "C-W1", {"toe": "X"}, "switch C-W1: toe: there is no segment 'X'"),
    ("trains", "T01", {"vehicle": "X"}, "train T01: vehicle: there is no vehicle 'X'"),
    ("platforms", "B-U", {"from_m": 90.0}, "platform B-U: from_m must be less than to_m"),
    ("vehicles", "four-car", {"traction_kmh_n": ()}, "vehicle four-car: traction_kmh_n must start"),
    ("vehicles", "four-car", {"traction_kmh_n": ((9, 9e4), (5, 9e4))}, "must increase"),
    ("vehicles", "four-car", {"resistance_n": (1, math.nan, 0)}, "four-car: resistance_n must"),
    ("vehicles", "four-car", {"emergency_brake_mps2": 0.5}, "at least service_brake_mps2"),
    ("segments", "A-U", {"end": SEGMENTS["A-U"].start}, "segment A-U: starts and ends at the same"),
    ("segments", "A-U", {"points": ((0, 0, 0),)}, "segment A-U: needs at least two points"),
    ("segments", "A-U", {"points": ((0, 0, 0), (math.inf, 0, 0))}, "A-U: point 2 is not a"),
    ("segments", "A-U", {"points": ((0, 0, 0), (0, 0, 5))}, "A-U: point 2 is in the same place"),
    ("segments", "A-U", {"restrictions": (Restriction(0, 500, 40),)}, "A-U: restriction 1 must"),
    ("buffer_stops", "C-T1-end", {}, "segment C-T1: has an open end"),
    ("buffer_stops", "C-T1-end", {"id": "C-W1"}, "buffer stop C-W1: must be at a node where one"),
    ("switches", "C-W1", {}, "node C-W1: joins three segments"),
    ("segments", "A-U", {"end": "C-W1"}, "switch C-W1: toe, normal and reverse must be"),
    ("segments", "C-W1r", {"section": "X"}, "switch C-W1: its legs must be in one section"),
    ("switches", "C-W1", {"length_m": 40.0}, "switch C-W1: leg C-W1r is 26"),
    ("switches", "C-W1", {"toe": "C-W1n", "normal": "C-W1t"}, "node C-W1: there is a kink of 1"),
    ("segments", "B-U", {"section": "A-U"}, "section A-U: B-U is not joined to A-U"),
    ("segments", "A-U", {"length_m": 120.0}, "segment A-U: length_m is 120, but its points run"),
    ("segments", "A-U", {"points": ((X0, Y, Z), (X1, Y + 1, Z))}, "gap of 1.00 m between A-U and"),
    ("segments", "A-U", {"points": ((X0, Y, Z), (0, Y, Z + 4), (X1, Y, Z))}, "A-U: the gradient"),
    ("segments", "A-U", {"points": ((X0, Y, Z), (0, Y - 9, Z), (X1, Y, Z))}, "A-U: has a kink"),
    ("segments", "A-U", {"points": ((X0, Y, Z), (0, Y, Z + 1), (X1, Y, Z))}, "A-U: must be level"),
    ("segments", "A-U", {"points": ((X0, Y, Z), (0, Y - 1, Z), (X1, Y, Z))}, "must be straight"),
    ("balises", "B-U.1", {"offset_m": 500.0}, "balise B-U.1: offset_m is beyond the end of B-U"),
    ("balises", "B-U.4", {}, "platform B-U: needs a balise 2.5 to 10 m before its stop mark"),
    ("balises", "B~C-U1.2", {}, "segment B~C-U1: a train on it or leaving it runs over 250 m"),
    ("balises", "B~C-U2.1", {}, "segment B~C-U1: a train on it or leaving it runs over 250 m"),
    ("signals", "B-U-B", {}, "platform B-U: needs a backward signal"),
    ("signals", "C-U-F", {}, "segment C-U: needs a forward signal to protect switch C-W1"),
    ("signals", "B-U-B", {"direction": "forward"}, "in the same place as signal B-U-F"),
    ("signals", "B-U-F", {"segment": "C-W1t"}, "signal B-U-F: is inside section C-W1"),
    ("signals", "B-U-F", {"segment": "C-W1n"}, "B-U-F: would stop trains in the section of switch"),
    ("signals", "B-U-F", {"segment": "C-T1"}, "signal B-U-F: stands at a buffer stop"),
    ("platforms", "B-U", {"to_m": 85.0}, "platform B-U: to_m must be at least 12 m before the end"),
    ("berths", "C-T1", {"to_m": 85.0}, "berth C-T1: to_m must be at least 30 m before the buffer"),
    ("platforms", "B-U", {"to_m": 40.0}, "platform B-U: is 25 m long, too short for any vehicle"),
    ("platforms", "B-D", {"segment": "B-U"}, "platform B-D: shares segment B-U with B-U"),
    ("segments", "A~B-U1", {"section": "B-U"}, "platform B-U: needs section B-U to itself"),
    ("vehicles", "four-car", {"length_m": 70.0}, "train T01: is 70 m long, but berth DEPOT-1A"),
    ("trains", "T02", {"berth": "DEPOT-1A"}, "train T02: berth DEPOT-1A already holds train T01"),
    ("trains", "T01", {"berth": "C-T1"}, "train T01: must start in a stabling berth"),
    ("segments", "A~B-U1", {"traffic": "backward"}, "platform B-U: cannot be reached from a stab"),
    ("segments", "A~B-D1", {"traffic": "forward"}, "platform B-U: has no way to a stabling berth"),
]
# fmt: on


@pytest.mark.parametrize(("kind", "element", "damage", "expected"), DAMAGE)
def test_damage_is_named(kind, element, damage, expected):
    assert expected in report(changed(LINE, kind, element, **damage))


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e9])
def test_every_number_has_a_range(bad):
    for kind in LINE.__struct_fields__:
        if isinstance(elements := getattr(LINE, kind), tuple):
            first = elements[0]
            for field in fields(first):
                if field.type in (float, int, float | None):
                    damaged = changed(LINE, kind, first.id, **{field.name: bad})
                    assert f"{first.id}: {field.name} must be from" in report(damaged)
    assert "line: overlap_m must be from" in report(replace(LINE, overlap_m=bad))


def test_a_station_needs_a_platform():
    line = changed(changed(LINE, "platforms", "B-U"), "platforms", "B-D")

    assert report(line) == "station B: has no platform"


def test_an_island_of_track_is_named():
    island = replace(SEGMENTS["A-U"], id="island", start="p", end="q", section="island")
    buffers = (*LINE.buffer_stops, BufferStop(id="p"), BufferStop(id="q"))

    line = replace(LINE, segments=(island, *LINE.segments), buffer_stops=buffers)

    assert report(line) == "segment island: is not connected to the rest of the line"


def test_a_flyover_that_is_too_low_is_named():
    line = read_line(DEMO_LINE)
    ramp = next(segment for segment in line.segments if segment.id == "SX-ramp-D")
    lowered = tuple((x, y, min(z, 16)) for x, y, z in ramp.points)

    problems = report(changed(line, "segments", ramp.id, points=lowered))

    assert "crosses SX-ramp-D with 4.0 m between their heights" in problems


def test_all_problems_of_a_stage_come_at_once():
    stray = Signal(id="stray", segment="nowhere", direction="forward")
    line = replace(changed(LINE, "stations", "A", dwell_s=0), signals=(*LINE.signals, stray))

    assert [problem.place for problem in check_line(line)] == ["station A", "signal stray"]
