"""Checks what a command names and who is in control of it, and hands it to its subsystem."""

from collections.abc import Container, Iterator
from typing import assert_never

from twin import commands
from twin.ats.timetables import Timetables
from twin.commands import (
    Blocker,
    Command,
    Refusal,
    Role,
    day,
    doors,
    driving,
    emergency,
    linked,
    signalling,
)
from twin.commands.alarms import AlarmHandling
from twin.commands.assets import AssetFault, AssetWork
from twin.commands.coupling import Formation
from twin.commands.equipment import ClearFault, ShedFault, Trouble
from twin.commands.incidents import MisjudgeStop, Obstacle, SetWeather
from twin.commands.rules import DESKS, PROTECTIVE
from twin.commands.traffic import ReleaseAllHolds, Traffic
from twin.coupling.wiring import Couplings
from twin.engine import alarms
from twin.line.vehicle import DOORS_PER_CAR
from twin.maintenance.wiring import Maintenance
from twin.network.faults import Faults
from twin.operation.wiring import Operation
from twin.stc.panel import Panel


class Desk:
    def __init__(
        self,
        panel: Panel,
        couplings: Couplings,
        timetables: Timetables,
        operation: Operation,
        faults: Faults,
        maintenance: Maintenance,
    ) -> None:
        self.maintenance = maintenance
        self.couplings, orders = couplings, couplings.mechanical.orders
        self.panel, self.orders, self.timetables = panel, orders, timetables
        self.operation, self.faults, self.ats = operation, faults, orders.ats
        self.failures, self.console = operation.site.failures, operation.console
        self.atlas, self.restrictions = panel.atlas, panel.restrictions
        self._known: dict[str, Container[str]] = {
            "train": orders.trains,
            "platform": self.ats.platforms,
            "station": {station.id for station in self.atlas.line.stations},
            "cell": faults.topology.cell_index,
            "element": faults.topology.kinds,
            "route": self.atlas.table.routes,
            "signal": self.restrictions.signals,
            "switch": self.restrictions.switches,
            "section": self.restrictions.sections,
            "area": self.restrictions.areas,
            "place": self.atlas.graph.places,
            "sector": self.atlas.sectors.by_id,
            "shed": self.atlas.sectors.sheds,
            "supply": self.atlas.sectors.supplies,
        }

    def apply(self, command: Command, role: Role | None) -> Refusal | None:
        refusal = self.unknown(command) or self._not_in_control(command, role)
        addressed = refusal or self.couplings.desk.addressed(command)
        if isinstance(addressed, Refusal):
            return addressed
        if refusal := self._dispatch(addressed[0]):
            return refusal
        for other in addressed[1:]:  # a follower that cannot go along will part
            self._dispatch(other)
        if not isinstance(command, AlarmHandling | driving.Drive):
            self.review()
        return None

    def review(self) -> None:
        """After a command, or a fault that came by itself."""
        self.operation.review()
        self.couplings.look_soon()

    def unknown(self, command: Command) -> Refusal | None:
        if isinstance(command, AssetFault | AssetWork):
            return self.maintenance.unknown(command)
        named = [(field, getattr(command, field, None)) for field in self._known]
        named += [("station", station) for station in getattr(command, "stations", ())]
        named += [("train", getattr(command, field, None)) for field in ("leader", "casualty")]
        for field, name in named:
            if name is not None and name not in self._known[field]:
                return Refusal(Blocker(f"unknown_{field}"), name)
        return self._unknown_part(command)

    def _unknown_part(self, command: Command) -> Refusal | None:
        sectors = self.atlas.sectors
        if train := getattr(command, "train", None):
            cars = self.ats.units[self.orders.trains[train]].own_vehicle.cars
            if (car := getattr(command, "car", None) or 0) > cars:
                return Refusal(Blocker.UNKNOWN_CAR, str(car))
        match command:
            case doors.IsolateTrainDoor(door=door) if door > DOORS_PER_CAR * cars:
                return Refusal(Blocker.UNKNOWN_DOOR, str(door))
            case doors.IsolatePlatformDoor(platform, door):
                if door > sectors.platform_doors(self.ats.platforms[platform]):
                    return Refusal(Blocker.UNKNOWN_DOOR, str(door))
            case Obstacle(section=section, offset_m=offset_m):
                if (offset_m or 0) > sectors.longest(section).length_m:
                    return Refusal(Blocker.BEYOND_SECTION, section)
            case ShedFault(shed=shed, part="wash_plant") | day.StopWash(shed):
                if sectors.sheds[shed].kind != "wash":
                    return Refusal(Blocker.NO_WASH_PLANT, shed)
        return None

    def _not_in_control(self, command: Command, role: Role | None) -> Refusal | None:
        """CJJ 5.3.5 to 5.3.7. A desk may always take an area of its own kind, or give it up."""
        if role not in DESKS or type(command) in PROTECTIVE or isinstance(command, linked.Linked):
            return None
        desk, desks = DESKS[role], self.restrictions.controls.desks
        for area in self._areas(command, desk):
            holder = desks.get(area, "centre")
            if isinstance(command, signalling.TransferControl):
                holder = desk if desk in ("centre", command.to) else holder
            if holder != desk:
                return Refusal(Blocker.NOT_IN_CONTROL, area)
        return None

    def _areas(self, command: Command, desk: signalling.Desk) -> Iterator[str]:
        """Those in which a command acts. The centre commands trains and the service anywhere."""
        restrictions, graph = self.restrictions, self.atlas.graph
        if train := getattr(command, "train", None):
            if desk != "centre":
                yield self.ats.interlocking.claims[self.orders.trains[train]].area
        elif platform := getattr(command, "platform", None):
            yield restrictions.area_of[graph.place_section(platform)]
        elif isinstance(command, ReleaseAllHolds):
            held = self.ats.regulation.state.held
            yield from (restrictions.area_of[graph.place_section(platform)] for platform in held)
        elif not isinstance(command, signalling.Signalling):
            return
        elif route := getattr(command, "route", None):
            yield restrictions.area_of[self.atlas.table.routes[route].passages[0].section]
        elif signal := getattr(command, "signal", None):
            yield restrictions.area_of[restrictions.signal_section[restrictions.signals[signal]]]
        elif switch := getattr(command, "switch", None):
            yield restrictions.area_of[restrictions.switch_section[restrictions.switches[switch]]]
        elif section := getattr(command, "section", None):
            yield restrictions.area_of[restrictions.sections[section]]
        else:
            area = getattr(command, "area", None)
            yield from [area] if area else restrictions.areas

    def _dispatch(self, command: Command) -> Refusal | None:
        if isinstance(command, signalling.Signalling):
            return self.panel.apply(command, self.failures.broken_counters)
        if isinstance(command, Traffic):
            return self.orders.apply(command)
        if isinstance(command, driving.Driving):
            return self._drive(command)
        if isinstance(command, Formation):
            return self.couplings.desk.apply(command)
        if isinstance(command, AlarmHandling):
            return alarms.handle(self.ats.journal, command)
        if isinstance(command, AssetFault | AssetWork):
            return self.maintenance.apply(command)
        if isinstance(command, Trouble):
            return self.console.trouble(command)
        if isinstance(command, day.Day):
            return self.console.day(command)
        if isinstance(command, doors.DoorWork):
            return self.console.doors(command)
        if isinstance(command, emergency.Emergency):
            return self.console.emergency(command)
        if isinstance(command, linked.Linked):
            return self.console.linked(command)
        if isinstance(command, commands.RadioFault):
            return self.faults.add(command)
        match command:
            case ClearFault(fault):
                return self.failures.end(fault)
            case MisjudgeStop():
                self.console.misjudge(command)
                return None
            case SetWeather():
                self.operation.site.climate.set(command)
                return None
            case commands.Restore(fault):
                return self.faults.end(fault)
            case commands.AddTrip():
                return self.timetables.add(command)
            case commands.CancelTrip():
                return self.timetables.cancel(command)
            case commands.PublishTimetable():
                return self.timetables.publish(command)
            case commands.SetDemand(demand):
                return self.ats.dwell.boarding.set_demand(demand)
        assert_never(command)

    def _drive(self, command: driving.Driving) -> Refusal | None:
        train = self.orders.trains[command.train]
        cab = self.ats.cabs[train]
        match command:
            case driving.EmergencyBrake():
                return cab.order_brake()
            case driving.ReleaseBrake():
                return cab.order_release()
            case driving.ChangeMode(mode=mode):
                refusal = cab.change_mode(mode)
            case driving.Drive(handle=handle):
                refusal = cab.drive(handle)
        self.ats.proceed(train)
        return refusal
