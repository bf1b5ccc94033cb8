"""Checks what a command names and who is in control of it, and hands it to its subsystem."""

from collections.abc import Container, Iterator

from twin import commands
from twin.ats.orders import Orders
from twin.ats.timetables import Timetables
from twin.commands import Blocker, Command, Refusal, Role, driving, signalling
from twin.commands.alarms import AlarmHandling
from twin.commands.equipment import ClearFault, EquipmentFault
from twin.commands.rules import DESKS, PROTECTIVE
from twin.commands.traffic import ReleaseAllHolds, Traffic
from twin.engine import alarms
from twin.engine.failures import Failures
from twin.network.faults import Faults
from twin.stc.panel import Panel


class Desk:
    def __init__(
        self,
        panel: Panel,
        orders: Orders,
        timetables: Timetables,
        failures: Failures,
        faults: Faults,
    ) -> None:
        self.panel, self.orders, self.timetables = panel, orders, timetables
        self.failures, self.faults, self.ats = failures, faults, orders.ats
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
        return (
            self.unknown(command) or self._not_in_control(command, role) or self._dispatch(command)
        )

    def unknown(self, command: Command) -> Refusal | None:
        named = [(field, getattr(command, field, None)) for field in self._known]
        named += [("station", station) for station in getattr(command, "stations", ())]
        for field, name in named:
            if name is not None and name not in self._known[field]:
                return Refusal(Blocker(f"unknown_{field}"), name)
        return None

    def _not_in_control(self, command: Command, role: Role | None) -> Refusal | None:
        """CJJ 5.3.5 to 5.3.7. A desk may always take an area of its own kind, or give it up."""
        if role not in DESKS or type(command) in PROTECTIVE:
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
        if isinstance(command, AlarmHandling):
            return alarms.handle(self.ats.journal, command)
        if isinstance(command, EquipmentFault):
            return self.failures.add(command)
        if isinstance(command, commands.RadioFault):
            return self.faults.add(command)
        match command:
            case ClearFault(fault):
                return self.failures.end(fault)
            case commands.Restore(fault):
                return self.faults.end(fault)
            case commands.AddTrip():
                return self.timetables.add(command)
            case commands.CancelTrip():
                return self.timetables.cancel(command)
            case commands.PublishTimetable():
                return self.timetables.publish(command)
        raise NotImplementedError(command.kind)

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
