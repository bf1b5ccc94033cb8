"""Runs a timetable through the real control logic, and compares the day with the plan."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise

from msgspec import Struct

from twin.engine.twin import Twin
from twin.events import Event, Kind, Value
from twin.line.model import Line
from twin.timetable import Timetable

SAMPLE_S = 300.0
NOTABLE_S = 10.0  # less time lost than this is not reported

Where = tuple[str, str | None, bool]  # the first three fields of a DelaySource


class AchievedCall(Struct, array_like=True):
    """The planned times include the default dwells. A time never reached is None."""

    station: str
    planned_arrival_s: float
    planned_departure_s: float
    arrival_s: float | None = None
    departure_s: float | None = None


class AchievedTrip(Struct):
    id: str
    calls: list[AchievedCall]
    train: str | None = None
    delay_s: float | None = None  # at the last call, if it got there


class DelaySource(Struct):
    """Where trains lose time: at `station`, or from there to `to_station`."""

    station: str
    to_station: str | None
    at_start: bool  # the train came late from its turn or from the depot
    lost_s: float
    trips: list[str]  # in order of time
    first_s: float


class Sample(Struct):
    """The trains awake at `t`, and the energy used since the start of the day."""

    t: float
    trains: int
    energy_kwh: float


class Rehearsal(Struct):
    summary: dict[str, Value]
    trains_needed: dict[str, int]  # the most awake at once, by vehicle
    trips: list[AchievedTrip]
    delay_sources: list[DelaySource]  # the worst first
    samples: list[Sample]


def rehearse(
    line: Line, timetable: Timetable, seed: int = 0, progress: Callable[[float], None] | None = None
) -> Rehearsal:
    """`progress` is told the share done every few simulated minutes. It may raise to cancel."""
    twin = Twin.start(line, timetable, seed, daily=False)
    trips = {
        leg.trip: AchievedTrip(
            leg.trip,
            [
                AchievedCall(
                    twin.supervision.platforms[c.place].station, c.arrival_s, c.departure_s
                )
                for c in leg.calls
            ],
        )
        for duty in twin.roster.duties
        for leg in duty.legs
        if leg.trip is not None
    }
    vehicles = {train.id: train.vehicle for train in line.trains}
    awake: dict[str, int] = defaultdict(int)
    needed: dict[str, int] = defaultdict(int)
    samples = []
    for share in twin.run_day(SAMPLE_S):
        for event in twin.take_events():
            if event.kind in (Kind.TRAIN_REGISTERED, Kind.TRAIN_ASLEEP):
                vehicle = vehicles[str(event.params["train"])]
                awake[vehicle] += 1 if event.kind is Kind.TRAIN_REGISTERED else -1
                needed[vehicle] = max(needed[vehicle], awake[vehicle])
            elif event.kind in (Kind.ARRIVAL, Kind.DEPARTURE) and event.params["trip"] is not None:
                _record(trips[str(event.params["trip"])], event)
        samples.append(Sample(twin.t, sum(awake.values()), twin.observer.indicators().energy_kwh))
        if progress:
            progress(share)
    ordered = sorted(trips.values(), key=lambda trip: trip.calls[0].planned_departure_s)
    return Rehearsal(twin.summary(), dict(needed), ordered, _sources(ordered), samples)


def _record(trip: AchievedTrip, event: Event) -> None:
    call = trip.calls[int(event.params["call"] or 0)]
    trip.train = str(event.params["train"])
    if event.kind is Kind.DEPARTURE:
        call.departure_s = event.t
    else:
        call.arrival_s = float(event.params["stopped_s"] or event.t)
        if call is trip.calls[-1]:
            trip.delay_s = round(call.arrival_s - call.planned_arrival_s, 1)


def _sources(trips: Iterable[AchievedTrip]) -> list[DelaySource]:
    """Time is lost wherever a train becomes later than it was."""
    sources: dict[Where, DelaySource] = {}
    for trip in trips:
        first = trip.calls[0]
        timed: list[tuple[Where, float | None, float]] = [
            ((first.station, None, True), first.departure_s, first.planned_departure_s)
        ]
        for here, there in pairwise(trip.calls):
            timed.append(
                ((here.station, there.station, False), there.arrival_s, there.planned_arrival_s)
            )
            timed.append(
                ((there.station, None, False), there.departure_s, there.planned_departure_s)
            )
        late_s = 0.0
        for where, time_s, planned_s in timed:
            if time_s is None:
                break
            before_s, late_s = late_s, max(time_s - planned_s, 0.0)
            if late_s - before_s >= NOTABLE_S:
                source = sources.setdefault(where, DelaySource(*where, 0.0, [], time_s))
                source.lost_s = round(source.lost_s + late_s - before_s, 1)
                source.trips.append(trip.id)
    return sorted(sources.values(), key=lambda source: -source.lost_s)
