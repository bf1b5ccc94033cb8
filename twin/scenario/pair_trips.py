"""Small timetables for two units that run coupled for a part of their way."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from twin.line.model import Line
from twin.plan.generate import Running, shifted, stopping_pattern
from twin.scenario.stage import BACK, LAYOVER_S, OUT
from twin.timetable import Call, Coupling, CouplingPlace, Timetable, Trip

APART_S = 90  # before they join, and after they part
SECOND = {OUT: "201", BACK: "202"}


class Span(NamedTuple):
    """The calls at which, or after which, two trips join and part."""

    join: int
    part: int
    joins: CouplingPlace = "platform"
    parts: CouplingPlace = "platform"


def pair_trips(
    line: Line,
    running: Running,
    runs: tuple[Sequence[str], Sequence[str]],
    out: Span | None,
    back: Span | None,
    first_s: int,
) -> Timetable:
    """Two units go out and back, each over its own run. Without a span, one follows the other."""
    trips: list[Trip] = []
    starts_s = [first_s, first_s + APART_S]
    for name, span, step in (OUT, out, 1), (BACK, back, -1):
        led, own = (
            shifted(stopping_pattern(line, run[::step], running), start_s)
            for run, start_s in zip(runs, starts_s, strict=True)
        )
        coupling = None
        if span:
            join, part = own[span.join].station, own[span.part].station
            coupling = Coupling("virtual", name, join, part, span.joins, span.parts)
            led = _delayed(led, span.join, span.joins)
            own = own if span.parts == "depot" else _delayed(own, span.part, span.parts)
        trips += Trip(name, led, "S1"), Trip(SECOND[name], own, "S2", coupling)
        starts_s = [trip.end_s + LAYOVER_S for trip in trips[-2:]]
    return Timetable(tuple(trips))


def _delayed(calls: Sequence[Call], index: int, where: CouplingPlace) -> tuple[Call, ...]:
    """It loses its time at that call, or on the run after it."""
    here, *onward = shifted(calls[index:], APART_S)
    if where == "moving":
        here = calls[index]
    return *calls[:index], replace(here, arrival_s=calls[index].arrival_s), *onward


def as_formation(timetable: Timetable) -> Timetable:
    trips = (replace(trip, coupling=Coupling("mechanical")) for trip in timetable.trips)
    return Timetable(tuple(trips))
