"""The table of incidents: for each its alarm, its cameras and the platforms that it holds.

DB61 6.13, 6.19 and 6.25 to 6.39, SMTC 8.8.7 and 10.18, WP 6.5.
"""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, get_args

from twin.commands.equipment import PlatformPart, ShedPart
from twin.commands.incidents import TrainIncidentKind
from twin.events import AlarmCode, Value
from twin.onboard.outfit import DEVICES
from twin.onboard.unit import Unit
from twin.operation.installations import Installations
from twin.operation.weather import SPECIAL_WIND_MPS, STOP_WIND_MPS
from twin.operation.whereabouts import platforms_behind
from twin.view_linked import Camera, HoldCause

COVERS: tuple[TrainIncidentKind, ...] = "desk_cover", "cabinet_door", "escape_cover", "extinguisher"
PLATFORM_ALARMS: dict[PlatformPart, AlarmCode] = {
    "door_status": AlarmCode.PLATFORM_DOORS,
    "gap": AlarmCode.GAP_OBSTRUCTED,
}


class Situation(NamedTuple):
    """Cameras come up and platforms are held when it begins, or gains them."""

    code: AlarmCode | None  # none where its alarm is raised elsewhere
    subject: str
    params: Mapping[str, Value] = MappingProxyType({})
    cameras: Sequence[Camera] = ()
    hold: HoldCause = "zone"
    platforms: Sequence[str] = ()  # to hold
    cause: str = ""  # of its cameras, if not its code

    @property
    def key(self) -> str:
        return f"{self.cause or self.code}/{self.subject}"


def situations(site: Installations) -> Iterator[Situation]:
    for unit in site.ats.units:
        if unit.state.failed or unit.state.outfit.incidents or site.linked.state.calls:
            yield from _on_a_train(site, unit)
        if unit.state.outfit.maintenance:
            yield Situation(AlarmCode.IN_MAINTENANCE, unit.id)
    yield from _of_zones(site)
    yield from _in_sectors(site)
    yield from _of_equipment(site)
    yield from _bypasses(site)
    yield from _of_the_weather(site)


def _in_cars(train: str, cars: Sequence[int | None]) -> list[Camera]:
    return [Camera(id=0, cause="", train=train, car=car) for car in cars]


def _at_sector(site: Installations, name: str) -> list[Camera]:
    """On its longest section."""
    sections = site.sectors.by_id[name].sections
    return [site.linked.at_section(max(sections, key=lambda s: site.sectors.longest(s).length_m))]


def _on_a_train(site: Installations, unit: Unit) -> Iterator[Situation]:
    outfit, name = unit.state.outfit, unit.id
    if cars := outfit.cars("fire"):
        behind = platforms_behind(site.ats, unit.index)
        params: dict[str, Value] = {"cars": ",".join(map(str, cars))}
        began = site.ats.journal.root_of(AlarmCode.TRAIN_FIRE, name) is None
        cameras = _in_cars(name, cars)
        yield Situation(AlarmCode.TRAIN_FIRE, name, params, cameras, "train_fire", behind * began)
    for code, kinds in (AlarmCode.EMERGENCY_DEVICE, DEVICES), (AlarmCode.TAMPERING, COVERS):
        if cars := outfit.cars(*kinds):
            devices = ",".join(kind for kind in kinds if outfit.cars(kind))
            yield Situation(code, name, {"devices": devices}, _in_cars(name, cars))
    if calls := [call.car for call in site.linked.state.calls if call.train == name]:
        yield Situation(AlarmCode.INTERCOM_CALL, name, {"calls": len(calls)}, _in_cars(name, calls))
    failed = unit.state.failed if unit.state.life.ready else []
    if seen := {"door_status", "perception"} & {*failed}:
        cameras = _in_cars(name, [1 if part == "door_status" else None for part in sorted(seen)])
        yield Situation(None, name, cameras=cameras, cause=AlarmCode.TRAIN_FAULT)


