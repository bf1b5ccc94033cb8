"""What the doors do at a platform, and what keeps a train there (SMTC 10.6, 10.11, 10.18)."""

from msgspec import Struct

from twin.ats.boarding import Boarding
from twin.ats.working import Phase, Working
from twin.commands import Blocker, Refusal
from twin.commands.doors import Bypass
from twin.events import AlarmCode, Kind
from twin.kernel.state import ticks
from twin.line.model import Platform
from twin.line.path import Path
from twin.line.vehicle import DOORS_PER_CAR
from twin.onboard.doors import closing_ticks
from twin.onboard.unit import Unit
from twin.plan.duty import EXCHANGE_S
from twin.view_linked import DaySettings

DOOR_TIMEOUT_S = 10.0  # beyond the time that closing should take


class PlatformsState(Struct):
    jammed: list[str] = []  # their doors do not close
    bypassed: dict[str, list[Bypass]] = {}
    isolated: dict[str, list[int]] = {}
    clearing: list[str] = []


class Dwell:
    def __init__(self, state: PlatformsState, settings: DaySettings, boarding: Boarding) -> None:
        self.state, self.settings, self.boarding = state, settings, boarding
        self.regulation, self.journal = boarding.regulation, boarding.journal
        self.platforms = boarding.platforms

    def platform_of(self, unit: Unit, working: Working, path: Path) -> Platform | None:
        """Where a train has ended its run."""
        if unit.state.doors:
            return self.platforms[unit.state.doors.platform]
        if working.phase is Phase.STANDING:
            return self.platforms.get(working.legs[0].calls[working.call].place)
        place = path.graph.place_at.get(path.end) if working.phase is Phase.BETWEEN_LEGS else None
        return place if isinstance(place, Platform) else None

    def open(self, unit: Unit, working: Working, platform: Platform) -> bool:
        """Returns whether they are open."""
        doors = unit.state.doors
        if (not doors or doors.locked_tick is not None) and unit.open_doors(platform):
            assert unit.state.doors is not None
            exchanged = unit.state.doors.open_tick + ticks(EXCHANGE_S)
            working.ready_tick = max(working.ready_tick, exchanged + closing_ticks(platform))
        return unit.state.doors is not None

    def close(self, unit: Unit, working: Working, platform: Platform) -> int | None:
        """Returns the tick to wait for, or None once all is locked.

        Doors that fail to close open again, and hold the platform (DB61 6.13).
        """
        doors, state = unit.state.doors, self.state
        own = "door_drive" in unit.state.failed
        jammed = platform.id in state.jammed and "doors" not in state.bypassed.get(platform.id, ())
        if doors is None or doors.locked_tick is None or not (own or jammed):
            self.journal.clear_alarm(AlarmCode.DOORS_TIMED_OUT, unit.id)
            return unit.close_doors(platform)
        if self.journal.tick < (given_up := doors.locked_tick + ticks(DOOR_TIMEOUT_S)):
            return given_up
        side, count = "train" if own else "platform", DOORS_PER_CAR * unit.vehicle.cars
        place = {"train": unit.id, "platform": platform.id}
        self.journal.emit(Kind.DOORS_FAILED, **place, side=side, doors=count)
        self.journal.raise_alarm(
            AlarmCode.DOORS_TIMED_OUT, unit.id, platform=platform.id, side=side
        )
        root = self.journal.root_of(AlarmCode.DOORS_TIMED_OUT, unit.id)
        self.regulation.hold(platform.id, "doors", root)
        working.doors_order = None
        self.open(unit, working, platform)
        return self.journal.tick + 1

    def arrived(self, unit: Unit, working: Working, platform: Platform, runs_on: bool) -> None:
        """With its doors open. A train is emptied before it runs on without a trip."""
        leg, *later = working.legs[:2]
        ends = working.call == len(leg.calls) - 1 and leg.ending != "continues"
        if platform.id in self.state.clearing or working.rescuing:  # WP 5.9.2
            working.clearing = "ordered"
        elif unit.state.mode == "CAM" or (ends and not (later and later[0].trip is not None)):
            working.clearing = "planned"
        if unit.state.mode == "CAM" and not runs_on:  # DB61 6.30.1 e
            self.regulation.hold(platform.id, "creep")
        self.boarding.exchange(unit, working, platform)

    def keeps(self, unit: Unit, working: Working, platform: Platform) -> Refusal | None:
        """What keeps a train at its platform with the doors open."""
        outfit, regulation = unit.state.outfit, self.regulation
        if outfit.hold_for:
            regulation.hold(platform.id, outfit.hold_for)
            outfit.hold_for = None
        if outfit.clear_order:
            outfit.clear_order, working.clearing = False, "ordered"
        if working.doors_order:
            return Refusal(Blocker.DOORS_HELD, platform.id)
        if unit.emergency:
            return Refusal(Blocker.TRAIN_EMERGENCY, unit.id)
        if "door_status" in unit.state.failed and unit.state.mode != "EUM":
            return Refusal(Blocker.DOORS_NOT_LOCKED, unit.id)
        if platform.id in regulation.state.held:
            return Refusal(Blocker.PLATFORM_HELD, platform.id)
        if platform.id in regulation.state.burning and not working.go_now:
            return Refusal(Blocker.FIRE, platform.station)
        staffed = working.clearing == "planned" and self.settings.automatic_clearing
        if working.clearing in ("planned", "ordered") and not staffed:
            return Refusal(Blocker.CLEARING, platform.id)
        return None

    def cleared(self, unit: Unit, working: Working, platform: Platform, by: str) -> None:
        working.clearing = "done"
        self.boarding.empty(unit, platform)
        self.journal.emit(Kind.PASSENGERS_CLEARED, train=unit.id, platform=platform.id, by=by)
