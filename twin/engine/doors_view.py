"""Which doors stay shut when a train's and a platform's open together (DB61 6.9)."""

from twin.ats.supervision import Supervision
from twin.line.graph import is_forward
from twin.line.sectors import DOORS_PER_CAR
from twin.onboard.unit import Unit


def shut_doors(ats: Supervision, unit: Unit) -> tuple[list[int], list[int]]:
    """The train's doors and the platform's, while the others are open."""
    doors, own = unit.state.doors, unit.state.outfit.isolated_doors
    theirs = ats.dwell.state.isolated.get(doors.platform, []) if doors else []
    if not doors or not (own or theirs):
        return [], []
    platform, body = ats.platforms[doors.platform], ats.atlas.world.bodies[unit.index]
    edge, count = int(body["edge"]), DOORS_PER_CAR * unit.vehicle.cars
    front_m = ats.atlas.graph.along_m(edge, float(body["along_m"]))
    high_m = front_m if is_forward(edge) else front_m + unit.vehicle.length_m
    at_high_end = platform.to_m - high_m < high_m - unit.vehicle.length_m - platform.from_m
    first = ats.atlas.sectors.platform_doors(platform) - count if at_high_end else 0
    forward = is_forward(edge) == (unit.state.cab == 1)  # the way that cab 1 faces
    side = platform.side if forward else {"left": "right", "right": "left"}[platform.side]
    opposite = {d: first + (count + 1 - d if forward else d) for d in range(1, count + 1)}
    shut = [d for d in opposite if f"{side}-{d}" in own or opposite[d] in theirs]
    return shut, sorted({*theirs, *(opposite[door] for door in shut)})