def _of_zones(site: Installations) -> Iterator[Situation]:
    for zone in site.zones.state.zones:
        graph = site.ats.atlas.graph
        inside = [p for p in site.ats.platforms if graph.place_section(p) in zone.sections]
        platforms = [*site.sectors.feeding(zone.sections), *inside]
        code, params = None, dict[str, Value]()
        cameras = _in_cars(zone.train, [None])
        if zone.evacuation:
            code, params = AlarmCode.EVACUATION, {"state": zone.evacuation}
        elif zone.what:
            code, params = AlarmCode.OBSTACLE, {"what": zone.what, "zone": zone.id}
        if code is None:  # the released door has its alarm and its camera
            yield Situation(None, str(zone.id), platforms=platforms, cause="zone")
        else:
            yield Situation(code, zone.train, params, cameras, "zone", platforms)


def _in_sectors(site: Installations) -> Iterator[Situation]:
    for name in site.burning:
        platforms = site.sectors.feeding(site.sections_of(name))
        yield Situation(AlarmCode.FIRE, name, {}, _at_sector(site, name), "fire", platforms)
    for name in site.flooded:
        yield Situation(AlarmCode.FLOOD, name, cameras=_at_sector(site, name))
    for name in site.zones.staffed:
        yield Situation(AlarmCode.STAFF_PROTECTION, name)


def _of_equipment(site: Installations) -> Iterator[Situation]:
    graph, sectors, power = site.ats.atlas.graph, site.sectors, site.power
    for name in power.lost:
        platforms = sectors.feeding(sectors.indices(sectors.supplies[name].sections))
        yield Situation(
            AlarmCode.POWER_LOST, name, hold="power", platforms=platforms * power.state.prompted
        )
    if power.coming_up:
        first = sectors.supplies[next(iter(sectors.supplies))].sectors[0]
        cameras = [c for name in (first, *sectors.termini[:3]) for c in _at_sector(site, name)]
        yield Situation(None, graph.line.id, cameras=cameras, cause="power_up")
    for part, code in PLATFORM_ALARMS.items():
        for name in site.platforms_with(part):
            camera = site.linked.at_section(graph.sections[graph.place_section(name)])
            yield Situation(code, name, cameras=[camera])
    failed = {part: site.sheds.failed(part) for part in get_args(ShedPart)}
    for name in sorted(set().union(*failed.values())):
        parts = ",".join(part for part in failed if name in failed[part])
        yield Situation(AlarmCode.SHED_FAULT, name, {"parts": parts}, [_at_door(site, name)])


def _at_door(site: Installations, shed: str) -> Camera:
    graph, inside = site.ats.atlas.graph, site.sections_of(shed)
    doorways = (
        edge
        for edge in graph.edges
        if graph.section[edge] in inside
        and any(graph.section[onward] not in inside for onward in graph.onward[edge])
    )
    edge = next(doorways, graph.section.index(inside[0]))
    return site.linked.at_section(
        graph.segment(edge).section, graph.along_m(edge, graph.length_m[edge])
    )


def _bypasses(site: Installations) -> Iterator[Situation]:
    bypassed: dict[str, list[str]] = {}
    for name, door in site.sheds.doors.items():
        bypassed[name] = ["shed_door"] * door.bypassed
    for name in site.zones.state.staff_bypassed:
        bypassed.setdefault(name, []).append("staff_switch")
    for name, circuits in site.ats.dwell.state.bypassed.items():
        bypassed.setdefault(name, []).extend(circuits)
    for unit in site.ats.units:
        if unit.state.outfit.perception_bypassed:
            bypassed.setdefault(unit.id, []).append("perception")
    for name, what in bypassed.items():
        if what:
            yield Situation(AlarmCode.BYPASSED, name, {"what": ",".join(what)})


def _of_the_weather(site: Installations) -> Iterator[Situation]:
    weather, line = site.climate.weather, site.ats.atlas.line.id
    if weather.sky != "clear":
        yield Situation(AlarmCode.BAD_WEATHER, line, {"sky": weather.sky})
    if weather.wind_mps >= SPECIAL_WIND_MPS:
        platforms = list(site.ats.platforms) * (weather.wind_mps >= STOP_WIND_MPS)
        params: dict[str, Value] = {"wind_mps": weather.wind_mps}
        yield Situation(AlarmCode.HIGH_WIND, line, params, (), "wind", platforms)
    if weather.special:
        yield Situation(AlarmCode.SPECIAL_ENVIRONMENT, line)
