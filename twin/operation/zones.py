"""Protected zones, which stay until they are lifted by hand (SMTC 8.8.7, WP 6.5.1, 6.5.7)."""

from msgspec import Struct

from twin.ats.supervision import Supervision
from twin.commands import Blocker, Refusal
from twin.commands.incidents import Obstacle, TrainIncident
from twin.events import Kind
from twin.kernel.state import ticks
from twin.operation.failures import Failures
from twin.operation.whereabouts import position_of, sections_under, spot_of
from twin.view import Evacuation
from twin.view_linked import ObstacleView, ZoneCause

REACH_M = 50.0  # around an obstacle or a train
EVACUATING_S = 900.0  # down from the beam, by ladders and chutes


class ProtectedZone(Struct):
    id: int
    cause: ZoneCause
    train: str  # that called for it
    sections: list[int]
    fault: int | None = None  # the incident behind it
    what: str | None = None
    evacuation: Evacuation | None = None
    emptied_tick: int = 0


class ZonesState(Struct):
    zones: list[ProtectedZone] = []
    numbered: int = 0
    staff_switches: list[str] = []  # sectors
    staff_bypassed: list[str] = []


class Zones:
    def __init__(self, state: ZonesState, ats: Supervision, failures: Failures) -> None:
        self.state, self.ats, self.failures, self.journal = state, ats, failures, ats.journal
        self.sectors, self.trains = ats.atlas.sectors, {unit.id: unit.index for unit in ats.units}
        self.place_obstacles()

    @property
    def staffed(self) -> list[str]:
        """The sectors that their staff switches protect."""
        return [s for s in self.state.staff_switches if s not in self.state.staff_bypassed]

    @property
    def obstacles(self) -> list[ObstacleView]:
        found = []
        for number, obstacle in self.failures.numbered(Obstacle):
            segment = self.sectors.longest(obstacle.section)
            at_m = segment.length_m / 2 if obstacle.offset_m is None else obstacle.offset_m
            found.append(ObstacleView(number, obstacle.what, segment.id, at_m))
        return found

    def lasts(self, zone: ProtectedZone) -> bool:
        """Whether its cause does."""
        active = any(failure.id == zone.fault for failure in self.failures.state.active)
        return active or zone.evacuation in ("protecting", "under_way")

    def dead_supplies(self) -> dict[str, int]:
        """Those that must stay off while people are on the beam, each with its zone."""
        evacuating = (z for z in self.state.zones if z.evacuation in ("protecting", "under_way"))
        return {self.sectors.supply_of[s]: zone.id for zone in evacuating for s in zone.sections}

    def place_obstacles(self) -> None:
        """Tells the physics where they are."""
        world, known = self.ats.atlas.world, {zone.fault for zone in self.state.zones}
        obstacles, segments = self.obstacles, self.ats.atlas.graph.segment_index
        world.control["obstacles"] = len(obstacles)
        for row, one in enumerate(obstacles):
            world.obstacles[row] = one.fault, segments[one.track], one.offset_m, one.fault in known

    def met(self, train: int) -> None:
        """A train has seen an obstacle, or struck it."""
        unit = self.ats.units[train]
        obstacle = next(one for one in self.obstacles if one.fault == unit.belief.obstacle)
        if (away_m := round(unit.belief.obstacle_m, 1)) > 0:
            self.journal.emit(
                Kind.OBSTACLE_SEEN, train=unit.id, what=obstacle.what, distance_m=away_m
            )
        else:
            speed_mps = round(unit.belief.measured_mps, 2)
            self.journal.emit(
                Kind.OBSTACLE_STRUCK, train=unit.id, what=obstacle.what, speed_mps=speed_mps
            )
        if not self._has(obstacle.fault):
            segment = self.ats.atlas.graph.segment_index[obstacle.track]
            sections = self.sectors.around(segment, obstacle.offset_m, REACH_M)
            self._set("obstacle", train, sections, obstacle.fault).what = obstacle.what

    def evacuate(self, train: int) -> Refusal | None:
        unit = self.ats.units[train]
        if not unit.state.life.awake:
            return Refusal(Blocker.TRAIN_ASLEEP, unit.id)
        if not unit.standing:
            return Refusal(Blocker.TRAIN_MOVING, unit.id)
        if (platform := self.ats.platform_of(train)) and unit.at_mark:
            return Refusal(Blocker.AT_PLATFORM, platform.id)
        if not self.evacuation_of(unit.id):
            self._advance(self._set("evacuation", train, self._around(train)), "protecting")
        return None

    def evacuation_of(self, train: str) -> Evacuation | None:
        return next(
            (z.evacuation for z in self.state.zones if z.evacuation and z.train == train), None
        )

    def lift(self, number: int) -> Refusal | None:
        if not (zone := next((zone for zone in self.state.zones if zone.id == number), None)):
            return Refusal(Blocker.UNKNOWN_ZONE, str(number))
        if self.lasts(zone):
            return Refusal(Blocker.CAUSE_LASTS, str(number))
        self.state.zones.remove(zone)
        self.journal.emit(Kind.ZONE_LIFTED, zone=number)
        return None

    def review(self) -> None:
        """A released door needs a zone once its train stands between stations (DB61 6.27)."""
        for number, incident in self.failures.numbered(TrainIncident):
            train = self.trains[incident.train]
            state = self.ats.units[train].state
            if self._has(number) or not state.life.awake:
                continue
            stranded = (
                position_of(self.ats, train) == "stopped"
                and "emergency_device" not in state.demands
            )
            if incident.what == "derailment" and not state.outfit.perception_bypassed:
                self._set("derailment", train, self._around(train), number).what = "derailment"
            elif incident.what == "door_release" and stranded:
                self._set("door_release", train, self._around(train), number)
        for zone in self.state.zones:
            if zone.evacuation == "protecting" and self._all_still(zone):
                zone.emptied_tick = self.journal.tick + ticks(EVACUATING_S)
                self._advance(zone, "under_way")
            elif zone.evacuation == "under_way" and self.journal.tick >= zone.emptied_tick:
                self.ats.dwell.boarding.empty(self.ats.units[self.trains[zone.train]].host)
                self._advance(zone, "done")
        self.place_obstacles()

    def _all_still(self, zone: ProtectedZone) -> bool:
        """The power is off, and no train moves in the zone, or may yet slide into it."""
        world, holders = self.ats.atlas.world, self.ats.interlocking.holders
        units = [self.ats.units[train] for s in zone.sections for train, _ in holders[s]]
        moving = any(unit.belief.measured_mps and unit.brake_cause for unit in units)
        return bool(world.sections["dead"][zone.sections].all()) and not moving

    def _has(self, fault: int) -> bool:
        return any(zone.fault == fault for zone in self.state.zones)

    def _around(self, train: int) -> list[int]:
        reach_m = self.ats.units[train].vehicle.length_m + REACH_M
        near = self.sectors.around(*spot_of(self.ats, train), reach_m)
        return sorted({*near, *sections_under(self.ats, train)})

    def _set(
        self, cause: ZoneCause, train: int, sections: list[int], fault: int | None = None
    ) -> ProtectedZone:
        self.state.numbered += 1
        zone = ProtectedZone(self.state.numbered, cause, self.ats.units[train].id, sections, fault)
        self.state.zones.append(zone)
        self.journal.emit(Kind.ZONE_SET, zone=zone.id, cause=cause, subject=zone.train)
        return zone

    def _advance(self, zone: ProtectedZone, state: Evacuation) -> None:
        zone.evacuation = state
        self.journal.emit(Kind.EVACUATION, train=zone.train, state=state)
