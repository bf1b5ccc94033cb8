"""Where units may be coupled mechanically, and how they are kept there (SMTC 10.19, 10.20)."""

from math import dist

from twin.ats.pairs import Pair
from twin.ats.working import Phase
from twin.coupling.steps import Steps
from twin.events import AlarmCode, Kind
from twin.line.formations import STEEPEST_COUPLING
from twin.line.graph import Graph
from twin.line.model import Berth
from twin.onboard.unit import Unit


def permits_coupling(graph: Graph, name: str) -> bool:
    """A berth, siding or turnback that is straight and level (SMTC 10.19.1, WP 5.9.1)."""
    place = graph.places.get(name)
    if not isinstance(place, Berth) or place.kind not in ("stabling", "siding", "turnback"):
        return False
    segment = graph.segment(graph.place_edges(name)[0])
    heights_m = [point[2] for point in segment.points]
    level = max(heights_m) - min(heights_m) <= STEEPEST_COUPLING * segment.length_m
    return level and dist(segment.points[0], segment.points[-1]) >= 0.999 * segment.length_m


class Berthing:
    def __init__(self, steps: Steps) -> None:
        ats = self.ats = steps.ats
        self.steps, self.journal, self.stabling = steps, ats.journal, ats.stabling
        self.units, self.workings = ats.units, ats.state.workings

    def resting_at(self, train: int) -> str | None:
        """The place where a train is stabled, or has come to its destination."""
        working, path = self.workings[train], self.ats.interlocking.paths[train]
        place = self.ats.atlas.graph.place_at.get(path.end)
        if place and working:
            there = working.phase in (Phase.BETWEEN_LEGS, Phase.WAKING) and not working.legs
            return place.id if there and working.destination == place.id else None
        return place.id if place else None

    def reserve(self, pair: Pair, train: int) -> None:
        """Awake, and not to be given a duty."""
        if train in self.stabling.state.rested:
            self.stabling.state.rested.remove(train)
        self.ats.lives[train].wake("plan" if pair.planned else "remote")

    def hold(self, train: int, held: bool) -> None:
        """SMTC 10.19.2."""
        self.units[train].state.held = held
        self.ats.cabs[train].review()
        self.ats.proceed(train)

    def share_place(self, place: str, front: Unit, rear: Unit) -> None:
        state, outer = self.stabling.state, self.stabling.outer_of(place)
        self.ats.router.state.taken[self.ats.atlas.graph.place_section(place)] = front.index
        if self.stabling.inside(front.index):
            state.berths[place] = front.index
            if outer and state.berths.setdefault(outer, rear.index) == rear.index:
                state.chosen[rear.index] = outer

    def order_parting(self, pair: Pair) -> None:
        pair.tested_tick = None
        if pair.step != "part_ordered":
            self.steps.advance(pair, "part_ordered")

    def report_rescue(self, pair: Pair, state: str) -> None:
        casualty, train = (self.steps.names[train] for train in pair.trains)
        self.journal.emit(
            Kind.RESCUE, train=train, casualty=casualty, state=state, place=pair.refuge
        )
        if state == "ended":
            self.journal.clear_alarm(AlarmCode.RESCUE, casualty)
