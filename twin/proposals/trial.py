"""Runs a timetable with its passengers through the real engine, for the figures of a proposal."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from msgspec import Struct

from twin.demand import Demand, StationCrowd
from twin.engine import Twin
from twin.events import Kind
from twin.line.model import Line
from twin.proposals.transfers import TransferFigures
from twin.timetable import Timetable

PIECE_S = 300.0

Actual = dict[tuple[str, int], float]  # a time, by trip and call


class DayFigures(Struct, kw_only=True):
    """Of a whole service day. `trains` are the most awake at once."""

    trips: int
    trips_completed: int
    punctuality: float | None
    safety_violations: int
    train_km: float
    energy_kwh: float
    trains: int
    passengers: int
    left_behind: int
    stranded: int
    mean_wait_s: float
    peak_load: float
    stations: list[StationCrowd]
    transfers: TransferFigures | None = None


class Trial(NamedTuple):
    figures: DayFigures
    arrivals_s: Actual
    departures_s: Actual


def run_trial(
    line: Line, timetable: Timetable, demand: Demand, seed: int, progress: Callable[[float], None]
) -> Trial:
    twin = Twin.start(line, timetable, seed, daily=False, demand=demand)
    arrivals_s: Actual = {}
    departures_s: Actual = {}
    kinds, trains = Counter[Kind](), 0
    for share in twin.run_day(PIECE_S):
        for event in twin.take_events():
            kinds[event.kind] += 1
            trains = max(trains, kinds[Kind.TRAIN_REGISTERED] - kinds[Kind.TRAIN_ASLEEP])
            if event.kind in (Kind.ARRIVAL, Kind.DEPARTURE) and event.params["trip"] is not None:
                times_s = arrivals_s if event.kind is Kind.ARRIVAL else departures_s
                times_s[str(event.params["trip"]), int(event.params["call"] or 0)] = event.t
        progress(share)
    day, crowds = twin.observer.indicators(), twin.boarding.crowds
    assert crowds is not None
    people = crowds.totals(twin.t)
    figures = DayFigures(
        trips=day.trips_planned,
        trips_completed=day.trips_completed,
        punctuality=day.punctuality,
        safety_violations=day.safety_violations,
        train_km=day.train_km,
        energy_kwh=day.energy_kwh,
        trains=trains,
        passengers=people.entered,
        left_behind=people.left_behind,
        stranded=people.stranded + people.waiting,
        mean_wait_s=round(people.waiting_s / max(people.entered, 1), 1),
        peak_load=people.peak_load,
        stations=crowds.stations(twin.t),
    )
    return Trial(figures, arrivals_s, departures_s)
