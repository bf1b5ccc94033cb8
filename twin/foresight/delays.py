"""Train delay in a stretch of running, judged against the calls that were due in it.

A trip's delay is its worst lateness at any of those calls. A call that still waits for its train
is as late as the clock. One that was given up is late until another train makes it.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from twin.analysis.observer import PUNCTUAL_S
from twin.ats.working import Phase
from twin.engine import Twin
from twin.events import Event, Kind
from twin.plan.duty import LONG_AGO_S, Leg
from twin.timetable import DAY_S

EARLY_S = 600.0  # a call that is planned this long after the end may still be made before it

Key = tuple[str, int]  # a trip, and the number of a call in it


class RunCall(Struct, array_like=True):
    """Times count from the start of the fork's service day. One never reached is None.

    A train that ran through has `skipped`, and its passing time as both times.
    """

    trip: str
    call: int
    station: str
    planned_arrival_s: float
    planned_departure_s: float
    arrival_s: float | None = None
    departure_s: float | None = None
    train: str | None = None
    skipped: bool = False
    given_up: bool = False  # it was not made, and no train is to make it


class Delays(NamedTuple):
    so_far_s: list[float]  # the sum over the trips, at each time asked for
    worst_s: float
    trips: int
    punctuality: float | None
    calls_missed: int


class _Due(NamedTuple):
    run: RunCall
    forward: bool
    arrives: bool  # else only its departure is still to come

    @property
    def due_s(self) -> float:
        return self.run.planned_arrival_s if self.arrives else self.run.planned_departure_s

    @property
    def made_s(self) -> float | None:
        """A train that takes a trip over on the way reports only its departure there."""
        run = self.run
        if self.arrives and run.arrival_s is not None:
            return run.arrival_s
        if run.departure_s is None:
            return None
        return run.departure_s - (run.planned_departure_s - self.due_s)


class Tracker:
    """Follows the calls that a twin has to make from now until `until_t`."""

    def __init__(self, twin: Twin, until_t: float) -> None:
        self._twin, self._day, self._until_t = twin, twin.day, until_t
        self._due = self.pending()

    def pending(self) -> dict[Key, _Due]:
        """The calls that a train, a duty or a vacancy still has before it."""
        found: dict[Key, _Due] = {}
        platforms = self._twin.supervision.platforms
        for day, leg, first, arrived in self._legs():
            shift_s = DAY_S * (day - self._day)
            for index in range(first, len(leg.calls)):
                call, number = leg.calls[index], leg.number(index)
                if call.arrival_s + shift_s > self._until_t + EARLY_S:
                    break
                if leg.trip and call.place in platforms and call.arrival_s != LONG_AGO_S:
                    times_s = call.arrival_s + shift_s, call.departure_s + shift_s
                    run = RunCall(leg.trip, number, platforms[call.place].station, *times_s)
                    arrives = number > 0 and index > arrived
                    found.setdefault((leg.trip, number), _Due(run, leg.forward, arrives))
        return found

    def replanned(self, before: Iterable[Key]) -> None:
        """Another timetable is judged by its own calls. `before` were pending until it came."""
        now = self.pending()
        for key in before:
            if key not in now:
                self._due.pop(key, None)
        for key, due in now.items():
            if key not in self._due or self._due[key].run.arrival_s is None:
                self._due[key] = due

    def note(self, events: Iterable[Event]) -> None:
        for event in events:
            if event.kind is Kind.DAY_STARTED:
                self._due = self.pending() | self._due
            elif event.kind in (Kind.ARRIVAL, Kind.DEPARTURE, Kind.STOP_SKIPPED):
                self._note_call(event)

    def calls(self, now_t: float) -> list[RunCall]:
        pending = self.pending()
        runs = (due.run for due in self._judged(now_t))
        return [
            replace(run, given_up=not run.train and (run.trip, run.call) not in pending)
            for run in runs
        ]

    def delays(self, times_t: Sequence[float]) -> Delays:
        """The last of `times_t` is now."""
        judged, pending = self._judged(times_t[-1]), self.pending()
        if not judged:
            return Delays([0.0] * len(times_t), 0.0, 0, None, 0)
        stopping: defaultdict[tuple[str, bool], list[float]] = defaultdict(list)
        for due in judged:
            if (made_s := due.made_s) is not None and not due.run.skipped:
                stopping[due.run.station, due.forward].append(made_s)
        for times_s in stopping.values():
            times_s.sort()

        served_s, missed = np.full(len(judged), np.inf), np.zeros(len(judged), bool)
        for index, due in enumerate(judged):
            if (made_s := due.made_s) is not None:
                served_s[index], missed[index] = made_s, due.run.skipped
            elif (due.run.trip, due.run.call) not in pending:
                others_s = stopping[due.run.station, due.forward]
                served_s[index] = [*others_s, np.inf][bisect_left(others_s, due.due_s)]
                missed[index] = True

        _, firsts = np.unique([due.run.trip for due in judged], return_index=True)
        late_s = np.minimum(served_s, np.array(times_t)[:, None]) - [due.due_s for due in judged]
        trips_s = np.maximum.reduceat(late_s.clip(0), firsts, axis=1)
        punctual = (trips_s[-1] < PUNCTUAL_S) & ~np.logical_or.reduceat(missed, firsts)
        return Delays(
            trips_s.sum(axis=1).round(1).tolist(),
            round(float(trips_s[-1].max()), 1),
            len(firsts),
            float(punctual.mean()),
            int(missed.sum()),
        )

    def _judged(self, now_t: float) -> list[_Due]:
        calls = (self._due[key] for key in sorted(self._due))
        return [due for due in calls if due.due_s <= now_t or due.run.train]

    def _note_call(self, event: Event) -> None:
        params = event.params
        if (due := self._due.get((str(params["trip"]), int(params["call"] or 0)))) is None:
            return
        run, shift_s = due.run, DAY_S * (event.day - self._day)
        if params["trip"] is None or params["station"] != run.station:
            return
        run.train, run.skipped = str(params["train"]), event.kind is Kind.STOP_SKIPPED
        if event.kind is not Kind.DEPARTURE:
            run.arrival_s = float(params.get("stopped_s") or event.t) + shift_s
        if event.kind is not Kind.ARRIVAL:
            run.departure_s = event.t + shift_s

    def _legs(self) -> Iterator[tuple[int, Leg, int, int]]:
        """Each with its day, the first call not yet left, and the last call already reached."""
        twin = self._twin
        later = [(day, duty.legs) for day, duty in twin.duties.state.waiting.values()]
        later += [(each.day, tuple(each.legs)) for each in twin.supervision.detours.vacancies]
        for working in twin.supervision.state.workings:
            if working and working.legs:
                leg, running = working.legs[0], working.phase is Phase.RUNNING
                reached = working.call if working.on_its_path else leg.boarded - 1
                yield working.day, leg, max(reached, 0) + running, reached
                later.append((working.day, tuple(working.legs[1:])))
        for day, legs in later:
            yield from ((day, leg, 0, -1) for leg in legs if leg.trip is not None)
