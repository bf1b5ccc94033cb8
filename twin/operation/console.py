"""The commands of the day, the doors, the emergencies and the linked systems."""

from typing import assert_never, get_args

from twin.ats.inspection import Inspection
from twin.ats.working import DEPOT
from twin.commands import Blocker, Refusal, day, doors, emergency, linked
from twin.commands.emergency import Resettable
from twin.commands.equipment import Channel, TrainFault, TrainPart, Trouble
from twin.commands.incidents import MisjudgeStop, TrainIncident
from twin.events import Kind
from twin.line.model import Berth
from twin.modes import MANNED
from twin.operation.installations import Installations
from twin.stc.panel import add, remove
from twin.view_linked import Camera

RESETS: dict[Resettable, tuple[TrainPart, ...]] = {  # WP 6.4.9
    "controller": (*get_args(Channel), "ato", "display"),
    "inverter": ("inverter",),
    "breaker": ("breaker",),
}
RINGING = "emergency_handle", "door_release", "escape_cover"  # DB61 6.19.1 d, 6.27.1
HOLDING = "auxiliary", "levitation_unit"  # the train waits at its next platform; DB61 6.13.1


def turn(names: list[str], name: str, on: bool) -> Refusal | None:
    if not on:
        return remove(names, name)
    add(names, name)
    return None


