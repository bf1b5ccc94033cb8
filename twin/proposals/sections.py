"""The flow of people over each section, against the trains that run over it.

A section leads from a station to the next, in one direction. This is the planner's quick estimate:
it knows each train's places, but not who wants which train. The engine has the last word.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.demand import Demand
from twin.line.graph import Graph
from twin.line.model import Line
from twin.passengers.choice import NO_WAY, Network
from twin.passengers.crowds import capacity_of
from twin.passengers.pattern import flows_of
from twin.proposals.rounds import Timed
from twin.timetable import DAY_S

Section = tuple[str, str]
Numbers = NDArray[np.float64]

MINUTES = 2 * DAY_S // 60
BOUNDS_S = np.arange(MINUTES + 1) * 60.0
UNSERVED_RUN_S = 120.0  # over a section that no trip gives a time for
LONGEST_WAIT_S = 1800.0  # what it counts to be left by the last train


class Passage(NamedTuple):
    """A train on a section: it `comes` to its first station, `leaves`, and `reaches` the next."""

    comes_s: float
    leaves_s: float
    reaches_s: float
    places: float
    boards: bool
    alights: bool

    def later(self, by_s: float) -> "Passage":
        return Passage(self.comes_s + by_s, self.leaves_s + by_s, self.reaches_s + by_s, *self[3:])


class Sections:
    """A line's sections. Numbers of people are by the minute in which they would enter one."""

    def __init__(self, line: Line, demand: Demand, trips: Sequence[Timed]) -> None:
        self.network = network = Network(Graph(line))
        ids, stops = network.ids, network.stops
        self.all = [(ids[a], ids[b]) for a, b in np.argwhere(stops == 1).tolist()]
        self.journeys = _journeys(line, demand)
        self.flow = {section: np.zeros(MINUTES) for section in self.all}
        self.boarding = {section: np.zeros(MINUTES) for section in self.all}
        runs_s = defaultdict(list)
        for timed in trips:
            for section, passage in self.passages(timed):
                runs_s[section].append(passage.reaches_s - passage.comes_s)
        run_s = {section: median(runs_s[section] or [UNSERVED_RUN_S]) for section in self.all}
        for (origin, destination), people in self.journeys.items():
            after_s = 0.0
            for section in self.between(origin, destination):
                late = min(round(after_s / 60), MINUTES - 1)
                self.flow[section][late:] += people[: MINUTES - late]
                if section[0] == origin:
                    self.boarding[section] += people
                after_s += run_s[section]
        self._come = {s: np.concatenate(([0.0], flow.cumsum())) for s, flow in self.flow.items()}

    def between(self, origin: str, destination: str) -> list[Section]:
        ids, stops = self.network.ids, self.network.stops
        way, end = [self.network.index[origin]], self.network.index[destination]
        while 1 < stops[way[-1], end] < NO_WAY:
            way.append(int(np.argmin(np.where(stops[way[-1]] == 1, stops[:, end], NO_WAY))))
        if stops[way[-1], end] != 1:
            return []
        return [(ids[a], ids[b]) for a, b in pairwise([*way, end])]

    def passages(self, timed: Timed) -> Iterator[tuple[Section, Passage]]:
        """A station that the train runs through gets an even share of the time."""
        places = capacity_of(timed.vehicle)
        for hop, (here, there) in zip(
            pairwise(timed.stations), pairwise(timed.times_s), strict=True
        ):
            way = self.between(*hop)
            for n, section in enumerate(way):
                each_s = (there[0] - here[1]) / len(way)
                leaves_s = here[1] + n * each_s
                times_s = leaves_s if n else here[0], leaves_s, leaves_s + each_s
                yield section, Passage(*times_s, places, n == 0, n == len(way) - 1)

    def come_by(self, section: Section, times_s: Numbers) -> Numbers:
        return np.asarray(np.interp(times_s, BOUNDS_S, self._come[section]))

    def rate(self, section: Section, t: float, within_s: float) -> float:
        """People a second, on average around that time."""
        before, after = self.come_by(section, np.array([t - within_s, t + within_s]))
        return float(after - before) / (2 * within_s)


