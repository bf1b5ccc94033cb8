"""When a train leaves a platform, and where it stops next (GBT 7.1.2.1, SMTC 10.6.2)."""

from collections.abc import Container
from operator import countOf

from msgspec import Struct
from msgspec.structs import replace

from twin.ats.working import Working
from twin.commands import Blocker, Refusal
from twin.events import AlarmCode, Kind
from twin.journal import Journal
from twin.kernel.state import NEVER, ticks
from twin.line.model import Line
from twin.view import Controls
from twin.view_linked import HoldCause


class RegulationState(Struct):
    held: list[str] = []  # platforms
    causes: dict[str, HoldCause] = {}  # of the holds
    burning: list[str] = []  # the platforms of stations with a fire
    departed: dict[str, int] = {}  # by platform, the tick of the last departure with passengers
    between: dict[str, str] = {}  # a train, and the platform that it is on its way from


class Regulation:
    def __init__(
        self, line: Line, journal: Journal, state: RegulationState, controls: Controls
    ) -> None:
        self.journal, self.state, self.controls = journal, state, controls
        self.platforms = {platform.id: platform for platform in line.platforms}

    def hold(self, platform: str, cause: HoldCause | None = None, root: int | None = None) -> None:
        """With a cause it is automatic, and still ends only by hand (DB61 6.13.1)."""
        if platform not in self.state.held:
            self.state.held.append(platform)
            self.state.causes[platform] = why = cause or "dispatcher"
            self.journal.emit(Kind.PLATFORM_HELD, platform=platform, cause=why)
            self.journal.raise_alarm(AlarmCode.PLATFORM_HELD, platform, root, cause=why)

    def release(self, platform: str) -> Refusal | None:
        if platform not in self.state.held:
            return Refusal(Blocker.NOT_HELD, platform)
        self.state.held.remove(platform)
        del self.state.causes[platform]
        self.journal.emit(Kind.PLATFORM_RELEASED, platform=platform)
        self.journal.clear_alarm(AlarmCode.PLATFORM_HELD, platform)
        return None

    def due_tick(self, working: Working) -> int:
        """An order to leave wins over a fixed dwell, and that over the headway or the timetable.

        Whatever the dwell or the headway, no trip starts before its time.
        """
        leg, controls = working.legs[0], self.controls
        call = leg.calls[working.call]
        if working.go_now:
            return NEVER
        planned = self.journal.tick_at(call.departure_s, working.day)
        if leg.trip is None or call.place not in self.platforms:
            return planned
        earliest = planned if leg.number(working.call) == 0 else NEVER
        if (dwell_s := controls.dwells_s.get(call.place)) is not None:
            return max(working.arrived_tick + ticks(dwell_s), earliest)
        if controls.headway_s is None:
            return planned
        spaced = self.state.departed.get(call.place, NEVER) + ticks(controls.headway_s)
        return max(spaced, earliest)

    def too_many_between(self, working: Working, behind: Container[str]) -> Refusal | None:
        """WP table 5.4-2. A train may have set off from behind this one, at the same platform."""
        leg, between = working.legs[0], self.state.between
        platform = leg.calls[working.call].place
        if leg.trip is None or self._on_their_way(platform) < self.controls.trains_between:
            return None
        ahead = [
            train for train, left in between.items() if left == platform and train not in behind
        ]
        if len(ahead) < self.controls.trains_between:
            return None
        return Refusal(Blocker.TOO_MANY_BETWEEN, platform, train=ahead[0])

    def departed(self, train: str, working: Working) -> None:
        """A train that leaves early, or by the headway, then takes its planned running time."""
        call, journal = working.legs[0].calls[working.call], self.journal
        working.go_now, working.shift_ticks = False, 0
        if working.legs[0].trip is not None and call.place in self.platforms:
            self.state.departed[call.place], self.state.between[train] = journal.tick, call.place
            shift = journal.tick - journal.tick_at(call.departure_s, working.day)
            working.shift_ticks = shift if self.controls.headway_s else min(shift, 0)

    def reached(self, train: str) -> bool:
        """The train is no longer between stations. Returns whether another may wait for that."""
        left = self.state.between.pop(train, None)
        return left is not None and self._on_their_way(left) + 1 >= self.controls.trains_between

    def _on_their_way(self, platform: str) -> int:
        return countOf(self.state.between.values(), platform)

    def skip_ahead(self, working: Working, must_stop: bool) -> None:
        """Takes the stops to be skipped out of the leg, as far as the next one that is made."""
        leg = working.legs[0]
        if leg.trip is None or not self.skipping(working):
            return
        calls = list(leg.calls)
        for index in range(working.next_stop(), len(calls) - 1):
            if not self.skips(working, calls[index].place, must_stop):
                break
            calls[index] = replace(calls[index], stops=False)
        working.legs[0] = replace(leg, calls=tuple(calls))

    def skipping(self, working: Working) -> bool:
        """Whether any stop may have to be skipped."""
        return bool(working.skips or self.controls.skipped_platforms or self.state.burning)

    def skips(self, working: Working, platform: str, must_stop: bool) -> bool:
        """A train with an emergency on board skips only a station on fire (DB61 6.36)."""
        if platform not in self.platforms:
            return False
        if platform in self.state.burning or must_stop:
            return platform in self.state.burning
        ordered = self.platforms[platform].station in working.skips
        return (
            ordered or platform in self.controls.skipped_platforms
        ) and platform not in self.state.held
