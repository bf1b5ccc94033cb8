"""What incidents forbid on the track, and which trains they brake."""

from twin.commands import Blocker, Refusal
from twin.modes import BrakeCause
from twin.onboard.outfit import DEVICES
from twin.onboard.unit import Unit
from twin.operation.installations import Installations
from twin.operation.whereabouts import position_of, sections_under
from twin.stc.restrictions import Imposed


def confining(site: Installations) -> dict[int, Refusal]:
    """The sections in which every train is braked (DB61 6.27 to 6.29, SMTC 10.18.4)."""
    found: dict[int, Refusal] = {}
    for name in site.burning:
        if site.sectors.by_id[name].kind not in ("station", "stretch"):
            found |= dict.fromkeys(site.sections_of(name), Refusal(Blocker.FIRE, name))
    for name in site.zones.staffed:
        found |= dict.fromkeys(site.sections_of(name), Refusal(Blocker.STAFF_PROTECTION, name))
    for zone in site.zones.state.zones:
        found |= dict.fromkeys(zone.sections, Refusal(Blocker.PROTECTED_ZONE, str(zone.id)))
    return found


def imposed(site: Installations) -> Imposed:
    graph, sectors, confined = site.ats.atlas.graph, site.sectors, confining(site)
    unproved = {
        graph.place_section(name): Refusal(
            Blocker.GAP_OBSTRUCTED if part == "gap" else Blocker.PLATFORM_DOORS, name
        )
        for name, part in site.unproved().items()
    }
    no_entry: dict[int, Refusal] = {}
    for name in site.burning:
        if name in sectors.termini:  # it cannot be run through
            no_entry |= dict.fromkeys(site.sections_of(name), Refusal(Blocker.FIRE, name))
    for name, door in site.sheds.doors.items():
        if door.shown == "failed" and not door.bypassed:
            no_entry |= dict.fromkeys(site.sections_of(name), Refusal(Blocker.SHED_DOOR, name))
    dead = {
        section: Refusal(Blocker.NO_POWER, name)
        for name in site.power.state.dead
        for section in sectors.indices(sectors.supplies[name].sections)
    }
    gentle = (section for name in site.climate.state.zones for section in site.sections_of(name))
    return Imposed(unproved | confined, no_entry, dead | confined, frozenset(gentle))


def demands(site: Installations, unit: Unit, confined: set[int]) -> list[BrakeCause]:
    """Why a train must be under its emergency brake. A cause that has begun holds to its end."""
    ats, state, train = site.ats, unit.state, unit.index
    outfit, working = state.outfit, ats.state.workings[train]
    if not state.life.awake:
        return []
    outfits = [one.state.outfit for one in unit.units[: 2 - unit.mate_dead]]
    troubled = state.failed or any(one.incidents for one in outfits)
    position = position_of(ats, train) if troubled else None
    found_one = any(
        zone.train == unit.id and zone.what and site.zones.lasts(zone)
        for zone in site.zones.state.zones
    )
    in_wash = working and working.wash in ("entering", "washing")
    causes: dict[BrakeCause, tuple[object, bool]] = {  # whether it lasts, and whether it begins
        "obstacle": (found_one and not outfit.perception_bypassed, True),
        "depot_fire": (any(one.cars("fire") for one in outfits), position == "depot"),
        "emergency_device": (any(one.cars(*DEVICES) for one in outfits), position == "leaving"),
        "door_status": ("door_status" in state.failed, position == "leaving"),
        "wash_plant": (
            in_wash and ats.washing.shed(train) in site.sheds.failed("wash_plant"),
            True,
        ),
        "protected_zone": (confined and not confined.isdisjoint(sections_under(ats, train)), True),
    }
    return [c for c, (lasts, begins) in causes.items() if lasts and (begins or c in state.demands)]
