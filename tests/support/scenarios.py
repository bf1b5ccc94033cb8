"""Scenarios written in a test, and the lines that they run on."""

from functools import cache

from tests.support.lines import SHARED_DATA, three_stations
from tests.support.twins import demo
from twin.formats.fixtures import default_vehicles
from twin.formats.scenario import parse_scenario
from twin.formats.stations import read_stations
from twin.line.build import build_line
from twin.scenario.suite import run_test
from twin.scenario.venue import Venue


@cache
def demo_venue():
    return Venue(*demo())


@cache
def small_venue():
    return Venue(three_stations())


@cache
def s1_venue(pairs=False):
    stations = read_stations(SHARED_DATA / "beijing-s1" / "stations.csv")
    vehicles = default_vehicles()[1:] if pairs else default_vehicles()
    return Venue(build_line(stations, vehicles=vehicles, pairs=pairs))


def run(text, venue=None):
    return run_test(venue or small_venue(), parse_scenario(text.encode()))


def failures(result):
    return [
        f"case {case.number}, step {check.step}: {check.text.en}: {check.observed}"
        for case in result.cases
        for check in case.checks
        if not check.passed
    ]
