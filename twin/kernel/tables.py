"""Lays a line out in the kernel's arrays."""

from collections import defaultdict
from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from twin.kernel import radio_state as radio
from twin.kernel import state
from twin.kernel import world as layout
from twin.kernel.energy_state import ACCOUNT, FEEDER, HOURS
from twin.kernel.motion import EMERGENCY_RESERVE
from twin.kernel.noise import DRIFT_SIGMAS
from twin.kernel.radio_tables import neighbours_of, radio_tables
from twin.kernel.state import NEVER, NONE, Records
from twin.kernel.world import World
from twin.line import geometry
from twin.line.formations import COUPLER_GAP_M, door_pitch_m, train_types
from twin.line.graph import Graph, is_forward, opposite
from twin.line.model import Line, Platform
from twin.line.sectors import Sectors
from twin.line.vehicle import Vehicle

NO_MARK_M = 1e9
KEPT_LINES = 4
BRAKE_UNIT_SHARE = 1 / 8  # of a train's braking


def vehicle_table(vehicles: tuple[Vehicle, ...]) -> Records:
    table = np.zeros(len(vehicles), layout.VEHICLE)
    for row, vehicle in zip(table, vehicles, strict=True):
        speeds_kmh, forces_n = zip(*vehicle.traction_kmh_n, strict=True)
        traction_n = np.interp(np.arange(state.SPEED_STEPS) * 3.6, speeds_kmh, forces_n)
        empty_kg = vehicle.mass_t * 1000
        strongest_n = np.maximum.accumulate(traction_n[::-1])[::-1]
        values = {
            "length_m": vehicle.length_m,
            "empty_kg": empty_kg,
            "rotating": vehicle.rotating_mass_factor,
            "top_mps": vehicle.max_speed_kmh / 3.6,
            "traction_n": traction_n,
            "runaway_mps2": np.minimum(strongest_n / empty_kg, vehicle.max_acceleration_mps2),
            "resistance_n": vehicle.resistance_n,
            "acceleration_mps2": vehicle.max_acceleration_mps2,
            "service_mps2": vehicle.service_brake_mps2,
            "emergency_mps2": vehicle.emergency_brake_mps2,
            "strongest_mps2": _strongest_mps2(vehicle),
            "door_pitch_m": door_pitch_m(vehicle),
            "delay_ticks": min(state.ticks(vehicle.brake_delay_s), state.PIPELINE - 2),
            "lag_s": vehicle.brake_build_up_s / np.log(10),
            "cut_off_s": vehicle.traction_cut_off_s,
            "build_up_s": vehicle.emergency_build_up_s,
            "brake_noise": vehicle.brake_noise,
            "odometry_noise": vehicle.odometry_noise,
            "traction_efficiency": vehicle.traction_efficiency,
            "regeneration": vehicle.regeneration_efficiency,
            "levitation_w_per_kg": vehicle.levitation_kw_per_t,
            "auxiliary_w": vehicle.auxiliary_kw * 1000,
        }
        for name, value in values.items():
            row[name] = value
    return table


def _strongest_mps2(vehicle: Vehicle) -> float:
    most_mps2 = max(EMERGENCY_RESERVE * vehicle.emergency_brake_mps2, vehicle.service_brake_mps2)
    return most_mps2 * (1 + DRIFT_SIGMAS * vehicle.brake_noise)


def _derated(vehicle: Vehicle) -> Vehicle:
    return replace(
        vehicle,
        service_brake_mps2=vehicle.service_brake_mps2 * (1 - BRAKE_UNIT_SHARE),
        emergency_brake_mps2=vehicle.emergency_brake_mps2 * (1 - BRAKE_UNIT_SHARE),
    )


