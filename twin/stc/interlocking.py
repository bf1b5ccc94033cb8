"""Routes, switches and signals (SMTC 8.2.1, CJJ 5.7).

Routes are locked for one train, along its path. Under moving block several trains may hold a
section, provided that they follow one another through it the same way.
"""

from msgspec import Struct

from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.journal import Due, Journal
from twin.kernel.atlas import Atlas
from twin.kernel.state import Protection, ticks
from twin.line.graph import Lie
from twin.line.path import Path
from twin.line.routes import Passage

FAR_M = 1e12
POSITION_NAMES = "normal", "reverse"


class Claim(Struct):
    """How much of its path is locked for a train."""

    start: int
    routes: tuple[str, ...] = ()
    released: int = 0  # passages given back behind it
    held: int = 1  # passages taken, the overlap included
    routed: int = 0  # routes locked
    cleared: int = 0  # routes whose switches are proved and whose signal has cleared


class InterlockingState(Struct):
    claims: list[Claim]
    holders: list[list[tuple[int, int]]]  # per section: train and passage, the foremost first


class Interlocking:
    def __init__(self, atlas: Atlas, journal: Journal, state: InterlockingState) -> None:
        self.atlas, self.journal, self.state = atlas, journal, state
        self.claims, self.holders = state.claims, state.holders
        self.paths = [atlas.path(claim.start, claim.routes) for claim in self.claims]
        self.changed = False  # something was locked, proved or released; for the caller to reset
        self._tracked = list(atlas.world.tracked)
        self._switches = list(atlas.world.switches)
        line, graph = atlas.line, atlas.graph
        self._switch_section = [
            graph.section[2 * graph.segment_index[s.normal]] for s in line.switches
        ]

    def begin(self, train: int, path: Path) -> Refusal | None:
        """Gives a standing train a new path, which starts on the segment that it stands on."""
        if refusal := self._conflict(train, path.passages[0]):
            return refusal
        claim, holders = self.claims[train], self.holders[path.passages[0].section]
        place = next((i for i, (holder, _) in enumerate(holders) if holder == train), len(holders))
        self._drop(train, claim.released, claim.held)
        holders.insert(place, (train, 0))
        self.claims[train], self.paths[train] = Claim(path.start, path.route_ids), path
        self._update(train)
        return None

    def lock_routes(self, train: int, count: int) -> Refusal | None:
        """Locks the path up to the exit of its first `count` routes: all of that, or nothing."""
        claim, path = self.claims[train], self.paths[train]
        wanted = range(claim.held, path.reach[count])
        refusal = self.train_ahead(train)
        for index in wanted:
            refusal = refusal or self._blocked(train, path.passages[index])
        if refusal:
            return refusal
        for index in wanted:
            self._take(train, index)
        name = self.atlas.line.trains[train].id
        for route in path.routes[claim.routed : count]:
            self.journal.emit(Kind.ROUTE_LOCKED, route=route.id, train=name)
        claim.routed = count
        self._update(train)
        return None

    def lock_overlap(self, train: int, count: int) -> Refusal | None:
        """Locks as many as it can of the path's first `count` passages, beyond the last route."""
        claim, path = self.claims[train], self.paths[train]
        held = claim.held
        refusal = self.train_ahead(train) if held < count else None
        while not refusal and claim.held < count:
            refusal = self._blocked(train, path.passages[claim.held])
            if not refusal:
                self._take(train, claim.held)
        if claim.held > held:
            self._update(train)
        return refusal

    def release_behind(self, train: int) -> None:
        """Sectional release, up to the rearmost place that reports and axle counters allow."""
        claim, path, tracked = self.claims[train], self.paths[train], self._tracked[train]
        first, rear_m = claim.released, tracked["rear_m"]
        while claim.released < claim.held - 1 and path.bounds_m[claim.released + 1] <= rear_m:
            claim.released += 1
        self._drop(train, first, claim.released)
        self._arm_release(train)
        self.changed = True

    def release_overlap(self, train: int) -> None:
        """For a train that has reported a standstill."""
        claim = self.claims[train]
        routed = self.paths[train].reach[claim.routed]
        self._drop(train, routed, claim.held)
        claim.held = routed
        self._update(train)

    def move_switch(self, lie: Lie) -> Refusal | None:
        """Starts the beam bending, unless it is locked, occupied or still moving (CJJ 5.7.6)."""
        switch, name = self._switches[lie.switch], self.atlas.line.switches[lie.switch].id
        if switch["position"] == lie.position:
            return None
        if refusal := self._immovable(lie):
            return refusal
        settled = self.journal.tick + ticks(self.atlas.line.switches[lie.switch].throw_s)
        switch["position"], switch["settled_tick"] = lie.position, settled
        self.journal.remind(settled, Due.SWITCH, lie.switch)
        self.journal.emit(Kind.SWITCH_MOVED, switch=name, position=POSITION_NAMES[lie.position])
        return None

    def switch_settled(self, switch: int) -> None:
        for train, _ in self.holders[self._switch_section[switch]]:
            self._update(train)
        self.changed = True

    def unproved(self, passage: Passage) -> int | None:
        """A switch of this passage that is not detected in the position that it needs."""
        for index, position in passage.lies:
            switch = self._switches[index]
            if switch["position"] != position or switch["settled_tick"] > self.journal.tick:
                return index
        return None

    def train_ahead(self, train: int) -> Refusal | None:
        """Only the first train in line at a signal gets anything beyond it, so none is shut in."""
        path = self.paths[train]
        last = path.passages[path.reach[self.claims[train].routed] - 1]
        for other, index in self.holders[last.section]:
            if other == train:
                break
            if self.ends_in(other, index):
                return Refusal(Blocker.TRAIN_AHEAD, self.atlas.line.trains[other].id)
        return None

    def ends_in(self, train: int, passage: int) -> bool:
        """Whether a train's routes end with this passage of its path."""
        return self.paths[train].reach[self.claims[train].routed] - 1 == passage

    def _conflict(self, train: int, passage: Passage) -> Refusal | None:
        for other, index in self.holders[passage.section]:
            if other != train and passage.conflicts(self.paths[other].passages[index]):
                return Refusal(Blocker.OPPOSING_ROUTE, self.atlas.graph.sections[passage.section])
        return None

    def _blocked(self, train: int, passage: Passage) -> Refusal | None:
        refusal = self._conflict(train, passage)
        for lie in passage.lies:
            if not refusal and self._switches[lie.switch]["position"] != lie.position:
                refusal = self._immovable(lie)
        return refusal

    def _immovable(self, lie: Lie) -> Refusal | None:
        world, name = self.atlas.world, self.atlas.line.switches[lie.switch].id
        section = self._switch_section[lie.switch]
        if self._switches[lie.switch]["settled_tick"] > self.journal.tick:
            return Refusal(Blocker.SWITCH_MOVING, name)
        if world.control[0]["disabled"] & Protection.SWITCH_LOCKING:
            return None
        if world.axles[section]:
            return Refusal(Blocker.SECTION_OCCUPIED, self.atlas.graph.sections[section])
        for train, index in self.holders[section]:
            if any(held.switch == lie.switch for held in self.paths[train].passages[index].lies):
                return Refusal(Blocker.SWITCH_LOCKED, name)
        return None

    def _take(self, train: int, index: int) -> None:
        passage = self.paths[train].passages[index]
        for lie in passage.lies:
            self.move_switch(lie)
        self.holders[passage.section].append((train, index))
        self.claims[train].held = index + 1

    def _drop(self, train: int, first: int, end: int) -> None:
        for index in range(first, end):
            holders = self.holders[self.paths[train].passages[index].section]
            if (train, index) in holders:
                holders.remove((train, index))

    def _update(self, train: int) -> None:
        """Clears the signals whose routes are proved, and tells the STC how far that reaches."""
        claim, path, tracked = self.claims[train], self.paths[train], self._tracked[train]
        proved = path.reach[claim.cleared]
        while proved < claim.held and self.unproved(path.passages[proved]) is None:
            proved += 1
        while claim.cleared < claim.routed and path.reach[claim.cleared + 1] <= proved:
            self.atlas.world.clearances[path.routes[claim.cleared].signal] += 1
            claim.cleared += 1
        signal_m = tracked["signal_m"] = path.exit_m(claim.cleared)
        tracked["locked_m"] = min(path.bounds_m[proved], signal_m + self.atlas.line.overlap_m)
        self._arm_release(train)
        self.changed = True

    def _arm_release(self, train: int) -> None:
        claim, path = self.claims[train], self.paths[train]
        end, section = claim.released + 1, path.passages[claim.released].section
        while end < claim.held and path.passages[end].section == section:
            end += 1
        self._tracked[train]["release_m"] = path.bounds_m[end] if end < claim.held else FAR_M