class Traffic:
    """The trains on each section, as rows of `Passage` in order of leaving."""

    def __init__(self, sections: Sections, trips: Iterable[Timed]) -> None:
        self.sections = sections
        listed: dict[Section, list[Passage]] = {section: [] for section in sections.all}
        for timed in trips:
            for section, passage in sections.passages(timed):
                listed[section].append(passage)
        self.rows = {section: _in_order(np.array(rows, float)) for section, rows in listed.items()}

    def add(self, timed: Timed, empty: bool = False) -> None:
        for section, passage in self.sections.passages(timed):
            row = passage._replace(places=0, boards=False, alights=False) if empty else passage
            self.rows[section] = self.with_train(section, row)

    def remove(self, timed: Timed) -> None:
        for section, passage in self.sections.passages(timed):
            rows = self.rows[section]
            self.rows[section] = np.delete(rows, np.abs(rows - passage).sum(axis=1).argmin(), 0)

    def with_train(self, section: Section, passage: Passage) -> Numbers:
        return _in_order(np.vstack((self.rows[section], passage)))

    def free_shifts(
        self, timed: Timed, least_s: float, most_s: float, headway_s: float
    ) -> list[tuple[float, float]]:
        """The ranges by which a trip can move, and keep a headway from every train."""
        barred: list[tuple[float, float]] = []
        for section, passage in self.sections.passages(timed):
            apart_s = self.rows[section][:, :3] - passage[:3]
            lows_s, highs_s = apart_s.min(axis=1) - headway_s, apart_s.max(axis=1) + headway_s
            near = (highs_s > least_s) & (lows_s < most_s)
            barred += zip(lows_s[near].tolist(), highs_s[near].tolist(), strict=True)
        free = []
        for low_s, high_s in sorted(barred):
            if low_s >= least_s:
                free.append((least_s, low_s))
            least_s = max(least_s, high_s)
        return [*free, (least_s, most_s)] if least_s <= most_s else free

    def overflow(
        self, section: Section, load: float, rows: Numbers | None = None
    ) -> tuple[Numbers, Numbers, Numbers]:
        """Each train's time, those it leaves if it fills only to `load`, and how long they wait."""
        rows = self.rows[section] if rows is None else rows
        _, leaves_s, _, places, *_ = rows[rows[:, 3] > 0].T
        surplus = self.sections.come_by(section, leaves_s) - load * places.cumsum()
        left = surplus - np.minimum.accumulate(np.minimum(surplus, 0.0))
        waits_s = np.minimum(np.diff(leaves_s, append=np.inf), LONGEST_WAIT_S)
        return leaves_s, left, waits_s


def minute_of(times_s: Numbers) -> NDArray[np.int64]:
    return np.clip(times_s // 60, 0, MINUTES - 1).astype(np.int64)


def _in_order(rows: Numbers) -> Numbers:
    rows = rows.reshape(-1, len(Passage._fields))
    return rows[rows[:, 1].argsort(kind="stable")]


def _journeys(line: Line, demand: Demand) -> dict[Section, Numbers]:
    """By origin and destination, those who set out in each minute."""
    changes: dict[Section, list[tuple[int, float]]] = defaultdict(list)
    for flow in flows_of(line, demand):
        rate = flow.passengers / (flow.until_s - flow.from_s)
        changes[flow.origin, flow.destination] += (flow.from_s, rate), (flow.until_s, -rate)
    journeys = {}
    for pair, steps in changes.items():
        times_s, rates = np.array(sorted(steps)).T
        come = np.concatenate(([0.0], (rates.cumsum()[:-1] * np.diff(times_s)).cumsum()))
        journeys[pair] = np.maximum(np.diff(np.interp(BOUNDS_S, times_s, come)), 0.0)
    return journeys
