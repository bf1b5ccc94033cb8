"""Changes to and from other transport: how long they take, and trips timed to them (WP 5.8.2)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from twin.proposals.goals import Connect
from twin.proposals.rounds import Round, Timed
from twin.proposals.sections import Numbers, Section, Traffic, minute_of
from twin.proposals.sketch import Change, Sketch

MARGIN_S = 15.0  # a train may be this early or late
SHIFT_STEP_S = 10
WORTH_S = 600.0  # the least waiting, summed over people, that moving a train must save
PASSES = 2


class Way(NamedTuple):
    """People `board` for this section from another carrier, or else leave it for one."""

    section: Section
    board: bool


class TransferFigures(Struct):
    """A connection counts once for each direction of the line. The wait is after the walk."""

    transfers: int
    missed: int
    mean_wait_s: float | None  # of the people who miss none


@dataclass(frozen=True, eq=False)
class Retimed(Change):
    by_s: int = 0


@dataclass(frozen=True, eq=False)
class Added(Change):
    """A trip that is at `station` at `time_s`, where it is the day's `first`, `last` or neither."""

    station: str = ""
    time_s: float = 0.0
    end: str = ""


class Transfers:
    """A connection's people divide evenly among the directions in which the station is served.

    For those who leave the line, time runs backwards, so that everybody waits for the next train.
    """

    def __init__(self, goal: Connect, traffic: Traffic) -> None:
        self.goal = goal
        served = defaultdict(list)
        for way in (Way(section, board) for section in traffic.rows for board in (True, False)):
            if len(_trains_s(way, traffic.rows[way.section])):
                served[way.section[not way.board], way.board].append(way)
        listed = defaultdict(list)
        for each in goal.connections:
            board = each.kind == "arrival"
            walk_s = goal.walk_s if each.walk_s is None else each.walk_s
            ways = served[each.station, board] if goal.from_s <= each.time_s < goal.until_s else []
            for way in ways:
                people = (each.passengers or goal.passengers) / len(ways)
                listed[way].append(((each.time_s if board else -each.time_s) + walk_s, people))
        self.ready = {way: np.array(sorted(rows)).T for way, rows in listed.items()}

    def waits_s(self, way: Way, rows: Numbers, margin_s: float = 0.0) -> Numbers:
        """Infinite where the connection is missed."""
        ready_s, trains_s = self.ready[way][0], np.append(_trains_s(way, rows), np.inf)
        waits_s = trains_s[trains_s.searchsorted(ready_s + margin_s)] - ready_s
        return np.where(waits_s <= self.goal.max_wait_s, waits_s, np.inf)

    def figures(self, traffic: Traffic) -> TransferFigures:
        if not self.ready:
            return TransferFigures(0, 0, None)
        waits_s = np.concatenate([self.waits_s(w, traffic.rows[w.section]) for w in self.ready])
        people = np.concatenate([people for _, people in self.ready.values()])
        made = np.isfinite(waits_s)
        mean_s = round(np.average(waits_s[made], weights=people[made]), 1) if made.any() else None
        return TransferFigures(len(made), int((~made).sum()), mean_s and float(mean_s))

    def cost_s(self, section: Section, rows: Numbers) -> float:
        """The waiting of all who change there. A miss counts as twice the longest wait."""
        ways = (way for board in (True, False) if (way := Way(section, board)) in self.ready)
        most_s = 2 * self.goal.max_wait_s
        return sum(
            float(np.minimum(self.waits_s(way, rows, MARGIN_S), most_s) @ self.ready[way][1])
            for way in ways
        )


