"""Extra trips in the free paths, where they carry most of those who would be left (WP 5.5.2)."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from twin.passengers.crowds import capacity_of
from twin.proposals.rounds import Round, Timed, short_rounds
from twin.proposals.sections import MINUTES, Numbers, Section, Sections, Traffic, minute_of
from twin.proposals.sketch import Change, Sketch

Focus = Mapping[Section, NDArray[np.bool_]]  # by minute, where crowding counts

PASSES = 3
REACH_S = 900.0  # from the trip that is its model
TURN_SPARE_S, TURN_WAIT_S = 20.0, 240.0  # the least and the most beyond the quickest turn
WORTH_S = 60.0  # an extra trip must save this much waiting for each of its places
NEARLY = 0.9  # a shorter trip is better if it does this share of the good
SHORT_SHARE = 0.1  # of its good, that a trip does which ends short of the crowd's way
READY_S = 120.0  # of a train, before and after its trips


@dataclass(frozen=True, eq=False)
class Extra(Change):
    """A train's round trip. It runs `empty` where it is not `carrying`."""

    carrying: tuple[Timed, ...] = ()
    empty: tuple[Timed, ...] = ()

    @property
    def key(self) -> tuple[object, ...]:
        first = self.carrying[0]
        return first.stations, first.start_s // 30


class Model(NamedTuple):
    """A round trip to copy. The trip `wanted` gets its path first."""

    trips: tuple[Timed, ...]
    turn_s: float
    wanted: int


