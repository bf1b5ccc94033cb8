"""Small lines for tests, and ways to damage them."""

from functools import cache
from pathlib import Path

import pytest
from msgspec.structs import replace

from twin.formats.fixtures import default_vehicles
from twin.line.build import build_line
from twin.line.model import Station
from twin.plan.generate import all_stops
from twin.plan.running import RunningTimes

SHARED_DATA = Path(__file__).parents[3] / "shared" / "data"
needs_shared_data = pytest.mark.skipif(
    not SHARED_DATA.is_dir(), reason="the outside data in ../shared/data is absent"
)


def stations_at(*kms):
    return [Station(id=f"S{n}", name=f"Station {n}", km=km) for n, km in enumerate(kms, 1)]


@cache
def three_stations():
    """depot = A --- B --- C"""
    stations = [
        Station(id="A", name="Ash Grove", name_zh="白蜡林", km=0.0),
        Station(id="B", name="Birch Hill", name_zh="桦山", km=1.2),
        Station(id="C", name="Cedar Park", name_zh="雪松园", km=3.0),
    ]
    return build_line(stations, vehicles=default_vehicles(), headway_s=300)


def changed(line, kind, element_id, /, **fields):
    """The line with some fields of one element replaced; with none, the element is removed."""
    elements = getattr(line, kind)
    index = [element.id for element in elements].index(element_id)
    new = (replace(elements[index], **fields),) if fields else ()
    return replace(line, **{kind: (*elements[:index], *new, *elements[index + 1 :])})


@cache
def small_timetable():
    """Six trips on `three_stations`, from 07:00."""
    line = three_stations()
    running = RunningTimes(line).between
    return all_stops(line, running, from_s=7 * 3600, until_s=7 * 3600 + 1800, headway_s=600)
