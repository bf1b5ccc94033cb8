"""The seven capacity tests of DB61 7.2: the least interval at which six trains keep their plan.

The trains first run far apart, which gives each its free run. They are then planned to pass the
timed platform evenly, and closer and closer, until one of them loses time against that run.
"""

from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from typing import Literal, NamedTuple, TypeVar

from msgspec import Struct

from twin.proving.bench import Bench, Passage
from twin.proving.blocking import Chart, LockLog, chart_of
from twin.proving.sites import TRAINS, Site, Sites, TestName

LOST_S = 1.0  # more than this against its free run, and a train has been hindered
FREE_S = 400  # between trains that cannot hinder one another
FIRST_TRY_S, STEP_S = 88, 8  # where a search begins, and its first step
# WP 3.4.6. No document sets one for a junction.
TARGETS_S: dict[TestName, float] = {
    "headway": 90.0,
    "turnback_front": 120.0,
    "turnback_behind": 120.0,
    "depot_out": 120.0,
    "depot_in": 120.0,
}

Reason = Literal["too_few_trains", "no_such_place", "not_completed"]
Run = TypeVar("Run")


class Measurement(Struct, kw_only=True):
    """At one place. `seconds` is the longest of the five intervals between `times_s`."""

    place: str
    via: tuple[str, ...]
    vehicles: list[str]
    dwell_s: float
    planned_s: int
    seconds: float
    times_s: list[float]
    limited_at: str | None  # the section where a train loses time when the plan is 1 s closer
    limited_by_start: bool  # it could not even start in time, so the place may allow less


class Finding(Struct, kw_only=True):
    test: TestName
    target_s: float | None
    places: list[Measurement] = []  # the worst first, each worked in its best way
    reason: Reason | None = None  # why there is no figure
    failed: list[str] = []  # the places where the six trains did not get through
    chart: Chart | None = None  # of the worst place

    @property
    def seconds(self) -> float | None:
        return None if self.reason else self.places[0].seconds

    @property
    def met(self) -> bool | None:
        if self.target_s is None or self.seconds is None:
            return False if self.failed else None
        return self.seconds <= self.target_s


class Hindrance(NamedTuple):
    time_s: float
    section: str
    at_start: bool


def closest(
    run: Callable[[int], list[Run] | None],
    hindered: Callable[[list[Run]], Hindrance | None],
) -> tuple[int, list[Run], Hindrance | None] | None:
    """The least interval that holds, its runs, and what hinders a train when it is 1 s less.

    Widens a bracket, and then halves it down to one second.
    """
    tight, wide, limit, best = 0, FREE_S + 1, None, None
    interval, step = FIRST_TRY_S, STEP_S
    while wide - tight > 1:
        runs = run(interval)
        hindrance = hindered(runs) if runs else None
        if runs and hindrance is None:
            wide, best = interval, runs
        else:
            tight, limit = interval, hindrance
        middle = (tight + wide) // 2
        interval = max(middle, wide - step) if best else min(middle, tight + step)
        step *= 2
    return (wide, best, limit) if best else None


class Search:
    """At one site."""

    def __init__(self, bench: Bench, site: Site) -> None:
        self.bench, self.site = bench, site
        self.free: list[Passage] = []
        self._ends_s: list[float] = []

    def measure(self) -> Measurement | None:
        found = closest(self.run, self._hindrance) if self._run_free() else None
        if found is None:
            return None
        planned_s, best, limit = found
        times_s = [passage.timed_s for passage in best]
        return Measurement(
            place=self.site.place,
            via=self.site.via,
            vehicles=[self.bench.graph.line.trains[passage.train].vehicle for passage in best],
            dwell_s=self.site.dwell_s,
            planned_s=planned_s,
            seconds=round(max(b - a for a, b in pairwise(times_s)), 1),
            times_s=times_s,
            limited_at=limit.section if limit else None,
            limited_by_start=bool(limit and limit.at_start),
        )

    def run(self, interval_s: int, log: LockLog | None = None) -> list[Passage] | None:
        ways_s = [passage.timed_s - passage.start_s for passage in self.free]
        starts_s = [n * interval_s + max(ways_s) - way_s for n, way_s in enumerate(ways_s)]
        return self.bench.run(self.site, starts_s, self._ends_s, log.look if log else None)

    def _run_free(self) -> bool:
        goes_on_empty = any(not s.carries for s in self.site.courses[0].stages[1:])
        starts_s = [float(n * FREE_S) for n in range(TRAINS)]
        passages = self.bench.run(self.site, starts_s)
        if passages and goes_on_empty:  # it is now known when its dwell begins
            self._ends_s = [passage.arrived_s - passage.start_s for passage in passages]
            passages = self.bench.run(self.site, starts_s, self._ends_s)
        self.free = passages or []
        return bool(passages)

    def _hindrance(self, passages: Sequence[Passage]) -> Hindrance | None:
        """The first time that a train left a segment late, if any did."""
        found, graph = [], self.bench.graph
        for passage, free in zip(passages, self.free, strict=True):
            left = int(free.rows["edge"][0])
            for count, (entry, own) in enumerate(zip(passage.entries, free.entries, strict=False)):
                if entry[0] != own[0] or entry[1] - own[1] > LOST_S:
                    section = graph.segment(left).section
                    found.append(Hindrance(passage.start_s + entry[1], section, count == 0))
                    break
                left = own[0]
        return min(found, default=None)


def measure(
    bench: Bench,
    test: TestName,
    wanted: Callable[[Site], bool] = lambda site: True,
    progress: Callable[[Site], None] = lambda site: None,
) -> Finding:
    """A test at every wanted place that can host it."""
    sites = Sites(bench.fleet)
    finding = Finding(test=test, target_s=TARGETS_S.get(test))
    found: list[tuple[Measurement, Search]] = []
    for _, ways in groupby(filter(wanted, sites.of(test)), _approach):
        results = []
        for site in ways:
            progress(site)
            search = Search(bench, site)
            if result := search.measure():
                results.append((result, search))
        if results:
            found.append(min(results, key=lambda result: result[0].seconds))
        else:
            finding.failed.append(site.place)
    found.sort(key=lambda result: -result[0].seconds)
    finding.places = [result for result, _ in found]
    if finding.failed:
        finding.reason = "not_completed"
    elif not found:
        finding.reason = "no_such_place" if sites.timers else "too_few_trains"
    else:
        worst, search = found[0]
        log = LockLog()
        finding.chart = chart_of(bench.graph, search.run(worst.planned_s, log) or [], log)
    return finding


def _approach(site: Site) -> object:
    """Only a turnback can be worked in several ways, of which the best counts."""
    return (site.place, site.courses[0].start) if site.test.startswith("turnback") else site