class Connector:
    def __init__(self, sketch: Sketch, traffic: Traffic, transfers: Transfers) -> None:
        self.sketch, self.traffic, self.transfers = sketch, traffic, transfers
        self.sections, self.goal = traffic.sections, transfers.goal
        self._models = [r for r in sketch.rounds if not r.pinned] or sketch.rounds
        self._span_s = {
            way: _trains_s(way, traffic.rows[way.section])[[0, -1]] for way in transfers.ready
        }

    def add_trips(self) -> list[Added]:
        """For the connections that are missed, up to `extend_s` beyond the first and last train."""
        chosen = [added for way in self.transfers.ready for added in self._trips_for(way)]
        accepted = self.sketch.attempt(chosen)
        self.traffic = Traffic(self.sections, self.sketch.trips)
        return sorted((each for each in chosen if each in accepted), key=lambda each: each.time_s)

    def retime(self) -> list[Retimed]:
        """Moves a round trip where those who change gain more than the other passengers lose."""
        made: list[Retimed] = []
        refused: dict[tuple[str, ...], int] = {}
        for _ in range(PASSES):
            moved = {trip.id for change in made for trip in change.put}
            free = (r for r in self.sketch.rounds if not r.pinned and moved.isdisjoint(r.ids))
            chosen = {c: r for r in free if (c := self._retimed(r, refused.get(r.ids)))}
            accepted = self.sketch.attempt(list(chosen))
            self.traffic = Traffic(self.sections, self.sketch.trips)
            made += (change for change in chosen if change in accepted)
            refused |= {
                r.ids: change.by_s for change, r in chosen.items() if change not in accepted
            }
        return made

    def _trips_for(self, way: Way) -> Iterator[Added]:
        (ready_s, people), (first_s, last_s) = self.transfers.ready[way], self._span_s[way]
        goal, tried_s = self.goal, -np.inf
        wanted = (ready_s >= first_s - goal.extend_s) & (ready_s <= last_s + goal.extend_s)
        while True:
            self.sketch.tick()
            missed = np.isinf(self.transfers.waits_s(way, self.traffic.rows[way.section]))
            missed &= wanted & (ready_s > tried_s)
            if not missed.any():
                return
            earliest_s = tried_s = ready_s[missed][0]
            latest_s = earliest_s + goal.max_wait_s - MARGIN_S
            together = missed & (ready_s + MARGIN_S <= latest_s)
            if trip := self._trip_at(way, ready_s[together][-1] + MARGIN_S, earliest_s, latest_s):
                self.traffic.add(trip)
                at_s = self._time_s(way, trip)
                early, late = ("first", "last") if way.board else ("last", "first")
                end = early if at_s < first_s else late if at_s > last_s else ""
                put = (replace(trip.trip, id=self.sketch.new_name("C")),)
                station = way.section[not way.board]
                yield Added(put, (), float(people[together].sum()), station, abs(at_s), end)

    def _trip_at(self, way: Way, best_s: float, from_s: float, until_s: float) -> Timed | None:
        """A copy of the nearest long trip, as soon after the best time as a path is free."""
        models = [
            (-len(timed.stations), abs(time_s - best_s), number, i)
            for number, each in enumerate(self._models)
            for i, timed in enumerate(each.trips)
            if np.isfinite(time_s := self._time_s(way, timed))
        ]
        if not models:
            return None
        *_, number, i = min(models)
        model, sign = self.sketch.timed(self._models[number].copies()[i]), 1 if way.board else -1
        now_s = self._time_s(way, model)
        for start_s in best_s, from_s + MARGIN_S:
            low_s, high_s = sorted(sign * (time_s - now_s) for time_s in (start_s, until_s))
            if free := self.traffic.free_shifts(model, low_s, high_s, self.goal.min_headway_s):
                trip = model.later(round(free[0][0] if way.board else free[-1][1]))
                return trip if trip.within_day else None
        return None

    def _time_s(self, way: Way, timed: Timed) -> float:
        """When the trip serves that way; infinite if it does not."""
        own = [p for section, p in self.sections.passages(timed) if section == way.section]
        return min(_trains_s(way, np.array(own, float)), default=np.inf) if own else np.inf

    def _retimed(self, each: Round, refused_s: int | None) -> Retimed | None:
        """After a refusal, it moves at most half as far that way."""
        self.sketch.tick()
        trips, traffic, most_s = each.trips, self.traffic, self.goal.max_shift_s
        passages = [passage for timed in trips for passage in self.sections.passages(timed)]
        changing = {way.section for way in self.transfers.ready}
        if changing.isdisjoint(section for section, _ in passages):
            return None
        shifts_s = np.arange(-(most_s // SHIFT_STEP_S), most_s // SHIFT_STEP_S + 1) * SHIFT_STEP_S
        allowed = shifts_s / refused_s <= 0.5 if refused_s else np.ones(len(shifts_s), bool)
        for timed in trips:
            traffic.remove(timed)
        for timed in trips:
            free = traffic.free_shifts(timed, -most_s, most_s, self.goal.min_headway_s)
            allowed &= [
                any(low <= s <= high for low, high in free) and timed.later(s).within_day
                for s in shifts_s.tolist()
            ]
        for section, passage in passages:  # the service never gets shorter
            others_s = traffic.rows[section][:, 1]
            allowed &= (shifts_s <= 0) | (others_s < passage.leaves_s).any()
            allowed &= (shifts_s >= 0) | (others_s > passage.leaves_s).any()
        shifts_s = np.array([0, *shifts_s[allowed]])
        theirs_s, others_s = np.zeros((2, len(shifts_s)))
        for section, passage in passages:
            others_s += self._others_wait_s(section, passage.leaves_s + shifts_s.astype(np.float64))
            for i, by_s in enumerate(shifts_s.tolist() if section in changing else ()):
                rows = traffic.with_train(section, passage.later(by_s))
                theirs_s[i] += self.transfers.cost_s(section, rows)
        savings_s = theirs_s[0] - theirs_s - np.maximum(others_s - others_s[0], 0.0)
        saved_s = float(savings_s.max())
        by_s = int(shifts_s[savings_s.argmax()]) if saved_s >= WORTH_S else 0
        moved = [timed.later(by_s) for timed in trips]
        for timed in moved:
            traffic.add(timed)
        return Retimed(tuple(t.trip for t in moved), (), saved_s, by_s) if by_s else None

    def _others_wait_s(self, section: Section, leaves_s: Numbers) -> Numbers:
        """Of those who come at random, in the gaps before and after a train at each time."""
        others_s = self.traffic.rows[section][:, 1]
        after = others_s.searchsorted(leaves_s[0])
        rate = self.sections.boarding[section][minute_of(leaves_s[:1])] / 60
        gaps_s = others_s[max(after - 1, 0) : after + 1, None] - leaves_s
        return np.asarray(rate * (gaps_s**2).sum(axis=0) / 2)


def _trains_s(way: Way, rows: Numbers) -> Numbers:
    return rows[rows[:, 4] > 0, 1] if way.board else np.sort(-rows[rows[:, 5] > 0, 2])
