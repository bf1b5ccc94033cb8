"""Where a timetable's trains turn, and the track that a new line needs there."""

from collections import defaultdict
from itertools import pairwise

from twin.line.build.scheme import DOWN, UP, Arm, add_siding
from twin.plan.chains import LONGEST_LAYOVER_S
from twin.timetable import Timetable, Trip

TAIL_TURN_S = 140.0  # from arrival to departure, by way of a tail track or a siding
TAIL_TRACKS = 2
EMPTY_RUN_MPS = 12.0  # a low average, to tell whether a train has time to visit the depot

End = tuple[str, int]  # a station, and the side of it that a trip does not run on


class Turns:
    """The scheme's stations must have their km."""

    def __init__(self, trunk: Arm, timetable: Timetable) -> None:
        self._sites = {s.station.id: (arm, s) for arm in trunk.every_arm() for s in arm.sites}
        self._terminals = {(arm.sites[-1].station.id, arm.facing) for arm in trunk.every_arm()}
        self._terminals.add((trunk.sites[0].station.id, DOWN))
        self._starts, self._finishes = map(set, zip(*map(self._ends, timetable.trips), strict=True))
        self._turns: dict[End, list[tuple[Trip, Trip]]] = defaultdict(list)
        for before, after in pairwise(
            sorted(timetable.trips, key=lambda t: (t.service, t.start_s))
        ):
            end = self._ends(before)[1]
            if before.service and before.service == after.service and end == self._ends(after)[0]:
                self._turns[end].append((before, after))

    def equip(self, span_m: float) -> None:
        """Crossovers in front for quick turns, and sidings where trips start or end mid-line."""
        for end in sorted(self._starts | self._finishes):
            (arm, site), side = self._sites[end[0]], end[1]
            quick = any(b.start_s - a.end_s < TAIL_TURN_S for a, b in self._turns[end])
            site.throats[-side].crossovers |= quick
            if end in self._terminals:
                site.turns_in_front = quick
            elif side == UP or (end in self._starts and end in self._finishes):
                site.throats[side].siding = True
            else:  # its trains come from the depot or go there, and need not turn
                add_siding(arm, site, side, span_m)

    def crowded(self) -> dict[str, set[str]]:
        """By station, the services that lay over there while every berth is taken."""
        crowded: dict[str, set[str]] = defaultdict(set)
        for end, turns in self._turns.items():
            _, site = self._sites[end[0]]
            berths = TAIL_TRACKS + site.turns_in_front if end in self._terminals else 1
            longest_s = LONGEST_LAYOVER_S + 2 * abs(site.station.km) * 1000 / EMPTY_RUN_MPS
            waiting: list[Trip] = []
            for before, after in sorted(turns, key=lambda turn: turn[0].end_s):
                if TAIL_TURN_S <= after.start_s - before.end_s <= longest_s:
                    waiting = [t for t in waiting if t.start_s > before.end_s + TAIL_TURN_S]
                    waiting.append(after)
                    if len(waiting) > berths:
                        crowded[end[0]].update(trip.service for trip in waiting)
        return crowded

    def _ends(self, trip: Trip) -> tuple[End, End]:
        first, last = (self._sites[trip.calls[end].station][1].station for end in (0, -1))
        way = UP if last.km > first.km else DOWN
        return (first.id, -way), (last.id, way)