@lru_cache(KEPT_LINES)
def _track_tables(line: Line) -> dict[str, Records]:
    """Every fork and recovery needs them again. A world gets copies, as faults change some."""
    graph = Graph(line)
    edges = np.zeros(len(graph.edges), layout.EDGE)
    points: list[Records] = []
    spots: list[Records] = []
    point_count = spot_count = 0
    balises: list[float] = []
    zones: list[tuple[float, float, float]] = []
    offsets_m = defaultdict(list)
    for balise in line.balises:
        offsets_m[balise.segment].append(balise.offset_m)
    limits = [geometry.speed_zones(line, segment) for segment in line.segments]

    for edge, row in zip(graph.edges, edges, strict=True):
        segment, onward = graph.segment(edge), graph.onward[edge]
        row["length_m"], row["section"] = segment.length_m, graph.section[edge]
        row["onward"] = list(onward) or NONE
        facing = [lie.switch for lie in onward.values() if lie] if len(onward) == 2 else [NONE]
        row["facing"] = facing[0]
        for end, lie in enumerate((graph.leg_ending(opposite(edge)), graph.leg_ending(edge))):
            row["leg_switch"][end], row["leg_position"][end] = lie or (NONE, NONE)
        row["signal"] = graph.signal_at.get(edge, NONE)
        row["platform_mark_m"] = NO_MARK_M
        if isinstance(place := graph.place_at.get(edge), Platform):
            row["platform_mark_m"] = graph.stop_mark_m(edge)
            row["platform_m"] = place.to_m - place.from_m

        count = int(np.ceil(segment.length_m / state.CELL_M))
        row["first_height"], row["heights_per_m"] = point_count, count / segment.length_m
        sampled = geometry.positions_m(segment, np.linspace(0, segment.length_m, count + 1))
        # The last point is repeated, for a train exactly at the end to read with no weight.
        points.append(
            sampled[[*range(count + 1), count] if is_forward(edge) else [*range(count, -1, -1), 0]]
        )
        spots_m = np.arange(int(segment.length_m / radio.SPOT_M) + 2) * radio.SPOT_M
        spots.append(points[-1][np.minimum(spots_m * row["heights_per_m"], count).astype(int)])
        row["first_spot"] = spot_count
        point_count, spot_count = point_count + count + 2, spot_count + len(spots_m)

        row["first_balise"] = len(balises)
        balises += [*sorted(graph.along_m(edge, m) for m in offsets_m[segment.id]), np.inf]
        row["first_zone"] = len(zones)
        for from_m, to_m, limit_mps in limits[edge // 2]:
            ends_m = graph.along_m(edge, from_m), graph.along_m(edge, to_m)
            zones.append((min(ends_m), max(ends_m), limit_mps))
        row["end_zone"] = len(zones)
    points_m, network = np.concatenate(points), radio_tables(line)
    return network | {
        "edges": edges,
        "points_m": points_m,
        "heights_m": points_m[:, 2].copy(),
        "neighbours": neighbours_of(line, network["radio_cells"], np.concatenate(spots)),
        "balises_m": np.array(balises, float),
        "zones": np.array(zones, layout.ZONE),
    }


def empty_world(
    trains: int, switches: int, signals: int, sections: int, segments: int, cells: int
) -> World:
    """Every array at its size, with no track in it."""
    pieces = trains * state.PIECES_PER_TRAIN
    return World(
        edges=np.zeros(0, layout.EDGE),
        heights_m=np.zeros(0),
        balises_m=np.zeros(0),
        zones=np.zeros(0, layout.ZONE),
        vehicles=np.zeros(0, layout.VEHICLE),
        maps=np.zeros(trains, layout.MAP),
        steps=np.zeros(0, layout.STEP),
        cells=np.zeros(0, layout.CELL),
        bodies=np.zeros(trains, layout.BODY),
        switches=np.zeros(switches, layout.SWITCH),
        clearances=np.zeros(signals, np.int64),
        axles=np.zeros(sections, np.int64),
        sections=np.zeros(sections, layout.SECTION),
        passings=np.zeros(trains, layout.PASSING),
        replaced_ticks=np.full(signals, NEVER, np.int64),
        watches=np.zeros(trains, layout.WATCH),
        obstacles=np.zeros(state.MOST_OBSTACLES, layout.OBSTACLE),
        flows=np.zeros(trains, ACCOUNT),
        feeders=np.zeros(0, FEEDER),
        train_accounts=np.zeros(trains, ACCOUNT),
        supply_accounts=np.zeros(0, ACCOUNT),
        hour_accounts=np.zeros(HOURS, ACCOUNT),
        onboard=np.zeros(trains, layout.ONBOARD),
        tracked=np.zeros(trains, layout.TRACKED),
        control=np.zeros(1, layout.CONTROL),
        wakes=np.zeros(trains, np.int64),
        woken=np.full(trains + 1, NONE, np.int64),
        points_m=np.zeros((0, 3)),
        neighbours=np.zeros((0, radio.NETWORKS, radio.NEIGHBOURS), np.int64),
        shadows_db=np.zeros((radio.NETWORKS, 0)),
        receptions=np.zeros((0, radio.NETWORKS), radio.RECEPTION),
        carriers=np.zeros(radio.NETWORKS, radio.CARRIER),
        radio_cells=np.zeros(cells, radio.RADIO_CELL),
        modems=np.zeros((trains, radio.NETWORKS), radio.MODEM),
        radios=np.zeros(trains, radio.RADIO),
        mail=np.zeros((trains, radio.MAILBOX), radio.MESSAGE),
        train_meters=np.zeros((trains, radio.NETWORKS), radio.METER),
        cell_meters=np.zeros(cells, radio.METER),
        slice_meters=np.zeros((radio.NETWORKS, radio.SLICES), radio.METER),
        draft=np.zeros(1, radio.MESSAGE),
        pieces=np.zeros(pieces, layout.PIECE),
        first_piece=np.full(segments, NONE, np.int64),
        # An extent includes the position uncertainty, so no bound but the track's own is certain.
        extents=np.zeros(trains * segments, layout.PIECE),
        first_extent=np.full(segments, NONE, np.int64),
        trace=np.zeros(0, layout.TRACE),
    )


def build_world(graph: Graph, sectors: Sectors) -> World:
    """The track and the vehicles. Every switch lies normal; the trains are not yet placed.

    After the vehicles and their formations comes each again, with one brake unit cut out
    (WP 6.4.5).
    """
    line, types = graph.line, train_types(graph.line)
    sizes = map(
        len, (line.trains, line.switches, line.signals, graph.sections, line.segments, line.cells)
    )
    track = {name: table.copy() for name, table in _track_tables(line).items()}
    world = empty_world(*sizes)._replace(
        vehicles=vehicle_table((*types, *map(_derated, types))),
        feeders=np.zeros(len(sectors.supplies), FEEDER),
        supply_accounts=np.zeros(len(sectors.supplies), ACCOUNT),
        receptions=np.zeros((len(track["points_m"]), radio.NETWORKS), radio.RECEPTION),
        **track,
    )
    numbers = {name: number for number, name in enumerate(sectors.supplies)}
    world.edges["supply"] = [numbers[sectors.supply_of[section]] for section in graph.section]
    world.switches["length_m"] = [switch.length_m for switch in line.switches]
    world.switches["settled_tick"] = NEVER
    world.radios["rejected_tick"] = world.tracked["heard_tick"] = NEVER
    world.tracked["placed_tick"] = world.onboard["withdrawn_tick"] = NEVER
    world.sections["limit_mps"] = np.inf
    world.onboard["called_tick"] = world.onboard["peer_tick"] = NEVER
    world.modems["cell"] = world.onboard["ahead"] = world.onboard["behind"] = NONE
    world.onboard["leader_tick"] = NEVER
    world.bodies["mate"] = world.bodies["coupler_to"] = NONE
    world.tracked["leader"] = world.tracked["follower"] = world.tracked["nearest"] = NONE
    return world


def seed_world(world: World, seed: int) -> None:
    """Gives each train its own streams of noise, and its odometer a first error."""
    for index, body in enumerate(world.bodies):
        sequence = np.random.SeedSequence([abs(seed), seed < 0, index])
        body["seed"], draw, *world.modems["seed"][index] = sequence.generate_state(4, np.uint64)
        noise = world.vehicles[body["vehicle"]]["odometry_noise"]
        body["odometer_error"] = noise * (int(draw) / 2**64 - 0.5) * 12**0.5


def place_body(world: World, index: int, edge: int, along_m: float) -> None:
    """Stands a train wholly on one edge, with its front at `along_m`."""
    body = world.bodies[index]
    body["edge"] = body["tail_edge"] = edge
    body["along_m"] = along_m
    body["tail_along_m"] = along_m - world.vehicles[body["vehicle"]]["length_m"]
    look_ahead(world, index)


def turn_body(world: World, index: int) -> None:
    """Makes the tail of a standing train its front."""
    body = world.bodies[index]
    front, tail = (body["edge"], body["along_m"]), (body["tail_edge"], body["tail_along_m"])
    for prefix, (edge, along_m) in (("", tail), ("tail_", front)):
        body[f"{prefix}edge"] = opposite(edge)
        body[f"{prefix}along_m"] = world.edges[edge]["length_m"] - along_m
    if body["mate"] != NONE:
        length_m = world.vehicles[body["vehicle"]]["length_m"]
        body["rear_unit_m"] = length_m - COUPLER_GAP_M - body["rear_unit_m"]
        body["mate_ahead"] = not body["mate_ahead"]
    look_ahead(world, index)


def look_ahead(world: World, index: int) -> None:
    body = world.bodies[index]
    balise = world.edges[body["edge"]]["first_balise"]
    while world.balises_m[balise] <= body["along_m"]:
        balise += 1
    body["next_balise"], body["balise_edge"] = balise, NONE
    world.passings[index]["rear_section"] = world.edges[body["tail_edge"]]["section"]
    world.control["surveyed"] = False
