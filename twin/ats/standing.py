"""Gives a standing train a new path, on the train and in the STC together."""

from collections.abc import Sequence

from twin.commands import Blocker, Refusal
from twin.line.graph import opposite
from twin.line.path import Footing, Path
from twin.onboard.unit import Unit
from twin.stc.manual import ManualRoutes


class Standing:
    def __init__(self, units: Sequence[Unit], manual: ManualRoutes) -> None:
        self.units, self.manual, self.register = units, manual, manual.register
        self.interlocking, self.locks, self.graph = (
            manual.interlocking,
            manual.locks,
            manual.atlas.graph,
        )

    def still(self, train: int) -> bool:
        """As the STC knows. The driver of a train that reports nothing says so by voice."""
        unit = self.units[train]
        if self.register.silent(train):
            if not self.locks.claims[train].by_signals:
                return False
            self.register.told(train, unit.belief.front_m, unit.standing)
        return bool(self.register.tracked[train].standing) and unit.standing

    def at_end(self, train: int) -> bool:
        free = self.still(train) and not self.units[train].brake_cause
        return free and self.register.standing_at_end(train, self.locks.paths[train])

    def footing(self, train: int) -> Footing | None:
        """The plain edge that a train stands wholly on, if it can give up all that lies ahead."""
        locks, unit = self.locks, self.units[train]
        path, claim = locks.paths[train], locks.claims[train]
        if not self.still(train) or unit.brake_cause or claim.withdrawal:
            return None
        front_m, unsure_m = unit.belief.front_m, unit.belief.uncertainty_m
        index = path.edge_index(min(front_m + unsure_m, path.exits_m[locks.passed(train)] - 0.01))
        edge, start_m = path.edges[index], path.starts_m[index]
        if claim.routed > locks.passed(train) or self.graph.legs_of(edge):
            return None
        if front_m - unsure_m - unit.vehicle.length_m < start_m:
            return None
        ahead = (i for i in range(claim.released, claim.held) if path.bounds_m[i] > front_m)
        routed = path.reach[claim.routed]
        if any(locks.followers(train, i) for i in ahead if i < routed):
            return None
        return Footing(edge, start_m)

    def give_back_barred(self, train: int) -> None:
        """Withdraws the routes that a standing train cannot enter."""
        claim, passed = self.locks.claims[train], self.locks.passed(train)
        barred = claim.bar and claim.bar.blocker is not Blocker.SWITCH_MOVING
        if barred and claim.routed > passed and not claim.withdrawal and self.still(train):
            self.manual.withdraw(train, passed)

    def take_path(self, train: int, footing: Footing, path: Path) -> Refusal | None:
        assert footing.edge in (path.start, opposite(path.start))
        if refusal := self.interlocking.begin(train, path):
            return refusal
        self.register.change_path(train, footing, path)
        if self.units[train].state.astride and path.routes:  # it stands beyond the first signal
            self.units[train].state.astride = []
            self.locks.atlas.rows.passings[train].passed = 1
        self.units[train].change_path(footing, path, self.interlocking.limits(train))
        return None
