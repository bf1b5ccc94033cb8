"""Makes recovery options from a situation, and from how it is predicted to develop.

Each family looks at the twin and at the calls of a fork. None knows any particular line.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from statistics import median
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from twin.ats.orders import MOST_SPARE_S
from twin.ats.reports import LATE_S
from twin.commands import Refusal
from twin.commands import traffic as do
from twin.engine import Twin
from twin.foresight.causes import sections_of
from twin.foresight.delays import RunCall
from twin.foresight.forecast import lateness_s
from twin.foresight.premises import DECIDING_S, Act, Premises
from twin.plan.duty import Duty, Leg
from twin.plan.roster import start_edge

MOST_PLACES = 3  # around which a diversion is tried
SPARES = 4, 2
SPARE_MARGIN_S = 45.0  # a spare is sent this much before it has to be
HOLD_SHARES = (0.3, 0.15), (0.2,)  # of the gap, for the trains ahead of it, the nearest first
SKIPPED_STOPS = 2
NOTICE_S = 40.0  # a hold or a skip is ordered this long before it is needed
HEADWAY_FOR_S = 1800.0

Family = Literal[
    "short_turns",
    "single_track",
    "restore",
    "spare",
    "hold_ahead",
    "hold_behind",
    "skip",
    "headway",
]


class Measure(Struct, frozen=True, omit_defaults=True):
    """What a part of an option does, for a page to put into words."""

    family: Family
    stations: tuple[str, ...] = ()
    trains: tuple[str, ...] = ()
    trips: tuple[str, ...] = ()
    seconds: int | None = None


class Remedy(Struct, frozen=True):
    """With no measure, it is to do nothing more."""

    measures: tuple[Measure, ...] = ()
    acts: tuple[Act, ...] = ()

    @property
    def families(self) -> tuple[Family, ...]:
        return tuple(measure.family for measure in self.measures)

    def plus(self, other: "Remedy") -> "Remedy":
        first = len(self.acts)
        more = (a if a.ends is None else replace(a, ends=a.ends + first) for a in other.acts)
        return Remedy((*self.measures, *other.measures), (*self.acts, *more))


class Gap(NamedTuple):
    """The first train that is late by `wide_s`, and the calls of those before it at one place."""

    late: RunCall
    wide_s: float
    ahead: list[RunCall]  # the nearest first
    headway_s: float


class Situation:
    """`calls` are as predicted without any of the options."""

    def __init__(self, twin: Twin, premises: Premises, calls: Sequence[RunCall]) -> None:
        self.twin, self.premises, self.ats = twin, premises, twin.supervision
        self.diversions, self.earliest_t = self.ats.detours.diversions, twin.t + DECIDING_S
        self.closed = [
            (trouble.key, section)
            for trouble in premises.troubles
            for section in sections_of(twin, trouble)
            if self.diversions.topology.over(section)
        ]
        self.calls: defaultdict[str, list[RunCall]] = defaultdict(list)
        for call in calls:
            self.calls[call.trip].append(call)
        legs = [leg for working in self.ats.state.workings if working for leg in working.legs]
        legs += [leg for vacancy in self.ats.detours.vacancies for leg in vacancy.legs]
        legs += [leg for _, duty in twin.duties.state.waiting.values() for leg in duty.legs]
        legs = [leg for leg in legs if leg.trip in self.calls]
        self.starts = {leg.trip: leg for leg in legs if leg.routes and leg.number(0) == 0}
        self.platforms = {
            (leg.trip, leg.number(index)): call.place
            for leg in legs
            for index, call in enumerate(leg.calls)
            if call.place in self.ats.platforms
        }

    def diverting(self) -> Iterator[Remedy]:
        """The options that change the pattern of the service."""
        controls, places = self.diversions.controls, self._places()
        if controls.diversions:
            if not self.premises.causes:
                restoring = (Act(do.RestoreService(d.section)) for d in controls.diversions)
                yield Remedy((Measure("restore"),), tuple(restoring))
            return
        turning: set[tuple[str, ...]] = set()
        for section, hop in places:
            restore = Act(do.RestoreService(section), awaits=self._causes(hop), ends=0)
            cut = self.diversions.topology.cut(section, ())
            if not isinstance(cut, Refusal) and (stations := tuple(cut[1])) not in turning:
                turning.add(stations)
                measure = Measure("short_turns", stations)
                yield Remedy((measure,), (Act(do.ShortTurns(section)), restore))
            yield Remedy((Measure("single_track", hop),), (Act(do.SingleTrack(section)), restore))

    def regulating(self) -> Iterator[Remedy]:
        """The options that can be added to any other."""
        if gaps := self._gaps():
            yield from self._holds_ahead(gaps)
        yield from self._spares()
        yield from self._holds_behind()
        if gaps:
            yield from self._skips(gaps[0])
            yield from self._headway(gaps[0])

    def _causes(self, hop: tuple[str, ...] | None = None) -> tuple[str, ...]:
        """The keys of those that close track between two stations, or anywhere that trips run."""
        over = self.diversions.topology.over
        keys = (key for key, section in self.closed if hop is None or hop in over(section))
        return tuple(dict.fromkeys(keys))

    def _places(self) -> list[tuple[str, tuple[str, ...]]]:
        """One closed section between each two stations, with those stations."""
        names, places = self.twin.atlas.graph.sections, dict[tuple[str, ...], str]()
        for _, section in self.closed:
            places.setdefault(self.diversions.topology.over(section)[0], names[section])
        return [(section, hop) for hop, section in places.items()][:MOST_PLACES]

    def _spares(self) -> Iterator[Remedy]:
        """Trains from the depot take the next trips of those that will come in late."""
        firsts = (calls[0] for trip, calls in self.calls.items() if trip in self.starts)
        gone = list(self.twin.operation.readiness.state.wanted)
        taken: list[tuple[RunCall, Act]] = []
        for call in sorted(firsts, key=lambda call: call.planned_departure_s):
            if len(taken) < max(SPARES) and (found := self._spare_for(call, gone)):
                gone.append(found[0])
                taken.append((call, found[1]))
        for count in sorted({min(count, len(taken)) for count in SPARES} - {0}, reverse=True):
            calls, acts = zip(*taken[:count], strict=True)
            stations = tuple(dict.fromkeys(call.station for call in calls))
            trains = tuple(self.twin.units[train].id for train in gone[-len(taken) :][:count])
            yield Remedy((Measure("spare", stations, trains, tuple(c.trip for c in calls)),), acts)

    def _spare_for(self, first: RunCall, gone: list[int]) -> tuple[int, Act] | None:
        """A train that would start this trip well before its own does."""
        leaves_s = first.departure_s
        if first.call or leaves_s is None or leaves_s - first.planned_departure_s < LATE_S:
            return None
        leg: Leg = replace(self.starts[first.trip], improvised=True)
        vehicle = self.twin.fleet.of_unit[self.twin.desk.orders.trains[str(first.train)]].vehicle.id
        lead_s = self.twin.watch.relief.lead_s(vehicle, start_edge(self.twin.atlas, leg))
        sent_t = max(first.planned_departure_s - lead_s - SPARE_MARGIN_S, self.earliest_t)
        if sent_t + lead_s > leaves_s - LATE_S or lead_s > MOST_SPARE_S:
            return None
        if not (best := self.ats.stabling.best_train(Duty("", vehicle, 0.0, (leg,)), gone)):
            return None
        return best[0], self._at(do.AssignTrip(self.twin.units[best[0]].id, first.trip), sent_t)

    def _gaps(self) -> list[Gap]:
        """Where the service first opens up, and then the same gap at each platform that follows."""
        leaving: defaultdict[str, list[RunCall]] = defaultdict(list)
        for calls in self.calls.values():
            for call in calls:
                if call.departure_s and (place := self.platforms.get((call.trip, call.call))):
                    leaving[place].append(call)
        gaps = []
        for calls in leaving.values():
            calls.sort(key=lambda call: call.departure_s or 0.0)
            late_s = [(call.departure_s or 0.0) - call.planned_departure_s for call in calls]
            steps_s = [after - before for before, after in pairwise([0.0, *late_s])]
            at = max(range(len(calls)), key=steps_s.__getitem__)
            if steps_s[at] >= LATE_S and len(calls) > 1:
                planned_s = sorted(
                    call.planned_departure_s for call in calls[max(at - 3, 0) : at + 4]
                )
                headway_s = median(after - before for before, after in pairwise(planned_s))
                gaps.append(Gap(calls[at], steps_s[at], calls[:at][::-1], headway_s))
        widest_s = max((gap.wide_s for gap in gaps), default=0.0)
        wide = (gap for gap in gaps if gap.wide_s >= widest_s / 2)
        return sorted(wide, key=lambda gap: gap.late.departure_s or 0.0)

    def _holds_ahead(self, gaps: list[Gap]) -> Iterator[Remedy]:
        """The trains before the gap wait, and so take a share of those who gather in it."""
        first = next((gap for gap in gaps if gap.ahead and self._in_time(gap.ahead[0])), None)
        if first is None:
            return
        # The further ahead a train is, the later the platform at which it can still be told.
        calls = [first.ahead[0]]
        further = (gap.ahead[1] for gap in gaps if gap.ahead[1:] and self._in_time(gap.ahead[1]))
        calls += [call for call in further if call.station != calls[0].station][:1]
        for shares in HOLD_SHARES:
            if len(shares) <= len(calls):
                holds = (
                    self._hold(*each, first.wide_s) for each in zip(calls, shares, strict=False)
                )
                yield reduce(Remedy.plus, holds)

    def _hold(self, call: RunCall, share: float, gap_s: float) -> Remedy:
        platform, leaves_s = self.platforms[call.trip, call.call], call.departure_s or 0.0
        seconds = round(share * gap_s / 10) * 10
        hold = self._at(do.HoldPlatform(platform), leaves_s - NOTICE_S)
        release = Act(do.ReleasePlatform(platform), round(leaves_s) + seconds, ends=0)
        measure = Measure("hold_ahead", (call.station,), (), (call.trip,), seconds)
        return Remedy((measure,), (hold, release))

    def _holds_behind(self) -> Iterator[Remedy]:
        """Trains wait at the platform before the closed track, and not between stations."""
        held = self.ats.regulation.state.held
        feeding = self.twin.atlas.sectors.feeding(section for _, section in self.closed)
        if names := [name for name in feeding if name not in held]:
            holds = [Act(do.HoldPlatform(name)) for name in names]
            ends = [
                Act(do.ReleasePlatform(n), None, self._causes(), i) for i, n in enumerate(names)
            ]
            stations = tuple(dict.fromkeys(self.ats.platforms[name].station for name in names))
            yield Remedy((Measure("hold_behind", stations),), (*holds, *ends))

    def _skips(self, gap: Gap) -> Iterator[Remedy]:
        """The first late train runs through, and leaves those stations to the one on its heels.

        It is told before it leaves the station before, so that passengers are too (WP 5.3.3).
        """
        calls = [call for call in self.calls[gap.late.trip] if call.train == gap.late.train]
        for index, call in enumerate(calls[:-2]):
            if call.call and (lateness_s(call) or 0.0) >= LATE_S and self._in_time(call):
                stations = tuple(c.station for c in calls[index + 1 : -1][:SKIPPED_STOPS])
                train, told_t = str(call.train), call.arrival_s or call.departure_s or 0.0
                acts = (self._at(do.SkipStation(train, s), told_t - NOTICE_S) for s in stations)
                yield Remedy((Measure("skip", stations, (train,), (call.trip,)),), tuple(acts))
                return

    def _headway(self, gap: Gap) -> Iterator[Remedy]:
        if self.diversions.controls.headway_s is None:
            seconds = min(max(round(0.9 * gap.headway_s), 90), 600)
            until_t = round(self.twin.t + self.premises.lasts_s + HEADWAY_FOR_S)
            back = Act(do.SetRegulation("timetable"), until_t, ends=0)
            acts = Act(do.SetRegulation("headway", seconds)), back
            yield Remedy((Measure("headway", seconds=seconds),), acts)

    def _in_time(self, call: RunCall) -> bool:
        return (call.departure_s or 0.0) - NOTICE_S >= self.earliest_t

    def _at(self, command: do.Traffic, t: float) -> Act:
        return Act(command, round(t)) if t > self.earliest_t else Act(command)
