"""Physics: forces move the true train along the true track, past the trackside equipment."""

from twin.kernel.forces import build_up, resistance_mps2, traction_mps2
from twin.kernel.jit import compiled
from twin.kernel.noise import drift
from twin.kernel.state import NONE, PIPELINE, TICK_S, Record, Records
from twin.kernel.track import gap_m, height_m, next_edge
from twin.kernel.world import World
from twin.line.formations import COUPLER_GAP_M
from twin.line.vehicle import GRAVITY_MPS2

RESPONSE_MEMORY_S = 20.0  # how long an error in the brake response lasts
EMERGENCY_RESERVE = 1.1  # a healthy emergency brake against the guaranteed rate


@compiled
def accelerate(
    body: Record,
    vehicle: Record,
    edges: Records,
    heights_m: Records,
    demand_n: float,
    emergency: bool,
    holding: bool,
    power: float,
    tick: int,
) -> float:
    """Sets the speed and `moved_m` from the forces. A sound holding brake prevents rolling back.

    While the doors are open, their own circuit cuts traction and brakes the train.
    Returns the work of the motors, which take no part in an emergency brake.
    """
    inertia_kg = body.mass_kg * vehicle.rotating
    body.demands[tick % PIPELINE] = demand_n / inertia_kg
    delayed = body.demands[(tick - vehicle.delay_ticks) % PIPELINE]
    body.effort_mps2 = build_up(vehicle, body.effort_mps2, delayed)
    body.response_error = drift(
        body, body.response_error, vehicle.brake_noise, TICK_S / RESPONSE_MEMORY_S
    )
    response = 1.0 + body.response_error
    effort = min(
        max(body.effort_mps2, -vehicle.service_mps2) * response,
        power * traction_mps2(vehicle, body.mass_kg, abs(body.speed_mps)),
    )
    unsecured = holding and not body.doors_open
    if unsecured and body.unheld:
        effort = 0.0
    body.braking_s = body.braking_s + TICK_S if emergency else 0.0
    if body.braking_s > vehicle.cut_off_s:
        built = min((body.braking_s - vehicle.cut_off_s) / vehicle.build_up_s, 1.0)
        effort = min(effort, -built * vehicle.emergency_mps2 * max(EMERGENCY_RESERVE * response, 1))

    rise_m = height_m(edges[body.edge], heights_m, body.along_m) - height_m(
        edges[body.tail_edge], heights_m, body.tail_along_m
    )
    gravity = -GRAVITY_MPS2 * rise_m / (vehicle.length_m * vehicle.rotating)
    before = body.speed_mps
    resistance = resistance_mps2(vehicle, body.mass_kg, abs(before))
    if unsecured and body.thrust_mps2 > 0.0 and body.braking_s <= vehicle.cut_off_s:
        effort = body.thrust_mps2 + resistance - gravity
    if body.backwards:
        body.speed_mps = min(before - (effort - gravity - resistance) * TICK_S, 0.0)
    elif before < 0.0 or (before == 0.0 and unsecured and body.unheld and gravity < 0.0):
        body.speed_mps = min(before + (abs(effort) + gravity + resistance) * TICK_S, 0.0)
    else:
        body.speed_mps = max(before + (effort + gravity - resistance) * TICK_S, 0.0)
    body.acceleration_mps2 = (body.speed_mps - before) / TICK_S
    body.moved_m = 0.5 * (before + body.speed_mps) * TICK_S
    body.distance_m += abs(body.moved_m)

    work_j: float = effort * inertia_kg * abs(body.moved_m)
    return max(work_j, 0.0) if emergency else work_j


@compiled
def meet(world: World, index: int) -> float:
    """The coupler of a standing train stops this one. Returns the speed at which it has."""
    body = world.bodies[index]
    free_m = gap_m(world.bodies, world.edges, world.switches, index, body.coupler_to, 50.0)
    if body.moved_m <= 0.0 or body.moved_m < free_m - COUPLER_GAP_M:
        return 0.0
    speed_mps: float = body.speed_mps
    body.met_mps = body.met_mps or max(speed_mps, 1e-3)
    body.moved_m, body.speed_mps = max(free_m - COUPLER_GAP_M, 0.0), 0.0
    return speed_mps


@compiled
def travel(
    body: Record,
    edges: Records,
    switches: Records,
    balises_m: Records,
    axles: Records,
    sections: Records,
    passing: Record,
) -> None:
    """Moves both ends by `moved_m`. Axle counters count them, and the front passes balises."""
    body.along_m += body.moved_m
    while True:
        while balises_m[body.next_balise] <= body.along_m:
            body.balise_edge = body.edge
            body.balise_m = balises_m[body.next_balise]
            body.past_balise_m = body.along_m - body.balise_m
            body.next_balise += 1
        here = edges[body.edge]
        if body.along_m <= here.length_m:
            break
        onward = next_edge(edges, switches, body.edge)
        if onward == NONE:  # into the buffer stop
            body.moved_m -= body.along_m - here.length_m
            body.along_m = here.length_m
            body.speed_mps = 0.0
            break
        if edges[onward].section != here.section:
            axles[edges[onward].section] += 1
        body.along_m -= here.length_m
        body.edge = onward
        body.next_balise = edges[onward].first_balise

    body.tail_along_m += body.moved_m
    while body.tail_along_m > edges[body.tail_edge].length_m:
        here = edges[body.tail_edge]
        onward = next_edge(edges, switches, body.tail_edge)
        if onward == NONE:  # only after a switch has moved under the train
            body.tail_along_m = here.length_m
            break
        if edges[onward].section != here.section:
            axles[here.section] -= 1
            if not sections[here.section].disturbed:
                passing.rear_section = edges[onward].section
        body.tail_along_m -= here.length_m
        body.tail_edge = onward


@compiled
def replace_signals(
    body: Record, edges: Records, switches: Records, clearances: Records, passing: Record, edge: int
) -> bool:
    """Each signal that the front has passed since `edge` takes back this train's clearance.

    Returns whether the interlocking must hear of it.
    """
    news = False
    while edge != body.edge:
        signal = edges[edge].signal
        if signal != NONE:
            if passing.passed < passing.cleared:
                clearances[signal] -= 1
            passing.passed += 1
            news = passing.watched or passing.passed > passing.cleared
        edge = next_edge(edges, switches, edge)
    return news
