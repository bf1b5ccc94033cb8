"""The tick, and the loop that repeats it until Python is needed."""

from twin.kernel import authority, carriage, energy, messages, monitor, motion
from twin.kernel.driving import drive
from twin.kernel.energy_state import HOURS
from twin.kernel.following import COUPLING_MPS
from twin.kernel.jit import compiled, entry
from twin.kernel.jogging import jog
from twin.kernel.modem import CYCLE_TICKS
from twin.kernel.odometry import measure
from twin.kernel.protection import SILENCE_TICKS, supervise
from twin.kernel.sight import look, perceive, range_coupler
from twin.kernel.state import NONE, TICKS_PER_S, Brake, Hazard, Protection, Reach, Wake
from twin.kernel.track import point_ahead
from twin.kernel.world import World
from twin.line.formations import COUPLER_GAP_M

HOUR_TICKS = 3600 * TICKS_PER_S


@compiled
def _move(world: World, index: int, tick: int) -> int:
    """Truth: the train obeys its last demand. Returns what Python must hear of."""
    body, train, passing = world.bodies[index], world.onboard[index], world.passings[index]
    vehicle, edges, switches = world.vehicles[body.vehicle], world.edges, world.switches
    demand_n = train.demand_mps2 * train.mass_kg * vehicle.rotating
    emergency = train.brake != Brake.OFF.value
    train.power_lost = 1.0 if world.sections[edges[body.edge].section].dead else body.power_lost
    power = 1.0 - train.power_lost
    work_j = motion.accelerate(
        body, vehicle, edges, world.heights_m, demand_n, emergency, train.holding, power, tick
    )
    energy.meter(world.flows[index], body, vehicle, work_j)
    world.watches[index].passed = 0
    if body.coupler_to != NONE and motion.meet(world, index) > COUPLING_MPS:
        world.watches[index].passed = Hazard.COLLISION.value
    if body.moved_m == 0.0:
        return 0
    edge, tail_edge = body.edge, body.tail_edge
    motion.travel(body, edges, switches, world.balises_m, world.axles, world.sections, passing)
    if edge == body.edge and tail_edge == body.tail_edge:
        return 0
    world.control[0].surveyed = False
    clearances = world.clearances
    if monitor.passed_danger(body, edges, switches, clearances, world.replaced_ticks, edge, tick):
        world.watches[index].passed |= Hazard.DANGER_POINT.value
    news = motion.replace_signals(body, edges, switches, clearances, passing, edge)
    return Wake.SIGNAL_PASSED.value if news else 0


@compiled
def _bid(world: World, index: int) -> None:
    """A train is fed by the supply section that its front is in."""
    energy.bid(world.flows[index], world.feeders[world.edges[world.bodies[index].edge].supply])


@compiled
def _account(world: World, index: int, hour: int) -> None:
    body, flow = world.bodies[index], world.flows[index]
    edge = world.edges[body.edge]
    energy.settle(flow, world.feeders[edge.supply], world.sections[edge.section].dead)
    body.energy_j += flow.drawn_j
    energy.book(world.train_accounts[index], flow)
    energy.book(world.supply_accounts[edge.supply], flow)
    energy.book(world.hour_accounts[hour], flow)


@compiled
def _watch(world: World, index: int, tick: int) -> int:
    body, watch = world.bodies[index], world.watches[index]
    monitor.note_ride(body, watch, world.edges, tick)
    found = watch.passed | monitor.inspect(
        index,
        world.bodies,
        world.vehicles[body.vehicle],
        world.edges,
        world.zones,
        world.sections,
        world.switches,
        world.pieces,
        world.first_piece,
        tick,
    )
    watch.new, watch.found = found & ~watch.found, found
    return Wake.VIOLATION.value if watch.new else 0


@compiled
def _control(world: World, index: int, tick: int) -> int:
    """Belief: the train senses, listens, protects itself, drives and reports."""
    body, train = world.bodies[index], world.onboard[index]
    vehicle, own = world.vehicles[body.vehicle], world.maps[index]
    cells = world.cells[own.first_cell : own.end_cell]
    disabled = world.control[0].disabled
    steps = world.steps[own.first_step : own.end_step]
    wake = measure(body, vehicle, train, steps)
    if train.by_sight:
        look(world, index, steps, tick)
    if world.control[0].obstacles:
        wake |= perceive(world, index, steps)
    wake |= messages.receive(world, index, tick)
    if train.reach == Reach.COUPLER.value:
        range_coupler(world, index)
    if train.brake == Brake.OFF.value:
        train.brake = supervise(train, vehicle, cells, disabled, tick)
        if body.met_mps:
            train.brake = Brake.COUPLING.value
        if train.brake != Brake.OFF.value:
            train.stood = False
            wake |= Wake.BRAKED.value
    if train.jogging:
        wake |= jog(train, vehicle, cells, body.backwards, tick)
    else:
        wake |= drive(train, vehicle, cells, disabled, tick)
    if train.radio_on and tick % CYCLE_TICKS == 0:
        carriage.keep_links(world, index, tick)
        messages.send_reports(world, index, tick)
        if train.in_session:
            wake |= messages.review_health(world, index, tick)
    return wake


