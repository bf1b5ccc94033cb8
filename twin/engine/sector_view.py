"""Makes the views of the sectors, the sheds and the zones that incidents protect."""

from collections.abc import Iterable, Iterator

from twin.line.sectors import SectorKind
from twin.operation.installations import Installations
from twin.view import Zone
from twin.view_linked import Plant, SectorView, ShedView

_INDOORS: tuple[Plant, ...] = "smoke_extraction", "fire_suppression", "emergency_lighting"
# DB61 6.36.2. The beam between stations is in the open.
FIRE_PLANT: dict[SectorKind, tuple[Plant, ...]] = {
    "station": (*_INDOORS, "access_unlocked", "fare_gates_open", "escalators_stopped"),
    "stretch": ("emergency_lighting",),
    "depot": ("emergency_lighting", "access_unlocked"),
    "shed": (*_INDOORS, "access_unlocked"),
    "wash": (*_INDOORS, "access_unlocked"),
}


def sector_views(site: Installations) -> Iterator[SectorView]:
    staff, burning, flooded = site.zones.state, site.burning, site.flooded
    evacuating = (z for z in staff.zones if z.evacuation in ("protecting", "under_way"))
    escaping = {site.sectors.sector_of[s].id for zone in evacuating for s in zone.sections}
    weather, coming_up = site.climate.state.zones, site.power.coming_up
    unusual = {
        *burning,
        *flooded,
        *escaping,
        *weather,
        *staff.staff_switches,
        *staff.staff_bypassed,
    }
    for name, sector in site.sectors.by_id.items():
        warned = coming_up and sector.kind == "depot"
        if name not in unusual and not warned:
            continue
        plant = list(FIRE_PLANT[sector.kind]) if name in burning else []
        plant += ["pumps"] if name in flooded else []
        plant += ["emergency_lighting"] if name in escaping else []
        plant += ["access_unlocked"] if name in site.zones.staffed else []
        view = SectorView(
            id=name,
            fire=name in burning,
            flood=name in flooded,
            staff_switch=name in staff.staff_switches,
            staff_bypassed=name in staff.staff_bypassed,
            weather_zone=name in weather,
            plant=list(dict.fromkeys(plant)),
        )
        if name in escaping:
            view.notice = "evacuation"
        elif view.fire or warned:
            view.notice = "fire" if view.fire else "power_up"
        yield view


def shed_views(site: Installations) -> Iterator[ShedView]:
    ats, failed = site.ats, site.sheds.failed("wash_plant")
    washing = {
        ats.washing.shed(train): ats.units[train].id
        for train, working in enumerate(ats.state.workings)
        if working and working.wash in ("entering", "washing")
    }
    for name, door in site.sheds.doors.items():
        view = ShedView(
            id=name,
            door=door.shown,
            bypassed=door.bypassed,
            may_close=door.may_close,
            washing=washing.get(name),
            wash_failed=name in failed,
        )
        if view != ShedView(id=name):
            yield view


def incident_zones(site: Installations) -> Iterator[Zone]:
    graph = site.ats.atlas.graph

    def segments(sections: Iterable[int]) -> list[str]:
        names = {graph.sections[section] for section in sections}
        return [segment.id for segment in graph.line.segments if segment.section in names]

    for platform in site.unproved():
        yield Zone("platform_doors", platform, [graph.places[platform].segment])
    for name in site.zones.staffed:
        yield Zone("staff_protection", name, segments(site.sections_of(name)))
    for name in site.burning:
        if (
            site.sectors.by_id[name].kind not in ("station", "stretch")
            or name in site.sectors.termini
        ):
            yield Zone("fire", name, segments(site.sections_of(name)))
    for zone in site.zones.state.zones:
        yield Zone(zone.cause, zone.train, segments(zone.sections), zone.id)
