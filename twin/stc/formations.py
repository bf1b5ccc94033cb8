"""The STC's register of coupled trains: a virtual pair, or two units as one (SMTC 6.2.9)."""

from bisect import bisect_right

from msgspec.structs import replace

from twin.kernel.state import NONE, PairOrder, Reach
from twin.stc.interlocking import FAR_M, Interlocking
from twin.stc.locks import Claim


class Formations:
    def __init__(self, interlocking: Interlocking) -> None:
        self.interlocking, self.locks, self.atlas = (
            interlocking,
            interlocking.locks,
            interlocking.atlas,
        )
        self.claims, self.paths = interlocking.claims, interlocking.paths
        self.tracked, self._passings = self.atlas.rows.tracked, self.atlas.rows.passings

    def introduce(self, leader: int, follower: int) -> None:
        """From now on the two may talk to each other (SMTC 8.7.4)."""
        self.tracked[leader].follower, self.tracked[follower].leader = follower, leader

    def order(self, leader: int, follower: int, order: PairOrder) -> None:
        self.tracked[leader].pair_order = self.tracked[follower].pair_order = order

    def grant(self, follower: int, reach: Reach) -> None:
        self.tracked[follower].granted = reach

    def forget(self, leader: int, follower: int) -> None:
        self.order(leader, follower, PairOrder.NONE)
        self.grant(follower, Reach.SHORT)
        self.tracked[leader].follower = self.tracked[follower].leader = NONE

    def rear_on(self, train: int, other: int) -> float | None:
        """Where another train's rear is on this one's path, if it is ahead and faces that way."""
        path, theirs, tracked = self.paths[train], self.paths[other], self.tracked[other]
        rear_m = max(tracked.rear_m, 0.0)
        index = theirs.edge_index(rear_m)
        first = path.edge_index(self.tracked[train].rear_m)
        if tracked.carried or theirs.edges[index] not in path.edges[first:]:
            return None
        start_m = path.starts_m[path.edges.index(theirs.edges[index], first)]
        found_m = start_m + rear_m - theirs.starts_m[index]
        return found_m if found_m > self.tracked[train].rear_m else None

    def next_ahead(self, train: int) -> int | None:
        rears_m = {other: self.rear_on(train, other) for other in range(len(self.paths))}
        found = [(at_m, other) for other, at_m in rears_m.items() if at_m and other != train]
        return min(found)[1] if found else None

    def routes_over(self, train: int, other: int) -> int | None:
        """How many routes of a train's path it needs, to cover all that another has entered."""
        theirs, path = self.paths[other], self.paths[train]
        last = theirs.passages[theirs.reach[self.locks.passed(other)] - 1].edges[-1]
        exits = [path.start, *(route.exit for route in path.routes)]
        first = self.locks.passed(train)
        return exits.index(last, first) if last in exits[first:] else None

    def absorb(self, train: int, mate: int, longer_m: float, front_edge: int) -> None:
        """The train grows forward over its mate, which the STC then no longer follows."""
        interlocking, path, claim = self.interlocking, self.paths[train], self.claims[train]
        self._pass_signals(mate, len(self.paths[mate].routes))
        interlocking.drop(mate, self.claims[mate].released, self.claims[mate].held)
        start = self.paths[mate].start
        self.claims[mate], self.paths[mate] = Claim(start, held=0), self.atlas.path(start)
        self._passings[mate].passed = self._passings[mate].cleared = 0
        self.tracked[mate].carried = True
        interlocking.run_by_signals(mate, False)

        tracked = self.tracked[train]
        index = path.edges.index(front_edge, path.edge_index(tracked.rear_m))
        signals_m = [path.exits_m[number] for number in range(claim.routed)]
        self._pass_signals(train, bisect_right(signals_m, path.starts_m[index] + 0.01))
        tracked.front_m += longer_m
        tracked.length_m += longer_m
        self._new_leg(train)
        interlocking.review()

    def divide(self, train: int, mate: int, front: int, lengths_m: dict[int, float]) -> None:
        """A standing formation becomes two trains, on the same path, that have no authority yet."""
        interlocking, claim = self.interlocking, self.claims[train]
        whole = self.atlas.world.tracked[train].copy()
        interlocking.release_overlap(train)
        self.claims[mate] = replace(claim, kinds=dict(claim.kinds), by_signals=False)
        passings = self.atlas.world.passings
        self.paths[mate], passings[mate] = self.paths[train], passings[train]
        for index in range(claim.released, claim.held):
            holders = self.locks.holders[self.paths[train].passages[index].section]
            holders.insert(holders.index((train, index)) + (front == train), (mate, index))
        for unit, length_m in lengths_m.items():
            tracked = self.tracked[unit]
            back_m = 0.0 if unit == front else whole["length_m"] - length_m
            tracked.carried, tracked.standing, tracked.trigger_m = False, True, FAR_M
            tracked.length_m, tracked.step = length_m, whole["step"]
            tracked.front_m = tracked.end_m = tracked.danger_m = whole["front_m"] - back_m
            tracked.uncertainty_m = whole["uncertainty_m"]
            tracked.rear_m = tracked.front_m - tracked.uncertainty_m - length_m
            self._new_leg(unit)
            interlocking.update(unit, afresh=True)
            interlocking.release_behind(unit)

    def _new_leg(self, train: int) -> None:
        """Messages about the train as it was are void."""
        self.tracked[train].leg += 1

    def _pass_signals(self, train: int, count: int) -> None:
        claim, passing = self.claims[train], self._passings[train]
        for route in self.paths[train].routes[passing.passed : min(count, claim.cleared)]:
            self.atlas.world.clearances[route.signal] -= 1
        passing.passed = max(passing.passed, count)
        claim.cleared = passing.cleared = max(claim.cleared, min(count, claim.routed))