@compiled
def _authorise(world: World, tick: int) -> bool:
    """Belief: the STC's cycle. Returns whether Python is needed."""
    control, extents, first = world.control[0], world.extents, world.first_extent
    authority.clear_extents(extents, first, control.extents)
    control.extents, woken = 0, False
    for index in range(len(world.tracked)):
        tracked, silent = world.tracked[index], authority.is_silent(world.tracked[index], tick)
        steps = world.steps[world.maps[index].first_step : world.maps[index].end_step]
        tracked.behind = tracked.follower
        if tracked.carried:
            continue
        if silent:
            authority.follow_axle_counters(tracked, steps, world.passings[index])
            if tracked.rear_m >= tracked.release_m:
                world.wakes[index] |= Wake.REAR_CLEAR.value
                woken = True
        control.extents = authority.list_extent(
            index, tracked, silent, steps, extents, first, control.extents
        )
    if control.disabled & Protection.TRAIN_SEPARATION.value:
        authority.clear_extents(extents, first, control.extents)
    for index in range(len(world.tracked)):
        tracked = world.tracked[index]
        if tracked.registered and not authority.is_silent(tracked, tick):
            steps = world.steps[world.maps[index].first_step : world.maps[index].end_step]
            authority.authorise(index, tracked, steps, extents, first)
            if tracked.ahead != NONE and world.tracked[tracked.ahead].follower == NONE:
                world.tracked[tracked.ahead].behind = index
    for index in range(len(world.tracked)):
        tracked = world.tracked[index]
        if tracked.registered and tick - tracked.heard_tick <= SILENCE_TICKS:
            messages.send_authority(world, index, authority.is_silent(tracked, tick), tick)
    return woken


@compiled
def _record(world: World, index: int, tick: int) -> None:
    """A formation is traced as its two units."""
    body, row = world.bodies[index], world.trace[world.control[0].traced]
    row.tick, row.train, row.speed_mps = tick, index, body.speed_mps
    row.edge, row.along_m = body.edge, body.along_m
    row.tail_edge, row.tail_along_m = body.tail_edge, body.tail_along_m
    world.control[0].traced += 1
    if body.mate != NONE:
        world.trace[world.control[0].traced] = row
        rear, edges, switches = world.trace[world.control[0].traced], world.edges, world.switches
        row.train, rear.train = (body.mate, index) if body.mate_ahead else (index, body.mate)
        rear.edge, rear.along_m = point_ahead(
            edges, switches, body.tail_edge, body.tail_along_m, body.rear_unit_m
        )
        row.tail_edge, row.tail_along_m = point_ahead(
            edges, switches, rear.edge, rear.along_m, COUPLER_GAP_M
        )
        world.control[0].traced += 1


@compiled
def _list_woken(world: World) -> None:
    count = 0
    for index in range(len(world.wakes)):
        if world.wakes[index]:
            world.woken[count] = index
            count += 1
    world.woken[count] = NONE


@entry
def run(world: World, tick: int, until: int) -> int:
    """Runs the ticks after `tick` up to `until`, a wake or a full trace. Returns the last run."""
    bodies, control = world.bodies, world.control[0]
    tracing = len(world.trace) > 0
    for index in range(len(bodies)):
        tracked = world.tracked[index]
        if tracked.urgent and tracked.registered and tick - tracked.heard_tick <= SILENCE_TICKS:
            messages.send_authority(world, index, authority.is_silent(tracked, tick), tick)
        tracked.urgent = False
    woken = False
    while tick < until and not woken:
        if tracing and control.traced + len(bodies) > len(world.trace):
            break
        tick += 1
        awake, hour = False, (tick - 1) // HOUR_TICKS % HOURS
        energy.open_tick(world.feeders)
        for index in range(len(bodies)):
            if bodies[index].awake:
                awake = True
                world.wakes[index] = _move(world, index, tick)
                _bid(world, index)
        if not awake:
            tick = until
            break
        if not control.surveyed:
            control.pieces = monitor.survey(
                bodies, world.edges, world.switches, world.pieces, world.first_piece, control.pieces
            )
            control.surveyed = True
        for index in range(len(bodies)):
            if bodies[index].awake:
                _account(world, index, hour)
                world.wakes[index] |= _watch(world, index, tick) | _control(world, index, tick)
                woken = woken or world.wakes[index] != 0
                if tracing:
                    _record(world, index, tick)
        if tick % CYCLE_TICKS == 1:
            woken = _authorise(world, tick) or woken
    _list_woken(world)
    return tick
