"""Prints lines of each kind that the engine builds, as JSON, for schematic.test.ts."""

import sys

import msgspec

from tests.support.feeds import Metro
from twin.formats.fixtures import DEMO_LINE, default_vehicles
from twin.formats.gtfs import line_from_gtfs
from twin.formats.linefile import read_line
from twin.line.build.simple import build_line
from twin.line.model import Line, Station

SIX = 21_600


def from_stations(count: int) -> Line:
    stations = [Station(id=f"S{n}", name=f"Station {n}", km=1.4 * n) for n in range(count)]
    return build_line(stations, vehicles=default_vehicles(), headway_s=240)


def from_feed(metro: Metro) -> Line:
    return line_from_gtfs(metro.zip(), None, None, default_vehicles()[0]).line


forked = Metro(A=0, B=1200, C=2400, D=3600, E=4800, P=3500 + 700j, Q=4300 + 1600j, X=100 - 800j)
zigzag = Metro(**{id: 1200 * n + 200j * (n % 2) for n, id in enumerate("ABCDEF")})
lines = {
    "demo": read_line(DEMO_LINE),
    "shortest": from_stations(2),
    "long": from_stations(40),
    "forked": from_feed(forked.both_ways("ABCDE", [SIX]).both_ways("XBCPQ", [SIX + 300])),
    "sidings": from_feed(
        zigzag.shuttle("ABCDEF", SIX, "long", turn_s=0).shuttle("CDE", SIX, "short", 200)
    ),
}
sys.stdout.buffer.write(msgspec.json.encode(lines))