class Extras:
    """With `one_way`, a train returns empty unless that direction is crowded too."""

    def __init__(
        self,
        sketch: Sketch,
        sections: Sections,
        focus: Focus,
        *,
        load: float,
        headway_s: float,
        one_way: bool,
    ) -> None:
        self.sketch, self.sections, self.focus = sketch, sections, focus
        self.load, self.headway_s, self.one_way = load, headway_s, one_way
        self.lacking: set[str] = set()  # `path`, `train`: what kept a useful trip from running
        self._traffic = Traffic(sections, sketch.trips)
        self._refused: set[object] = set()
        self._spare: dict[str, Numbers] = {}
        self._cost = cache(self._cost_now)

    def add(self) -> list[Extra]:
        whole = [each for each in self.sketch.rounds if not each.pinned]
        models = list(self._models([each for each in whole if len(each.runs) == 2] or whole))
        added: list[Extra] = []
        for _ in range(PASSES):
            self._take_stock(added)
            chosen = list(self._choose(models))
            accepted = self.sketch.attempt(chosen)
            added += (extra for extra in chosen if extra in accepted)
            self._refused |= {extra.key for extra in chosen if extra not in accepted}
            if len(accepted) == len(chosen):
                break
        return sorted(added, key=lambda extra: extra.carrying[0].start_s)

    def _models(self, rounds: Sequence[Round]) -> Iterator[list[Model]]:
        """For each crowded trip, its round and the shorter ones."""
        crowded = {}
        for section, counts in self.focus.items():
            times_s, left, _ = self._traffic.overflow(section, self.load)
            crowded[section] = times_s[(left > 0) & counts[minute_of(times_s)]]
        for each in rounds:
            for wanted, timed in enumerate(each.trips):
                if any(
                    np.any(np.abs(crowded[section] - passage.leaves_s) < REACH_S)
                    for section, passage in self.sections.passages(timed)
                    if section in crowded
                ):
                    shapes = *short_rounds(each), (each.copies(), each.least_turn_s)
                    yield [
                        Model(tuple(map(self.sketch.timed, trips)), turn_s, wanted)
                        for trips, turn_s in shapes
                    ]

    def _take_stock(self, added: Sequence[Extra]) -> None:
        """The paths and the trains that the sketch leaves free."""
        self._traffic, fleet = Traffic(self.sections, self.sketch.trips), self.sketch.fleet
        for timed in (timed for extra in added for timed in extra.empty):
            self._traffic.add(timed, empty=True)
        self._cost.cache_clear()
        self._spare = {
            t.vehicle.id: np.full(MINUTES, 1.0 * fleet.of_unit.count(t)) for t in fleet.timers
        }
        for run, duty in self.sketch.plan.duties.items():
            for unit in run.timer.units:
                ends_s = np.array([duty.wake_s, duty.legs[-1].calls[-1].arrival_s])
                self._spare[unit.vehicle.id][slice(*minute_of(ends_s))] -= 1

    def _choose(self, models: Sequence[list[Model]]) -> Iterator[Extra]:
        """The best first. Each that is added only lessens the worth of the others."""
        queue = [(-np.inf, number) for number in range(len(models))]
        while queue:
            self.sketch.tick()
            _, number = heapq.heappop(queue)
            if not (extra := self._best(models[number])):
                continue
            if not queue or -extra.worth <= queue[0][0]:
                yield self._booked(extra)
            heapq.heappush(queue, (-extra.worth, number))

    def _best(self, shapes: Sequence[Model]) -> Extra | None:
        bests = [max(self._placed(shape), key=_worth, default=None) for shape in shapes]
        found = [extra for extra in bests if extra]
        return next((e for e in found if e.worth >= NEARLY * max(map(_worth, found))), None)

    def _placed(self, model: Model) -> Iterator[Extra]:
        wanted = model.trips[model.wanted]
        least = WORTH_S * capacity_of(wanted.vehicle)
        ranges_s = self._traffic.free_shifts(wanted, -REACH_S, REACH_S, self.headway_s)
        if not ranges_s and self._saving(wanted) >= least:
            self.lacking.add("path")
        for low_s, high_s in ranges_s:
            for shift_s in self._spread(low_s, high_s):
                trip = wanted.later(shift_s)
                if (worth := self._saving(trip)) < least:
                    continue
                others = [self._partner(model, trip)] if len(model.trips) > 1 else []
                extra = Extra((), (), worth, (trip,))
                for other in filter(None, others):
                    if (more := self._saving(other)) >= least or not self.one_way:
                        both = (other, trip) if model.wanted else (trip, other)
                        extra = Extra((), (), worth + more, both)
                    else:
                        extra = Extra((), (), worth, (trip,), (other,))
                if not all(others):
                    self.lacking.add("path")
                elif self._trains(extra).min(initial=1) < 1:
                    self.lacking.add("train")
                elif trip.within_day and extra.key not in self._refused:
                    yield extra

    def _spread(self, low_s: float, high_s: float) -> set[int]:
        """The middle of a free range, or its two best times if it has room for just two trains."""
        pair = self.headway_s <= high_s - low_s < 2 * self.headway_s
        apart_s = (high_s - low_s + 2 * self.headway_s) / 6 * pair
        return {round((low_s + high_s) / 2 + side * apart_s) for side in (-1, 1)}

    def _partner(self, model: Model, wanted: Timed) -> Timed | None:
        """The other way of the same train, in the path that keeps it waiting least."""
        other, turn_s = model.trips[1 - model.wanted], model.turn_s + TURN_SPARE_S
        if model.wanted:
            best_s = wanted.start_s - turn_s - other.end_s
            bounds_s, nearest = (best_s - TURN_WAIT_S, best_s), -1
        else:
            best_s = wanted.end_s + turn_s - other.start_s
            bounds_s, nearest = (best_s, best_s + TURN_WAIT_S), 0
        if not (ranges_s := self._traffic.free_shifts(other, *bounds_s, self.headway_s)):
            return None
        low_s, high_s = ranges_s[nearest]
        clear_s = min((high_s - low_s) / 2, TURN_SPARE_S)
        placed = other.later(round(high_s - clear_s if nearest else low_s + clear_s))
        return placed if placed.within_day else None

    def _saving(self, trip: Timed) -> float:
        """In seconds of waiting, on the section where it saves most."""
        saving = max(
            (
                self._cost(section) - self._cost_of(section, self._traffic.with_train(section, p))
                for section, p in self.sections.passages(trip)
                if section in self.focus and self._cost(section)
            ),
            default=0.0,
        )
        return saving * SHORT_SHARE if saving and self._ends_short(trip) else saving

    def _ends_short(self, trip: Timed) -> bool:
        """Whether the crowd goes on beyond its last station, and so would wait for another."""
        for section in self.sections.all:
            if section[0] == trip.stations[-1] and section[1] not in trip.stations:
                times_s, left, _ = self._traffic.overflow(section, self.load)
                if left[np.abs(times_s - trip.end_s) < REACH_S].any():
                    return True
        return False

    def _cost_now(self, section: Section) -> float:
        return self._cost_of(section, self._traffic.rows[section])

    def _cost_of(self, section: Section, rows: Numbers) -> float:
        times_s, left, waits_s = self._traffic.overflow(section, self.load, rows)
        return float((left * waits_s) @ self.focus[section][minute_of(times_s)])

    def _trains(self, extra: Extra) -> Numbers:
        """The spare ones of its type, minute by minute while it runs: a view to count down."""
        trips = *extra.carrying, *extra.empty
        ends_s = min(t.start_s for t in trips) - READY_S, max(t.end_s for t in trips)
        return self._spare[trips[0].vehicle.id][slice(*minute_of(np.array(ends_s)))]

    def _booked(self, extra: Extra) -> Extra:
        """A train that runs one way empty gets a service, or it would take others' trips."""
        for timed in *extra.carrying, *extra.empty:
            self._traffic.add(timed, empty=timed in extra.empty)
        self._cost.cache_clear()
        self._trains(extra)[:] -= 1
        names = [self.sketch.new_name("X") for _ in extra.carrying]
        put = tuple(
            replace(timed.trip, id=name, service=name if extra.empty else "")
            for name, timed in zip(names, extra.carrying, strict=True)
        )
        return Extra(put, (), extra.worth, extra.carrying, extra.empty)


def _worth(extra: Extra) -> float:
    return extra.worth
