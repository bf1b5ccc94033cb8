"""Finds, on any line, the site that a case asks for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import Any, NamedTuple

from twin.errors import InputError
from twin.kernel.atlas import Atlas
from twin.line.model import Line
from twin.plan.duty import Leg
from twin.plan.fleet import Fleet
from twin.plan.generate import Running, stations_between
from twin.plan.roster import make_roster
from twin.plan.running import RunningTimes
from twin.scenario.casting import Spot, cast
from twin.scenario.model import Text
from twin.scenario.pair_casting import cast_pair
from twin.scenario.pair_sites import PairSites
from twin.scenario.stage import (
    BACK,
    FIRST_DEPARTURE_S,
    LAYOVER_S,
    LEAST_RUN_S,
    OUT,
    Stage,
    first_legs,
    round_trips,
)
from twin.timetable import Timetable

TRAINS = 3
QUICK_LAYOVER_S = 60
LONG_RUN_S = 80.0


class Venue:
    """Keeps what it has worked out about a line. `timetable` is for the cases without a site.

    At a site, the first train leaves at `first_s`.
    """

    def __init__(
        self, line: Line, timetable: Timetable | None = None, first_s: int = FIRST_DEPARTURE_S
    ) -> None:
        self.line, self.timetable, self._first_s = line, timetable, first_s
        self.stage = cache(lambda timetable: Stage(line, timetable))
        self.site = cache(self._site)

    def _site(self, name: str) -> tuple[Stage, dict[str, Any]] | None:
        """Its stage and its roles."""
        spot = next(SITES[name].find(self), None)
        return spot and (spot.stage, SITES[name].cast(spot))

    @cached_property
    def _runs(self) -> list[list[str]]:
        """The stations from the line's first to each other one, the longest run first."""
        first, *others = (station.id for station in self.line.stations)
        runs = []
        for last in reversed(others):
            with suppress(InputError):
                runs.append(stations_between(self.line, first, last))
        return sorted(runs, key=len, reverse=True)

    @cached_property
    def _running(self) -> Running:
        return cache(RunningTimes(self.line).between)

    @cached_property
    def pairs(self) -> PairSites:
        return PairSites(self.line, self._runs, self._running, self.stage, self._first_s)

    @cached_property
    def _planner(self) -> Callable[[Sequence[str], int, int], tuple[Timetable, Sequence[Leg]]]:
        fleet = Fleet(Atlas(self.line))

        def plan(
            run: Sequence[str], layover_s: int, trains: int
        ) -> tuple[Timetable, Sequence[Leg]]:
            timetable = round_trips(self.line, self._running, run, layover_s, trains, self._first_s)
            return timetable, first_legs(make_roster(fleet, timetable))

        return plan

    @cached_property
    def _through(self) -> list[Spot]:
        """The calls between the ends of the longest run, out and back."""
        plans = ((run, trains) for run in self._runs for trains in range(TRAINS, 0, -1))
        for run, trains in plans:
            with suppress(InputError):
                timetable, legs = self._planner(run, LAYOVER_S, trains)
                stage = self.stage(timetable)
                trips = [leg for leg in legs if leg.trip]
                return [Spot(stage, leg, i) for leg in trips for i in range(1, len(leg.calls))]
        return []

    def platforms(self, trip: str = OUT) -> Iterator[Spot]:
        """Those with through stations on both sides come first."""
        spots = [s for s in self._through if s.leg.trip == trip and s.call < len(s.leg.calls) - 1]
        spots = [spot for spot in spots if _run_s(spot) >= LEAST_RUN_S]
        return iter(sorted(spots, key=lambda spot: not 1 < spot.call < len(spot.leg.calls) - 2))

    def with_doors(self, side: str) -> Iterator[Spot]:
        pairs = zip(self.platforms(OUT), self.platforms(BACK), strict=False)
        return (spot for pair in pairs for spot in pair if cast(spot).get("side") == side)

    def before_switches(self) -> Iterator[Spot]:
        spots = (*self.platforms(OUT), *self.platforms(BACK))
        return (spot for spot in spots if "switch" in cast(spot))

    def long_stretches(self) -> Iterator[Spot]:
        spots = (s for s in self._through if s.leg.trip == OUT and _run_s(s) >= LONG_RUN_S)
        return iter(sorted(spots, key=_run_s, reverse=True))

    def depots(self) -> Iterator[Spot]:
        return iter(self._through)

    def turns(self, kind: str | None) -> Iterator[Spot]:
        """The ends of runs where a train turns in a berth of this kind, or at the platform."""
        for run in self._runs:
            with suppress(InputError):
                timetable, legs = self._planner(run, LAYOVER_S if kind else QUICK_LAYOVER_S, 1)
                trips = [leg.trip for leg in legs]
                if BACK not in trips:
                    continue
                out, *turn = legs[trips.index(OUT) : trips.index(BACK)]
                kinds = {berth.id: berth.kind for berth in self.line.berths}
                way = [kinds.get(leg.calls[-1].place) for leg in turn]
                crosses = legs[trips.index(BACK)].calls[1].place != out.calls[-2].place
                if crosses and way == ([kind, None] if kind else []):
                    yield Spot(self.stage(timetable), out, len(out.calls) - 1)


