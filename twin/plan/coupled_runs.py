"""Whether the times and platforms of a virtually coupled pair let it join, run and part."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from twin.kernel.driving_law import SERVICE_SHARE
from twin.kernel.state import CELL_M
from twin.line.formations import pair_length_m
from twin.line.model import Platform, Switch
from twin.line.path import Path
from twin.plan.coupling_checks import leader_call
from twin.plan.duty import least_dwell_s
from twin.plan.margins import CLOSING_UP_S, RESPONSE_S, SWITCHING_S, TOLERANCE_S
from twin.plan.trips import Run
from twin.timetable import Coupling

CouplingConflictKind = Literal[
    "coupled_times", "coupled_length", "coupled_order", "closing_up", "parting"
]


class Shortfall(NamedTuple):
    kind: CouplingConflictKind
    call: int  # the follower's
    time_s: float
    needed: float
    given: float
    place: str | None = None


class CoupledRuns:
    """`first` and `last` are the follower's calls where they join and part."""

    def __init__(self, leader: Run, follower: Run, coupling: Coupling, joined_call: int) -> None:
        self.leader, self.follower, self.coupling = leader, follower, coupling
        self.first, self.last = follower.trip.coupled_calls or (0, 0)
        self.ahead = joined_call - self.first  # from a call of the follower's to the leader's
        self.shared = range(self.first + (coupling.joins == "moving"), self.last + 1)
        self.atlas = leader.timer.atlas
        self.length_m = pair_length_m(leader.timer.vehicle, follower.timer.vehicle)

    def platforms(self) -> Iterator[str]:
        """Those where both stand at once, and those that they run through together."""
        calls, moves = self.leader.leg().calls, min(self.leader.ways.values()).moves
        yield from (calls[call + self.ahead].place for call in self.shared)
        hops = self.last + (self.coupling.parts == "moving")
        for move in moves[self.first + self.ahead : hops + self.ahead]:
            for edge, _ in self.leader.timer.passing_s(move)[:-1]:
                yield self.atlas.graph.place_at[edge].id

    def shortfalls(self) -> Iterator[Shortfall]:
        calls = self.leader.leg().calls
        for call in self.shared:
            stay = calls[call + self.ahead]
            platform = self.atlas.graph.places[stay.place]
            if (room_m := platform.to_m - platform.from_m) < self.length_m - 1e-3:
                time_s = stay.arrival_s
                yield Shortfall("coupled_length", call, time_s, self.length_m, room_m, stay.place)
            if (apart_s := self._apart_s(call)) > TOLERANCE_S:
                yield Shortfall("coupled_times", call, self.follower.times_s[call][0], 0, apart_s)
        if self.coupling.joins == "platform":
            yield from self._closing_up()
        elif self.coupling.joins == "moving":
            yield from self._order(self.first)
        if self._both_leave(self.last):
            if self.coupling.parts == "platform":
                yield from self._order(self.last)
            yield from self._parting()

    def _behind_s(self, call: int, side: int) -> float:
        """How long after the leader the follower arrives (0) or leaves (1)."""
        return self.follower.times_s[call][side] - self.leader.times_s[call + self.ahead][side]

    def _both_leave(self, call: int) -> bool:
        follower, leader = self.follower.times_s, self.leader.times_s
        return call + 1 < len(follower) and call + self.ahead + 1 < len(leader)

    def _apart_s(self, call: int) -> float:
        """Of the times at this call that must be the same."""
        arrive = call > self.first
        leave = call < self.last or self.coupling.parts == "moving"
        return max(arrive * abs(self._behind_s(call, 0)), leave * abs(self._behind_s(call, 1)))

    def _order(self, call: int) -> Iterator[Shortfall]:
        if (behind_s := self._behind_s(call, 1)) < -TOLERANCE_S:
            yield Shortfall("coupled_order", call, self.follower.times_s[call][1], 0, behind_s)

    def _closing_up(self) -> Iterator[Shortfall]:
        """At its first call, a train with no arrival time comes as early or late as it must."""
        call, led = self.first, self.first + self.ahead
        if not led and self.leader.trip.calls[0].arrival_s is None:
            return
        arrival_s, departure_s = self.follower.times_s[call]
        if not call and self.follower.trip.calls[0].arrival_s is None:
            platform = self.atlas.graph.places[self.follower.leg().calls[0].place]
            assert isinstance(platform, Platform)
            arrival_s = departure_s - least_dwell_s(platform)
        if (given_s := arrival_s - self.leader.times_s[led][0]) < CLOSING_UP_S - TOLERANCE_S:
            yield Shortfall("closing_up", call, arrival_s, CLOSING_UP_S, given_s)

    def _parting(self) -> Iterator[Shortfall]:
        """From the leader's clearing the switch where their ways divide to the follower's
        reaching it. The leader spreads its spare time over the hop; the follower may spend all of
        its own before the switch, and must stay a braking distance off until that has locked.
        """
        call, led = self.last, self.last + self.ahead
        ours, theirs = _path(self.follower, call), _path(self.leader, led)
        if not (found := _divide(ours, theirs)):
            return
        switch, at_m = found
        leaves_s, arrives_s = self.leader.times_s[led][1], self.leader.times_s[led + 1][0]
        clear_m = at_m + switch.length_m + self.leader.timer.vehicle.length_m
        share = _least_s(self.leader, theirs, clear_m) / self.leader.least_runs_s[led]
        cleared_s = leaves_s + share * (arrives_s - leaves_s)
        onward_s = self.follower.least_runs_s[call] - _least_s(self.follower, ours, at_m)
        given_s = self.follower.times_s[call + 1][0] - onward_s - cleared_s
        timer = self.follower.timer
        speed_mps = float(self.atlas.cells(ours, timer.index)["driven_mps"][int(at_m / CELL_M)])
        braking_s = speed_mps / (2 * SERVICE_SHARE * timer.vehicle.service_brake_mps2)
        needed_s = switch.throw_s + SWITCHING_S + RESPONSE_S + braking_s
        if given_s < needed_s - TOLERANCE_S:
            yield Shortfall("parting", call, cleared_s, needed_s, given_s, switch.id)


def _path(run: Run, call: int) -> Path:
    move = min(run.ways.values()).moves[call]
    return run.timer.atlas.path(move.start, move.routes)


def _least_s(run: Run, path: Path, to_m: float) -> float:
    (_, from_m), (_, stop_m) = path.marks[0], path.marks[-1]
    return run.timer.atlas.flat_out_s(path, run.timer.index, from_m, min(to_m, stop_m), stop_m)


def _divide(ours: Path, theirs: Path) -> tuple[Switch, float] | None:
    """The switch where two ways from one platform divide before either stops, and how far it is."""
    graph, stop_m = ours.graph, min(ours.marks[-1][1], theirs.marks[-1][1])
    edges = enumerate(zip(ours.edges, theirs.edges, strict=False))
    index = next((i for i, (one, other) in edges if one != other), 0)
    if not index or ours.starts_m[index] > stop_m:
        return None
    lie = graph.onward[ours.edges[index - 1]][ours.edges[index]]
    return (graph.line.switches[lie.switch], ours.starts_m[index]) if lie else None


def coupled_runs(runs: Sequence[Run]) -> list[CoupledRuns]:
    followers = [(run, c) for run in runs if (c := run.trip.coupling) and c.how == "virtual"]
    by_id = {run.trip.id: run for run in runs} if followers else {}
    return [
        CoupledRuns(leader, run, coupling, call)
        for run, coupling in followers
        if (leader := by_id.get(coupling.leader))
        and (call := leader_call(run.trip, leader.trip)) is not None
    ]
