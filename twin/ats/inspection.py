"""The first train's slow run to every terminus, ahead of the day's service (SMTC 10.2.4)."""

from msgspec import Struct

from twin.ats.readiness import REVIEW_S, WAKE_AHEAD_S, Readiness
from twin.ats.working import DEPOT
from twin.commands import Refusal
from twin.events import Kind
from twin.kernel.state import ticks
from twin.view_linked import DaySettings

INSPECTION_KMH = 45.0
SPARE_S = 900.0  # for waking, the depot, stops and changes of ends


class InspectionState(Struct):
    day: int = -1  # the last on which it was begun
    train: int | None = None  # while it lasts


class Inspection:
    def __init__(self, state: InspectionState, settings: DaySettings, readiness: Readiness) -> None:
        self.state, self.settings, self.readiness = state, settings, readiness
        self.ats, self.journal = readiness.ats, readiness.journal

    def review(self) -> None:
        """Its train is the first to wake, in time to be back when the first duty begins."""
        ats, state, journal = self.ats, self.state, self.journal
        if state.train is not None:
            self._follow(state.train)
        duties = [
            d for day, d in self.readiness.duties.state.waiting.values() if day == journal.state.day
        ]
        if not self.settings.inspection or state.day == journal.state.day or not duties:
            return
        if ats.state.started or any(ats.state.workings):
            return
        first_tick = journal.tick_at(min(duty.wake_s for duty in duties))
        chosen = self.settings.inspector
        for train in sorted(ats.stabling.state.rested, key=lambda t: ats.units[t].id != chosen):
            edges, length_m = self._tour(train)
            lead_s = max(length_m / (INSPECTION_KMH / 3.6) + SPARE_S, WAKE_AHEAD_S) + 2 * REVIEW_S
            if journal.tick < first_tick - ticks(lead_s) or (edges and self._start(train, edges)):
                return

    def _follow(self, train: int) -> None:
        working, unit = self.ats.state.workings[train], self.ats.units[train]
        if working and working.inspecting and (working.tour or working.destination == DEPOT):
            return
        self.state.train = None
        unit.crawl(None)
        if working:
            working.inspecting = False
        if unit.state.life.stage != "failed":
            self.journal.emit(Kind.INSPECTION, train=unit.id, state="ended")
            return
        self.state.day = -1
        self.review()
        if self.state.train is not None:
            self.readiness.replaced(train, self.state.train)

    def _start(self, train: int, edges: list[int]) -> bool:
        ats = self.ats
        if isinstance(legs := ats.stabling.fetch(train, edges[0]), Refusal):
            return False
        self.state.day, self.state.train = self.journal.state.day, train
        working = ats.start_duty(train, self.journal.state.day, legs)
        working.destination, *working.tour = (ats.atlas.graph.place_at[edge].id for edge in edges)
        working.tour.append(DEPOT)
        working.inspecting = True
        ats.units[train].crawl(INSPECTION_KMH)
        self.journal.emit(Kind.INSPECTION, train=ats.units[train].id, state="started")
        return True

    def _tour(self, train: int) -> tuple[list[int], float]:
        """A platform at each terminus, the nearest first, and the length of the whole way."""
        ats, graph = self.ats, self.ats.atlas.graph
        navigator = ats.detours.fleet.of_train[train].navigator
        here = home = ats.interlocking.paths[train].end
        left, edges, length_m = list(ats.atlas.sectors.termini), list[int](), 0.0
        while True:
            ends = [edge for station in left for edge in navigator.platforms[station]]
            way = navigator.nearest((here, edge) for edge in ends) or navigator.way(here, home)
            moves = way.moves if way else ()
            length_m += sum(ats.atlas.path(move.start, move.routes).length_m for move in moves)
            if not moves or (here := moves[-1].end) not in ends:
                return edges, length_m
            edges.append(here)
            left.remove(ats.platforms[graph.place_at[here].id].station)