class Console:
    def __init__(self, site: Installations, inspection: Inspection) -> None:
        self.site, self.inspection, self.readiness = site, inspection, site.readiness
        ats = self.ats = site.ats
        self.journal, self.settings, self.trains = (
            ats.journal,
            ats.dwell.settings,
            site.zones.trains,
        )
        self.cabs = {cab.unit.id: cab for cab in ats.cabs}

    def trouble(self, command: Trouble, asset: str | None = None) -> Refusal | None:
        if refusal := self.site.failures.add(command, asset):
            return refusal
        if isinstance(command, TrainIncident) and command.what in RINGING:
            self.site.linked.ring(command.train, command.car)
        if isinstance(command, TrainIncident | TrainFault):
            outfit = self.cabs[command.train].state.outfit
            working = self.ats.state.workings[self.trains[command.train]]
            if working and outfit.emergency and not working.doors_order:
                working.doors_order = None  # doors that were closed by order open again
            if working and isinstance(command, TrainFault) and command.part in HOLDING:
                outfit.hold_for = "train_fault"
        return None

    def misjudge(self, command: MisjudgeStop) -> None:
        state = self.cabs[command.train].state
        state.misjudged_m, state.failing_jogs = command.error_m, command.failed_jogs
        self.ats.skip_now(self.trains[command.train])

    def day(self, command: day.Day) -> Refusal | None:
        site, readiness = self.site, self.readiness
        match command:
            case day.SwitchPower(on, supply):
                return site.power.switch(supply, on, site.zones.dead_supplies())
            case day.SetPowerUp(automatic):
                self.settings.automatic_power = automatic
            case day.WakeTrain(train, locally):
                return readiness.wake(self.trains[train], "local" if locally else "remote")
            case day.SleepTrain(train, locally):
                return readiness.sleep(self.trains[train], "local" if locally else "remote")
            case day.SetWorkState(train, state):
                life = self.ats.lives[self.trains[train]]
                if not life.state.ready:
                    return Refusal(Blocker.TRAIN_ASLEEP, train)
                life.state.ordered_state = state
                life.report_work_state()
            case day.SetMaintenance(train, on):
                self.cabs[train].state.outfit.maintenance = on
                self.cabs[train].review()
                if on:
                    readiness.taken_out(self.trains[train])
            case day.SetCleaning(train, minutes):
                return readiness.clean_for(self.trains[train], 60 * minutes)
            case day.WashTrain(train):
                return self._wash(self.trains[train])
            case day.ShuntTrain(train, place):
                return self._shunt(self.trains[train], place)
            case day.SetInspection(on, inspector):
                self.settings.inspection, self.settings.inspector = on, inspector
                self.inspection.review()
            case day.MoveShedDoor(shed, to_open):
                return site.sheds.move(shed, to_open)
            case day.BypassShedDoor(shed, on):
                site.sheds.doors[shed].bypassed = on
            case day.StopWash(shed):
                return self._stop_wash(shed)
            case _:
                assert_never(command)
        return None

    def doors(self, command: doors.DoorWork) -> Refusal | None:
        platforms = self.ats.dwell.state
        match command:
            case doors.MovePlatformDoors(platform, to_open):
                if not (there := self._trains_at(platform)):
                    return Refusal(Blocker.NO_TRAIN_THERE, platform)
                refusals = [self._move_doors(train, to_open) for train in there]
                return refusals[0] if all(refusals) else None
            case doors.MoveTrainDoors(train, to_open):
                return self._move_doors(self.trains[train], to_open)
            case doors.IsolatePlatformDoor(platform, door, on):
                others = {*platforms.isolated.get(platform, ())} - {door}
                platforms.isolated[platform] = sorted(others | {door} if on else others)
            case doors.IsolateTrainDoor(train, side, door, on):
                return turn(self.cabs[train].state.outfit.isolated_doors, f"{side}-{door}", on)
            case doors.BypassPlatform(platform, what, on):
                kept = {*platforms.bypassed.get(platform, ())} - {what}
                platforms.bypassed[platform] = sorted(kept | {what} if on else kept)
            case doors.ClearTrain(train, on):
                if not (working := self.ats.state.workings[self.trains[train]]):
                    return Refusal(Blocker.TRAIN_ASLEEP, train)
                self.cabs[train].state.outfit.clear_order = on
                if not on and working.clearing == "ordered":
                    working.clearing = None
            case doors.ClearAtPlatform(platform, on):
                return turn(platforms.clearing, platform, on)
            case doors.ConfirmCleared(platform):
                return self._confirm(platform)
            case doors.SetClearing(automatic):
                self.settings.automatic_clearing = automatic
            case _:
                assert_never(command)
        return None

    def emergency(self, command: emergency.Emergency) -> Refusal | None:
        site = self.site
        match command:
            case emergency.TurnStaffSwitch(sector, on):
                return turn(site.zones.state.staff_switches, sector, on)
            case emergency.BypassStaffSwitch(sector, on):
                return turn(site.zones.state.staff_bypassed, sector, on)
            case emergency.LiftZone(zone):
                return site.zones.lift(zone)
            case emergency.BrakeAllTrains():
                for cab, working in zip(self.ats.cabs, self.ats.state.workings, strict=True):
                    if working:
                        cab.order_brake()
            case emergency.ResetTrain(train, part):
                return self._reset(train, part)
            case emergency.SwitchDevice(train, device, wanted):
                if refusal := self._out_of_reach(train):
                    return refusal
                switched = self.cabs[train].state.outfit.switched
                switched.pop(device, None)
                switched.update({} if wanted is None else {device: wanted})
                self.cabs[train].review()
            case emergency.BypassPerception(train, on):
                state = self.cabs[train].state
                if on and state.mode not in MANNED:
                    return Refusal(Blocker.MODE_NOT_PERMITTED, state.mode)
                state.outfit.perception_bypassed = on
            case emergency.OrderFireMode(train, on):
                if refusal := self._out_of_reach(train):
                    return refusal
                self.cabs[train].state.outfit.fire_order = on
            case emergency.EvacuateTrain(train):
                return site.zones.evacuate(self.trains[train])
            case emergency.SetWeatherZone(sector, on):
                return turn(site.climate.state.zones, sector, on)
            case emergency.SetSpecialEnvironment(on):
                return site.climate.order_special(on)
            case _:
                assert_never(command)
        return None

    def linked(self, command: linked.Linked) -> Refusal | None:
        systems = self.site.linked
        match command:
            case linked.Announce():
                systems.announce(command)
            case linked.CallTrainCamera(train, car):
                systems.call_up(Camera(id=0, cause="", train=train, car=car), "user")
            case linked.CallTrackCamera(section):
                systems.call_up(systems.at_section(section), "user")
            case linked.CloseCamera(camera):
                return systems.close(camera)
            case linked.CallCentre(train, car, text):
                if not self.ats.state.workings[self.trains[train]]:
                    return Refusal(Blocker.TRAIN_ASLEEP, train)
                systems.ring(train, car, text)
                self.cabs[train].state.outfit.hold_for = "intercom"
            case linked.AnswerCall(call, text):
                return systems.answer(call, text)
            case linked.EndCall(call):
                return systems.hang_up(call)
            case _:
                assert_never(command)
        return None

    def _out_of_reach(self, train: str) -> Refusal | None:
        cab = self.cabs[train]
        if not cab.state.life.awake:
            return Refusal(Blocker.TRAIN_ASLEEP, train)
        return None if cab.register.in_contact(cab.index) else Refusal(Blocker.NO_RADIO, train)

    def _reset(self, train: str, part: Resettable) -> Refusal | None:
        """A controller that restarts away from a stop mark has to find its position again."""
        cab, failures = self.cabs[train], self.site.failures
        if refusal := self._out_of_reach(train):
            return refusal
        if not cab.unit.standing:
            return Refusal(Blocker.TRAIN_MOVING, train)
        self.journal.emit(Kind.REMOTE_RESET, train=train, part=part)
        for number, fault in failures.numbered(TrainFault):
            if fault.train == train and fault.part in RESETS[part]:
                failures.end(number)
        if part == "controller":
            cab.belief.lost, cab.belief.balises_read = True, 0
            cab.review()
        return None

    def _trains_at(self, platform: str) -> list[int]:
        here = self.ats.platforms[platform]
        return [train for train in self.trains.values() if self.ats.platform_of(train) is here]

    def _move_doors(self, train: int, to_open: bool) -> Refusal | None:
        unit, working = self.ats.units[train], self.ats.state.workings[train]
        if not (working and self.ats.platform_of(train) and unit.doors_permitted):
            return Refusal(Blocker.NOT_AT_PLATFORM, unit.id)
        working.doors_order = to_open
        return None

    def _confirm(self, name: str) -> Refusal | None:
        if not (there := self._trains_at(name)):
            return Refusal(Blocker.NO_TRAIN_THERE, name)
        refusal: Refusal | None = Refusal(Blocker.NOT_IN_FORCE, name)
        for train in there:
            unit, working = self.ats.units[train], self.ats.state.workings[train]
            if working and working.clearing in ("planned", "ordered"):
                self.ats.dwell.cleared(unit, working, self.ats.platforms[name], "user")
                refusal = None
        return refusal

    def _unavailable(self, train: int) -> Refusal | None:
        """For a move within the depot."""
        life, name = self.ats.lives[train], self.ats.units[train].id
        if self.ats.state.workings[train]:
            return Refusal(Blocker.TRAIN_ON_DUTY, name)
        if life.unit.state.outfit.maintenance:
            return Refusal(Blocker.IN_MAINTENANCE, name)
        return None if life.fit else Refusal(Blocker.TRAIN_FAULT, name)

    def _wash(self, train: int) -> Refusal | None:
        ats, unit = self.ats, self.ats.units[train]
        if not ats.stabling.can_wash(train):
            return Refusal(Blocker.NO_WASH_PLANT, unit.id)
        if not ats.state.workings[train]:
            legs = self._unavailable(train) or ats.stabling.to_wash(train)
            if isinstance(legs, Refusal):
                return legs
            ats.washing.begin(ats.start_duty(train, self.journal.state.day, legs, "remote"))
        unit.state.outfit.wash_due = True
        return None

    def _stop_wash(self, shed: str) -> Refusal | None:
        for life, working in zip(self.ats.lives, self.ats.state.workings, strict=True):
            there = working and self.ats.washing.shed(life.unit.index) == shed
            if working and there and working.wash in ("entering", "washing"):
                self.ats.washing.stop(life, working)
                return None
        return Refusal(Blocker.NOT_IN_FORCE, shed)

    def _shunt(self, train: int, name: str) -> Refusal | None:
        place = self.ats.atlas.graph.places[name]
        if not (isinstance(place, Berth) and place.kind == "stabling"):
            return Refusal(Blocker.NOT_STABLING, name)
        legs = self._unavailable(train) or self.ats.stabling.shunt(train, name)
        if isinstance(legs, Refusal):
            return legs
        working = self.ats.start_duty(train, self.journal.state.day, legs, "remote")
        working.homeward, working.destination = True, DEPOT
        return None
