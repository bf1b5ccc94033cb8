"""The files that ship with Beamtwin: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

from twin.formats.linefile import read_vehicle
from twin.line.vehicle import Vehicle

_PACKAGE = Path(__file__).resolve().parents[1]
FIXTURES = (_PACKAGE if (_PACKAGE / "fixtures").is_dir() else _PACKAGE.parent) / "fixtures"
DEMO_LINE = FIXTURES / "demo" / "line.toml"
DEMO_TIMETABLE = FIXTURES / "demo" / "timetable.csv"
DEMO_SURGE = FIXTURES / "demo" / "surge.csv"  # on top of the generated day
DEMO_CONNECTIONS = FIXTURES / "demo" / "connections.csv"


def default_vehicles() -> tuple[Vehicle, ...]:
    """The four-car unit, then the two-car unit."""
    return tuple(read_vehicle(FIXTURES / "vehicles" / f"{n}.toml") for n in ("four-car", "two-car"))
