"""Traction power by supply section, and the morning's power-up (SMTC 10.1, WP 6.2.1)."""

from msgspec import Struct

from twin.ats.readiness import Readiness
from twin.commands import Blocker, Refusal
from twin.commands.equipment import PowerFault
from twin.events import AlarmCode, Kind
from twin.journal import Due
from twin.kernel.state import ticks
from twin.operation.failures import Failures
from twin.view_linked import DaySettings

PROMPT_AHEAD_S = 1800.0  # of the first wake-up; WP 6.2.1
WARNING_S, EACH_S = 10.0, 1.0  # from the prompt to the first section, and from one to the next


class PowerState(Struct):
    night: list[str] = []  # off since the end of service
    off: list[str] = []  # by an order
    dead: list[str] = []  # for any reason
    prompted: bool = False
    next_tick: int = 0  # of the power-up


class Power:
    def __init__(
        self, state: PowerState, settings: DaySettings, readiness: Readiness, failures: Failures
    ) -> None:
        self.state, self.settings = state, settings
        self.readiness, self.failures = readiness, failures
        self.atlas, self.journal = readiness.ats.atlas, readiness.journal
        self.supplies = self.atlas.sectors.supplies

    @property
    def lost(self) -> list[str]:
        """The dead sections that should be live."""
        return [name for name in self.state.dead if name not in self.state.night]

    @property
    def coming_up(self) -> bool:
        return self.state.prompted and bool(self.state.night)

    def keep_hours(self) -> bool:
        """Prompts in the morning, and switches off at night. Returns whether it has done either."""
        state, wake_tick = self.state, self.readiness.first_wake_tick
        soon = wake_tick is not None and wake_tick - self.journal.tick <= ticks(PROMPT_AHEAD_S)
        lives, workings = self.readiness.lives, self.readiness.workings
        needed = soon or any(workings) or any(life.state.awake for life in lives)
        if needed == state.prompted:
            return False
        state.prompted = needed
        if not needed:
            state.night = list(self.supplies)
        elif state.night:
            self.journal.emit(Kind.POWER_PROMPT, automatic=self.settings.automatic_power)
            state.next_tick = self.journal.tick + ticks(WARNING_S)
            self.journal.remind(state.next_tick, Due.INSTALLATIONS, 0)
        return True

    def switch(self, supply: str | None, on: bool, protected: dict[str, int]) -> Refusal | None:
        """`protected` has the sections that a zone keeps dead, with its number."""
        state, names = self.state, [supply] if supply else list(self.supplies)
        if on and (kept := next((name for name in names if name in protected), None)):
            return Refusal(Blocker.PROTECTED_ZONE, str(protected[kept]))
        state.off = [
            name for name in self.supplies if (not on if name in names else name in state.off)
        ]
        if on:
            state.night = [name for name in state.night if name not in names]
        return None

    def review(self) -> None:
        state, journal = self.state, self.journal
        if self.coming_up and self.settings.automatic_power and journal.tick >= state.next_tick:
            del state.night[0]
            state.next_tick = journal.tick + ticks(EACH_S)
            journal.remind(state.next_tick, Due.INSTALLATIONS, 0)
        waits = self.coming_up and not self.settings.automatic_power
        journal.keep_alarm(AlarmCode.POWER_UP_DUE, self.atlas.line.id, waits)
        dead = {*state.night, *state.off, *(fault.supply for fault in self.failures.of(PowerFault))}
        for name, supply in self.supplies.items():
            if (name in dead) != (name in state.dead):
                sections = self.atlas.sectors.indices(supply.sections)
                self.atlas.world.sections["dead"][sections] = name in dead
                journal.emit(Kind.POWER_SWITCHED, supply=name, live=name not in dead)
        state.dead = [name for name in self.supplies if name in dead]
