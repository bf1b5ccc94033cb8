"""Which doors stay shut when a train's and a platform's open together (DB61 6.9)."""

from twin.ats.supervision import Supervision
from twin.coupling.joint import true_ends
from twin.line.formations import door_pitch_m
from twin.line.graph import is_forward
from twin.line.vehicle import DOORS_PER_CAR
from twin.onboard.unit import Unit


def shut_doors(ats: Supervision, unit: Unit) -> tuple[list[int], list[int]]:
    """One unit's doors and the platform's, while the others are open."""
    doors, own = unit.host.state.doors, unit.state.outfit.isolated_doors
    theirs = ats.dwell.state.isolated.get(doors.platform, []) if doors else []
    if not doors or not (own or theirs):
        return [], []
    platform, vehicle = ats.platforms[doors.platform], unit.own_vehicle
    (edge, along_m), count = true_ends(unit)[1], DOORS_PER_CAR * vehicle.cars
    middle_m = ats.atlas.graph.along_m(edge, along_m - vehicle.length_m / 2)
    off_centre = (middle_m - (platform.from_m + platform.to_m) / 2) / door_pitch_m(vehicle)
    first = round((ats.atlas.sectors.platform_doors(platform) - count) / 2 + off_centre)
    forward = is_forward(edge) == (unit.state.cab == 1)  # the way that cab 1 faces
    side = platform.side if forward else {"left": "right", "right": "left"}[platform.side]
    opposite = {d: first + (count + 1 - d if forward else d) for d in range(1, count + 1)}
    shut = [d for d in opposite if f"{side}-{d}" in own or opposite[d] in theirs]
    return shut, sorted({*theirs, *(opposite[door] for door in shut)})
