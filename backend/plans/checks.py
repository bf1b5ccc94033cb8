"""The engine's planning tools, kept for each line revision, as they grow quicker with use."""

import threading
from functools import lru_cache

from msgspec import Struct

from backend.lines.models import Line
from backend.lines.store import newest_revision_id, pinned_line
from twin.errors import InputError
from twin.line import model
from twin.line.graph import Graph
from twin.line.model import Platform
from twin.plan.conflicts import Checker, Findings
from twin.plan.duty import Roster
from twin.plan.roster import make_roster
from twin.plan.running import RunningTimes
from twin.plan.trips import Run, plan_runs
from twin.timetable import Timetable


class RunningTime(Struct, rename={"origin": "from", "destination": "to"}):
    origin: str
    destination: str
    seconds: float


class Checks:
    """Safe to share between threads."""

    def __init__(self, line: model.Line) -> None:
        self.line = line
        self._checker = Checker(self.line)
        self._times = RunningTimes(self.line)
        self._lock = threading.Lock()

    def findings(self, timetable: Timetable) -> Findings:
        if not timetable.trips:
            return Findings([], {})
        with self._lock:
            return self._checker.check(timetable)

    def roster(self, timetable: Timetable) -> Roster:
        """Raise InputError unless the line's trains can run the timetable."""
        with self._lock:
            return make_roster(self._checker.fleet, timetable)

    def runs(self, timetable: Timetable) -> list[Run]:
        with self._lock:
            return plan_runs(self.line, timetable, self._checker.fleet.timers)

    def least_s(self, origin: str, destination: str) -> float:
        with self._lock:
            return self._times.between(origin, destination)

    def running_times(self) -> list[RunningTime]:
        place = {station.id: index for index, station in enumerate(self.line.stations)}
        pairs = _neighbours(self._checker.atlas.graph)
        found = []
        for pair in sorted(pairs, key=lambda pair: (place[pair[0]], place[pair[1]])):
            try:
                found.append(RunningTime(*pair, round(self.least_s(*pair), 1)))
            except InputError:
                continue  # there is track, but no route that a train may take
        return found


_making = threading.Lock()


@lru_cache(maxsize=8)
def _of_revision(line_revision_id: int) -> Checks:
    return Checks(pinned_line(line_revision_id))


def checks_for(line: Line) -> Checks:
    """For the line's newest revision."""
    revision_id = newest_revision_id(line)
    with _making:
        return _of_revision(revision_id)


def _neighbours(graph: Graph) -> set[tuple[str, str]]:
    """The pairs of stations with track, and no other platform, between them."""
    station_at = {e: p.station for e, p in graph.place_at.items() if isinstance(p, Platform)}
    pairs = set()
    for start, origin in station_at.items():
        seen, edges = {start}, [start]
        while edges:
            for edge in graph.onward[edges.pop()].keys() - seen:
                seen.add(edge)
                if station_at.get(edge, origin) == origin:
                    edges.append(edge)
                else:
                    pairs.add((origin, station_at[edge]))
    return pairs