def _run_s(spot: Spot) -> float:
    return spot.leg.calls[spot.call].arrival_s - spot.leg.calls[spot.call - 1].departure_s


class Site(NamedTuple):
    """`what` finishes the sentence "the line has no"."""

    find: Callable[[Venue], Iterator[Spot]]
    what: Text
    cast: Callable[[Spot], dict[str, Any]] = cast


def _for_pairs(find: Callable[[PairSites], Iterator[Spot]], en: str, zh: str) -> Site:
    return Site(lambda venue: find(venue.pairs), Text(en, zh), cast_pair)


_THROUGH = "through platform a minute from the station before", "距上一站一分钟以上的中间站台"
_IN_A_ROW = (
    "three stations in a row whose platforms are long enough for two coupled units",
    "站台长度可容纳两列编组单元的连续三座车站",
)
_CLOSING = (
    "stretch of 100 s or more before a platform that is long enough for two coupled units",
    "运行时间不少于 100 秒且前方站台可容纳两列编组单元的区间",
)
SITES = {
    "depot": Site(Venue.depots, Text("run from its depot and back", "可往返车辆基地的交路")),
    "platform": Site(Venue.platforms, Text(*_THROUGH)),
    "return_platform": Site(lambda venue: venue.platforms(BACK), Text(*_THROUGH)),
    "left_platform": Site(
        lambda venue: venue.with_doors("left"),
        Text("through platform on a train's left", "位于列车左侧的中间站台"),
    ),
    "right_platform": Site(
        lambda venue: venue.with_doors("right"),
        Text("through platform on a train's right", "位于列车右侧的中间站台"),
    ),
    "before_switch": Site(
        Venue.before_switches,
        Text("through platform with a switch after it", "前方区间内有道岔的中间站台"),
    ),
    "long_stretch": Site(
        Venue.long_stretches, Text("stretch of 80 s or more", "运行时间不少于 80 秒的区间")
    ),
    "turnback_front": Site(
        lambda venue: venue.turns(None), Text("turnback in front of a station", "站前折返条件")
    ),
    "turnback_behind": Site(
        lambda venue: venue.turns("turnback"), Text("turnback behind a station", "站后折返线")
    ),
    "short_turn": Site(
        lambda venue: venue.turns("siding"), Text("siding for short turns", "小交路折返线")
    ),
    "units_platform": _for_pairs(lambda sites: sites.platforms(planned=False), *_IN_A_ROW),
    "pair_platform": _for_pairs(lambda sites: sites.platforms(planned=True), *_IN_A_ROW),
    "units_stretch": _for_pairs(lambda sites: sites.stretches(planned=False), *_CLOSING),
    "pair_stretch": _for_pairs(lambda sites: sites.stretches(planned=True), *_CLOSING),
    "pair_depot": _for_pairs(
        PairSites.depots,
        "platforms long enough for two coupled units at its first two stations",
        "站台长度可容纳两列编组单元的前两座车站",
    ),
    "pair_junction": _for_pairs(
        PairSites.junctions,
        "junction after platforms that are long enough for two coupled units",
        "后方站台可容纳两列编组单元的线路分歧点",
    ),
    "formation": _for_pairs(
        PairSites.formations,
        "run whose platforms and berths are long enough for two coupled units",
        "站台和列位均可容纳两列联挂单元的交路",
    ),
}
