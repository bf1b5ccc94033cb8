"""Who holds each section, and what that leaves free to lock or to move (SMTC 8.2.1, CJJ 5.7.6).

Routes are locked for one train, along its path. Under moving block several trains may hold a
section, provided that they follow one another through it the same way. A route set by hand belongs
to no train until one takes it.
"""

from collections.abc import Callable, Iterator

from msgspec import Struct

from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.journal import Due, Journal
from twin.kernel.state import Protection, ticks
from twin.line.graph import Lie
from twin.line.routes import Passage
from twin.stc.restrictions import Restrictions
from twin.view import RouteKind

POSITION_NAMES = "normal", "reverse"


class Withdrawal(Struct):
    """Routes whose signal is back at danger, and that wait for their release."""

    first: int
    since_tick: int


class Claim(Struct):
    """How much of its path is locked for a train."""

    start: int
    routes: tuple[str, ...] = ()
    released: int = 0  # passages given back behind it
    held: int = 1  # passages taken, the overlap included
    routed: int = 0  # routes locked
    cleared: int = 0  # routes whose signal has cleared, or has been passed
    kinds: dict[int, RouteKind] = {}  # of the routes that are no train routes
    bar: Refusal | None = None  # why it may not run to the end of its routes
    withdrawal: Withdrawal | None = None
    by_signals: bool = False  # it runs under fixed block
    area: str = ""


class Preset(Struct):
    """A route set by hand."""

    kind: RouteKind
    release_tick: int | None = None


class LocksState(Struct):
    claims: list[Claim]
    holders: list[list[tuple[int, int]]]  # per section: train and passage, the foremost first
    presets: dict[str, Preset] = {}


class Locks:
    def __init__(self, restrictions: Restrictions, journal: Journal, state: LocksState) -> None:
        atlas = self.atlas = restrictions.atlas
        self.restrictions, self.journal = restrictions, journal
        self.claims, self.holders, self.presets = state.claims, state.holders, state.presets
        self.paths = [atlas.path(claim.start, claim.routes) for claim in self.claims]
        self.names = [train.id for train in atlas.line.trains]
        self._switches, self._passings = atlas.rows.switches, atlas.rows.passings
        self.throw: Callable[[int], int] = lambda i: ticks(atlas.line.switches[i].throw_s)

    def conflict(self, train: int | None, passage: Passage, behind: int = 0) -> Refusal | None:
        """With any route through the section, but for those of its first `behind` holders."""
        if not (self.holders[passage.section] or self.presets):
            return None
        for other, held in self._held(passage.section, behind):
            if (other is None or other != train) and passage.conflicts(held):
                section = self.atlas.graph.sections[passage.section]
                return Refusal(Blocker.OPPOSING_ROUTE, section, train=self._name(other))
        return None

    def blocked(
        self, train: int | None, before: int, passage: Passage, calling_on: bool = False
    ) -> Refusal | None:
        """What keeps a passage from being locked, for a train that comes from `before`."""
        refusal = self.restrictions.obstacle(before, passage, calling_on=calling_on)
        refusal = refusal or self.conflict(train, passage)
        for lie in passage.lies:
            if not refusal and self._switches[lie.switch].position != lie.position:
                refusal = self.immovable(lie.switch)
        return refusal

    def unproved(self, passage: Passage) -> Refusal | None:
        """A switch of this passage that has not come to the position that it needs."""
        for index, position in passage.lies:
            switch = self._switches[index]
            if switch.position != position or switch.settled_tick > self.journal.tick:
                return Refusal(Blocker.SWITCH_MOVING, self.atlas.line.switches[index].id)
        return None

    def moving(self, switch: int) -> bool:
        return bool(self._switches[switch].settled_tick > self.journal.tick)

    def immovable(self, switch: int) -> Refusal | None:
        """Still moving, occupied, or locked in a route or singly."""
        name, section = (
            self.atlas.line.switches[switch].id,
            self.restrictions.switch_section[switch],
        )
        if self.moving(switch):
            return Refusal(Blocker.SWITCH_MOVING, name)
        if int(self.atlas.world.control[0]["disabled"]) & Protection.SWITCH_LOCKING:
            return None
        if refusal := self.occupied(section):
            return refusal
        for train, held in self._held(section):
            if any(lie.switch == switch for lie in held.lies):
                return Refusal(Blocker.SWITCH_LOCKED, name, train=self._name(train))
        return self.restrictions.locked.get(switch)

    def occupied(self, section: int) -> Refusal | None:
        """By the axle counter or, where that has failed, by all that trains may have reached."""
        world, holders = self.atlas.world, self.holders[section]
        if world.sections[section]["disturbed"]:
            holders = [(t, i) for t, i in holders if self._may_have_reached(t, i)]
            if not holders:
                return None
        elif not world.axles[section]:
            return None
        train = self.names[holders[0][0]] if holders else None
        return Refusal(Blocker.SECTION_OCCUPIED, self.atlas.graph.sections[section], train=train)

    def move_switch(self, lie: Lie) -> Refusal | None:
        """Starts the beam bending, unless it is immovable."""
        switch, name = self._switches[lie.switch], self.atlas.line.switches[lie.switch].id
        if switch.position == lie.position:
            return None
        if refusal := self.immovable(lie.switch):
            return refusal
        settled = self.journal.tick + self.throw(lie.switch)
        switch.position, switch.settled_tick = lie.position, settled
        self.journal.remind(settled, Due.SWITCH, lie.switch)
        self.journal.emit(Kind.SWITCH_MOVED, switch=name, position=POSITION_NAMES[lie.position])
        return None

    def passed(self, train: int) -> int:
        """How many of its locked routes a train has entered."""
        passed: int = self._passings[train].passed
        return min(passed, self.claims[train].routed)

    def ends_in(self, train: int, passage: int) -> bool:
        """Whether a train's routes end with this passage of its path."""
        return self.paths[train].reach[self.claims[train].routed] - 1 == passage

    def train_ahead(self, train: int, passage: int) -> Refusal | None:
        """Only the first train in line in a passage gets anything beyond it, so none is shut in."""
        last = self.paths[train].passages[passage]
        for other, index in self.holders[last.section]:
            if other == train:
                break
            if self.ends_in(other, index) and not last.conflicts(self.paths[other].passages[index]):
                return Refusal(Blocker.TRAIN_AHEAD, self.names[other], train=self.names[other])
        return None

    def followers(self, train: int, passage: int) -> list[tuple[int, int]]:
        """The trains that hold a passage of this one's path after it, each with its own index."""
        own = self.paths[train].passages[passage]
        queue = self.holders[own.section]
        later = queue[queue.index((train, passage)) + 1 :]
        return [
            (t, i) for t, i in later if t != train and not own.conflicts(self.paths[t].passages[i])
        ]

    def _may_have_reached(self, train: int, passage: int) -> bool:
        return passage < self.paths[train].reach[self.passed(train)]

    def _held(self, section: int, first: int = 0) -> Iterator[tuple[int | None, Passage]]:
        for train, index in self.holders[section][first:]:
            yield train, self.paths[train].passages[index]
        for name in self.presets:
            for passage in self.atlas.table.routes[name].passages:
                if passage.section == section:
                    yield None, passage

    def _name(self, train: int | None) -> str | None:
        return None if train is None else self.names[train]
