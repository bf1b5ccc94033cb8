"""Chance, and the crews: begins the faults and incidents of a trial run, and ends them.

Each hazard has its own stream of chance, so a change to one leaves the others as they were.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from random import Random

from msgspec import Struct

from twin.commands import Command
from twin.commands.base import BaseFault
from twin.commands.equipment import ClearFault
from twin.commands.incidents import SetWeather
from twin.commands.radio import RadioFault, Restore
from twin.engine import Twin
from twin.events import Kind
from twin.kernel.state import TICKS_PER_S
from twin.proving.hazards import Hazard, System, subjects


class Trouble(Struct, kw_only=True):
    """Times count from the midnight before the first day."""

    hazard: str
    system: System
    subject: str
    commands: list[Command]
    began_s: float
    ended_s: float | None = None


@dataclass
class _Open:
    trouble: Trouble
    undo: list[Command]
    takes_s: float
    until_s: float | None  # none while it waits for a crew


def clock_s(twin: Twin) -> float:
    return twin.tick / TICKS_PER_S


def varied(random: Random, usual: float) -> float:
    return usual * random.uniform(0.5, 1.5)


class _Source:
    """A Poisson process over all of a hazard's subjects, in seconds or in door cycles."""

    def __init__(self, hazard: Hazard, names: list[str], seed: int, scale: float) -> None:
        self.hazard, self.names, self.random = hazard, names, Random(f"{seed}/{hazard.id}")
        self.by_cycles = hazard.each == "door_cycle"
        self._rate = scale / hazard.mtbf * (1 if self.by_cycles else len(names) / 3600)
        self.next = 0.0
        self.draw()

    def draw(self) -> None:
        self.next += self.random.expovariate(self._rate) if self._rate else float("inf")


class Troubles:
    def __init__(self, twin: Twin, hazards: Sequence[Hazard], seed: int, scale: float) -> None:
        self.twin, self._first_s = twin, clock_s(twin)
        self._sources = [
            _Source(hazard, subjects(twin.atlas.sectors, hazard.each), seed, scale)
            for hazard in hazards
        ]
        self.log: list[Trouble] = []
        self._open: list[_Open] = []

    @property
    def in_hand(self) -> bool:
        """Whether a crew is at work, or something lasts that will end by itself."""
        return any(one.until_s is not None for one in self._open)

    def repairing(self, subject: str) -> bool:
        return any(o.trouble.subject == subject and o.until_s is not None for o in self._open)

    def call_crew(self, subject: str) -> None:
        """It repairs whatever it finds wrong there."""
        for one in self._open:
            if one.trouble.subject == subject and one.until_s is None:
                one.until_s = clock_s(self.twin) + one.takes_s

    def befall(self, door_cycles: int, last_platform: str) -> None:
        """Begins all that is due."""
        elapsed_s = clock_s(self.twin) - self._first_s
        for source in self._sources:
            while source.next <= (door_cycles if source.by_cycles else elapsed_s):
                source.draw()
                hazard, random = source.hazard, source.random
                subject = last_platform if source.by_cycles else random.choice(source.names)
                commands = hazard.commands(random.choice(hazard.one_of), subject)
                takes_s = varied(random, 60 * hazard.minutes)
                if self._exposed(hazard, subject):
                    self.begin(hazard, subject, commands, takes_s)

    def begin(self, hazard: Hazard, subject: str, commands: list[Command], takes_s: float) -> None:
        undo: list[Command] = []
        taken = []
        for command in commands:
            if not self.twin.apply(command):
                taken.append(command)
                undo += self._undoing(command)
        if not taken:
            return
        now_s = clock_s(self.twin)
        trouble = Trouble(
            hazard=hazard.id, system=hazard.system, subject=subject, commands=taken, began_s=now_s
        )
        self.log.append(trouble)
        waits = hazard.ends == "by_repair"
        self._open.append(_Open(trouble, undo, takes_s, None if waits else now_s + takes_s))

    def end_due(self) -> None:
        """Also those that a remote reset has ended."""
        now_s = clock_s(self.twin)
        active = {ClearFault(failure.id) for failure in self.twin.failures.state.active}
        for one in self._open[:]:
            reset = all(isinstance(c, ClearFault) and c not in active for c in one.undo)
            if reset or (one.until_s is not None and one.until_s <= now_s):
                for command in one.undo:
                    self.twin.apply(command)
                one.trouble.ended_s = now_s
                self._open.remove(one)

    def _exposed(self, hazard: Hazard, subject: str) -> bool:
        if hazard.each == "running_train":
            return self.twin.train_view(subject).mode != "SLEEP"
        return hazard.each != "passenger_train" or self.twin.train_view(subject).trip is not None

    def _undoing(self, command: Command) -> Iterable[Command]:
        """Of the command that has just been carried out."""
        if isinstance(command, SetWeather):
            return [SetWeather()]
        if not isinstance(command, BaseFault):
            return []
        begun = next(e for e in reversed(self.twin.journal.events) if e.kind is Kind.FAULT_STARTED)
        number = int(begun.params["fault"] or 0)
        return [Restore(number) if isinstance(command, RadioFault) else ClearFault(number)]
