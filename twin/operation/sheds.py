"""The doors of the stabling and wash sheds (DB61 6.4, SMTC 10.3.3, 10.14)."""

from msgspec import Struct

from twin.ats.readiness import Readiness
from twin.commands import Blocker, Refusal
from twin.commands.equipment import ShedFault, ShedPart
from twin.events import Kind
from twin.journal import Due
from twin.kernel.state import ticks
from twin.line.routes import Route
from twin.operation.failures import Failures
from twin.view_linked import ShedDoor

DOOR_S = 12.0


class Door(Struct):
    open: bool = False  # as last ordered
    settled_tick: int = 0
    shown: ShedDoor = "closed"
    bypassed: bool = False
    may_close: bool = False


class Sheds:
    def __init__(self, doors: dict[str, Door], readiness: Readiness, failures: Failures) -> None:
        self.doors, self.readiness, self.failures = doors, readiness, failures
        self.ats, self.journal = readiness.ats, readiness.journal
        self.sectors, self.locks = self.ats.atlas.sectors, self.ats.interlocking.locks
        self.locks.restrictions.passable_sheds = self._passable()

    def failed(self, part: ShedPart) -> set[str]:
        return {fault.shed for fault in self.failures.of(ShedFault) if fault.part == part}

    def open_for(self, route: Route) -> None:
        for shed in self.locks.restrictions.doorways(route):
            self.move(shed, True)

    def shed_of(self, train: int) -> str | None:
        """Of a stabled train."""
        section = self.ats.atlas.graph.section[self.locks.paths[train].end]
        name = self.sectors.sector_of[section].id
        return name if name in self.doors else None

    def move(self, shed: str, to_open: bool) -> Refusal | None:
        door = self.doors[shed]
        if not to_open and self._in_use(shed):
            return Refusal(Blocker.SHED_IN_USE, shed)
        door.may_close = False
        if door.open != to_open:
            door.open, door.settled_tick = to_open, self.journal.tick + ticks(DOOR_S)
            self.journal.remind(self.journal.tick, Due.INSTALLATIONS, 0)
            self.journal.remind(door.settled_tick, Due.INSTALLATIONS, 0)
        return None

    def close_all(self) -> None:
        for shed in self.doors:
            self.move(shed, False)

    def stabled(self, train: int) -> None:
        """Prompts to close a shed that is full, and that no train is due to leave."""
        if shed := self.shed_of(train):
            inside = [t for t in self.ats.stabling.state.rested if self.shed_of(t) == shed]
            full = len(inside) == len(self.sectors.sheds[shed].sections)
            if full and {*inside}.isdisjoint(self.readiness.state.wanted):
                self.doors[shed].may_close = True
                self.journal.emit(Kind.CLOSE_PROMPT, shed=shed)

    def review(self) -> bool:
        """Returns whether the interlocking must look again."""
        failed = self.failed("door")
        for shed, door in self.doors.items():
            shown: ShedDoor = "open" if door.open else "closed"
            if shed in failed:
                shown = "failed"
            elif self.journal.tick < door.settled_tick:
                shown = "opening" if door.open else "closing"
            if shown != door.shown:
                door.shown = shown
                self.journal.emit(Kind.SHED_DOOR, shed=shed, state=shown)
        restrictions, passable = self.locks.restrictions, self._passable()
        changed, restrictions.passable_sheds = passable != restrictions.passable_sheds, passable
        return changed

    def _passable(self) -> set[str]:
        return {shed for shed, door in self.doors.items() if door.shown == "open" or door.bypassed}

    def _in_use(self, shed: str) -> bool:
        locks = self.locks
        routes = [locks.atlas.table.routes[name] for name in locks.presets]
        for train, (claim, path) in enumerate(zip(locks.claims, locks.paths, strict=True)):
            if self.ats.state.workings[train]:
                held = (n for n in range(claim.routed) if path.reach[n + 1] > claim.released)
                routes += (path.routes[number] for number in held)
        return any(shed in locks.restrictions.doorways(route) for route in routes)
