"""A small line in steady service, for things that take hours to wear out."""

from functools import cache

from tests.support.lines import three_stations
from tests.support.twins import events, must, run_until
from twin.engine import Twin
from twin.plan.generate import all_stops
from twin.plan.running import RunningTimes


@cache
def shuttle(until_h):
    line = three_stations()
    running = RunningTimes(line).between
    return all_stops(line, running, from_s=6 * 3600, until_s=until_h * 3600, headway_s=900)


def in_service(seed=0, until_h=12):
    """At 06:40 of the first of its days."""
    twin = Twin.start(three_stations(), shuttle(until_h), seed)
    run_until(twin, "06:40")
    return twin


def busiest(twin, kind):
    """The id of the asset of this type that has done the most cycles."""
    cycles, register = twin.monitoring.cycles(), twin.maintenance.inventory.register
    return max((asset.id for asset in register.of_type(kind)), key=cycles.get)


def trend_alarms(twin):
    return events(twin, "alarm_raised", code="asset_trend")


def wear_out(twin, asset, hours):
    """Returns the first warning, if there was one, and the hours from it to the failure."""
    must(twin, "fault.wear", asset=asset, hours=hours)
    twin.run_for(3600 * hours)
    [failure] = events(twin, "fault_started", asset=asset)
    warning = next((e for e in trend_alarms(twin) if e.params["subject"] == asset), None)
    return warning, warning and 24 * (failure.day - warning.day) + (failure.t - warning.t) / 3600
