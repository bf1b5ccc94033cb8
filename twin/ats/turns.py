"""On single track the two directions take turns, so that neither waits for ever."""

from msgspec import Struct

from twin.commands import Blocker, Refusal
from twin.kernel.state import ticks
from twin.line.graph import opposite
from twin.line.routes import Passage
from twin.stc.locks import Locks

SINGLE_TRACK_M = 600.0  # a shorter run against the traffic is only a crossing
PATIENCE_S = 300.0
CROSSING_PATIENCE_S = 30.0  # of a train that holds up its own track while it waits to cross


class Turn(Struct):
    """A train waits for these edges, which trains that come the other way hold."""

    since_tick: int
    edges: list[int]
    patience_s: float = PATIENCE_S


class Turns:
    def __init__(self, locks: Locks, waiting: dict[int, Turn]) -> None:
        self.locks, self.waiting = locks, waiting
        self.graph, self.journal = locks.atlas.graph, locks.journal

    def note(
        self, train: int, passages: list[Passage], refusal: Refusal | None, empty: bool
    ) -> None:
        """After each try for a route. An `empty` run off the plan has no gap left for it."""
        if refusal and refusal.blocker is Blocker.SINGLE_TRACK:
            return
        if not refusal or refusal.train is None:
            self.forget(train)
        elif train not in self.waiting:
            edges = [edge for passage in passages for edge in passage.edges]
            other = self.locks.names.index(refusal.train)
            meets = refusal.blocker is Blocker.OPPOSING_ROUTE and self._long(self._held(other))
            if meets or self._long(edges):
                self.waiting[train] = Turn(self.journal.tick, edges)
            elif empty and any(map(self.graph.against_traffic, edges)):
                self.waiting[train] = Turn(self.journal.tick, edges, CROSSING_PATIENCE_S)

    def forget(self, train: int) -> None:
        self.waiting.pop(train, None)

    def yields(self, train: int, passages: list[Passage]) -> Refusal | None:
        """To a train that has waited longer and long enough, unless this one is in its way."""
        for other, turn in self.waiting.items():
            if other == train:
                break
            if self.journal.tick - turn.since_tick < ticks(turn.patience_s):
                continue
            against = {opposite(edge) for edge in turn.edges}
            meets = any(edge in against for passage in passages for edge in passage.edges)
            if meets and all({e, opposite(e)}.isdisjoint(against) for e in self._held(train)):
                name = self.locks.names[other]
                return Refusal(Blocker.SINGLE_TRACK, name, train=name)
        return None

    def _held(self, train: int) -> list[int]:
        claim, path = self.locks.claims[train], self.locks.paths[train]
        passages = path.passages[claim.released : path.reach[claim.routed]]
        return [edge for passage in passages for edge in passage.edges]

    def _long(self, edges: list[int]) -> bool:
        graph = self.graph
        return sum(graph.length_m[e] for e in edges if graph.against_traffic(e)) > SINGLE_TRACK_M
