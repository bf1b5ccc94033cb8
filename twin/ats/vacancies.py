"""Work that has lost its train, until another takes it or its time is past."""

from collections.abc import Iterator, Sequence

from msgspec import Struct
from msgspec.structs import replace

from twin.events import Kind
from twin.journal import Journal
from twin.plan.duty import NO_PLACE, Leg
from twin.plan.improvised import joined

STALE_S = 300.0  # a run that would leave this late is dropped


class Vacancy(Struct):
    """The rest of a duty. It starts with a trip."""

    day: int
    vehicle: str
    legs: list[Leg]


def from_next_trip(legs: Sequence[Leg]) -> list[Leg]:
    first = next((i for i, leg in enumerate(legs) if leg.trip is not None), len(legs))
    return joined(legs[first:]) if legs[first:] else []


class Vacancies:
    """`started` lists today's trips that can no longer be planned."""

    def __init__(self, journal: Journal, waiting: list[Vacancy], started: list[str]) -> None:
        self.journal, self.waiting, self.started = journal, waiting, started

    def __iter__(self) -> Iterator[Vacancy]:
        return iter(self.waiting[:])

    def add(self, day: int, vehicle: str, legs: Sequence[Leg]) -> None:
        """A trip that is under way is left as one to be boarded at its next platform."""
        rest = from_next_trip(legs)
        while rest and rest[0].boarded:
            first, *later = rest
            calls = first.calls[1:] if first.calls[0].place.startswith(NO_PLACE) else first.calls
            left = [replace(first, routes=(), calls=calls, boarded=False)] if len(calls) > 1 else []
            rest = from_next_trip([*left, *later])
        if rest:
            self.waiting.append(Vacancy(day, vehicle, rest))

    def take(self, vacancy: Vacancy, first: int = 0) -> list[Leg]:
        """Its legs from `first` on. The trips before are dropped."""
        self.waiting[:] = [other for other in self.waiting if other is not vacancy]
        for leg in vacancy.legs[:first]:
            self.drop(vacancy.day, leg)
        return vacancy.legs[first:]

    def shorten(self, vacancy: Vacancy, legs: int) -> None:
        del vacancy.legs[legs:]
        if not vacancy.legs:
            self.take(vacancy)

    def drop(self, day: int, leg: Leg) -> None:
        if leg.trip is not None:
            self.journal.emit(Kind.TRIP_DROPPED, trip=leg.trip, call=leg.number(0))
            if day == self.journal.state.day and leg.trip not in self.started:
                self.started.append(leg.trip)

    def spare_s(self, day: int, leg: Leg) -> float:
        """From now until a leg should leave."""
        return leg.calls[0].departure_s - self.journal.time_s(self.journal.tick, day)
