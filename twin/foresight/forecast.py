"""The next half hour, call by call."""

from itertools import groupby
from typing import NamedTuple

from msgspec import Struct

from twin.ats.reports import LATE_S
from twin.engine import Twin
from twin.foresight.causes import Cause
from twin.foresight.delays import RunCall
from twin.foresight.premises import Premises

AHEAD_S = 1800.0


class PredictedCall(NamedTuple):
    """A time that is already past, or beyond the forecast's end, is null."""

    call: int
    station: str
    arrival_s: float | None
    departure_s: float | None
    skipped: bool  # run through, at both times; or not served at all, with neither


class PredictedTrip(Struct):
    """`train` makes its first call. `delay_s` is its worst."""

    trip: str
    train: str
    delay_s: int
    calls: list[PredictedCall]


class Forecast(Struct):
    """Made for the second `t` of the service day `day`, on the assumed ends of `causes`."""

    day: int
    t: float
    until_t: float
    causes: list[Cause]
    worst_delay_s: int
    trips: list[PredictedTrip]

    @property
    def disrupted(self) -> bool:
        return self.worst_delay_s >= LATE_S


def forecast(fork: Twin, premises: Premises, seed: int) -> Forecast:
    """Uses the fork up."""
    day, outcome = fork.day, premises.play(fork, seed, AHEAD_S)
    trips = (_predicted(name, list(calls)) for name, calls in groupby(outcome.calls, _trip))
    return Forecast(
        day,
        outcome.from_t,
        outcome.until_t,
        premises.causes,
        round(outcome.worst_delay_s),
        list(filter(None, trips)),
    )


def lateness_s(call: RunCall) -> float | None:
    if call.arrival_s is not None:
        return call.arrival_s - call.planned_arrival_s
    return None if call.departure_s is None else call.departure_s - call.planned_departure_s


def _trip(call: RunCall) -> str:
    return call.trip


def _predicted(trip: str, calls: list[RunCall]) -> PredictedTrip | None:
    made = [call for call in calls if call.train]
    if not made:
        return None
    predicted = [
        PredictedCall(
            call.call,
            call.station,
            None if call.arrival_s is None else round(call.arrival_s, 1),
            None if call.departure_s is None else round(call.departure_s, 1),
            call.skipped or not call.train,
        )
        for call in calls
        if call.call <= made[-1].call
    ]
    delay_s = max(lateness_s(call) or 0.0 for call in made)
    return PredictedTrip(trip, str(made[0].train), round(max(delay_s, 0)), predicted)
