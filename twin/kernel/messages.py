"""What trains and the STC tell each other, and what they do with it (CJJ 4.2, SMTC 8.7)."""

from twin.kernel.carriage import post
from twin.kernel.driving import JOG_REACH_M
from twin.kernel.following import FORGOTTEN_M, take_leader
from twin.kernel.forces import resistance_mps2
from twin.kernel.jit import compiled
from twin.kernel.modem import CYCLE_S, STEADYING, is_up
from twin.kernel.odometry import ODOMETRY_BOUND, SPEED_BOUND_MPS, at_standstill
from twin.kernel.protection import take_limits
from twin.kernel.radio_state import NETWORKS, Health, Stream
from twin.kernel.safety_layer import REDUNDANT, STC, verdict
from twin.kernel.state import (
    NEVER,
    NONE,
    TICK_S,
    TICKS_PER_S,
    Brake,
    Pairing,
    Protection,
    Record,
    Wake,
)
from twin.kernel.world import World

WARNING_TICKS = 2 * TICKS_PER_S  # of silence; the brake comes after five seconds
REJECTING_TICKS = 10 * TICKS_PER_S
# The margin is thin below these, and sound again once above them by the hysteresis.
THIN_RSRP_DBM, THIN_SINR_DB, THIN_HYSTERESIS_DB = -105.0, -4.0, 2.0
THIN_AGE_S = 2 * CYCLE_S
STANDING, UNPLACED = 1, 2  # the bits of a report's `serial`
REACHES = 4


@compiled
def _write_for_follower(world: World, index: int, message: Record) -> None:
    """The follower has another path, so a leader gives its rear as an edge and a place on it."""
    train, own = world.onboard[index], world.maps[index]
    vehicle, steps = world.vehicles[world.bodies[index].vehicle], world.steps[own.first_step :]
    rear_m, step = message.first_m - message.second_m - vehicle.length_m, train.step
    while step > 0 and steps[step].start_m > rear_m:
        step -= 1
    while step < own.end_step - own.first_step - 1 and steps[step].end_m <= rear_m:
        step += 1
    message.leg = NONE if message.serial & UNPLACED else steps[step].edge
    message.first_m = rear_m - steps[step].start_m
    fastest_mps = train.measured_mps * (1.0 + ODOMETRY_BOUND) + SPEED_BOUND_MPS
    drag_mps2 = resistance_mps2(vehicle, vehicle.empty_kg, fastest_mps)
    message.second_m = vehicle.strongest_mps2 + drag_mps2
    message.third = -message.second_m if train.brake else train.wanted_mps2


@compiled
def _read_leader(world: World, index: int, message: Record) -> None:
    train, own = world.onboard[index], world.maps[index]
    for step in world.steps[own.first_step + max(train.step - 1, 0) : own.end_step]:
        if step.edge == message.leg:
            vehicle = world.vehicles[world.bodies[index].vehicle]
            cells = world.cells[own.first_cell : own.end_cell]
            take_leader(train, vehicle, cells, step.start_m + message.first_m, message)
            break


@compiled
def _send_state(world: World, stream: int, index: int, to: int, tick: int) -> None:
    train, message = world.onboard[index], world.draft[0]
    message.leg, message.speed_mps = train.leg, train.measured_mps
    message.first_m, message.second_m = train.front_m, train.uncertainty_m
    # Past its mark, it keeps the track behind it that it may jog back over.
    message.second_m += min(max(train.front_m - train.stop_m, 0.0), JOG_REACH_M)
    message.state = train.brake
    message.serial = STANDING * at_standstill(train) + UNPLACED * (train.lost or train.parted)
    message.ahead = message.behind = NONE
    message.pairing, message.third = train.pairing, 0.0
    if train.pairing and stream == Stream.PEER_STATE.value:
        _write_for_follower(world, index, message)
    post(world, stream, index, index, to, tick)


@compiled
def send_reports(world: World, index: int, tick: int) -> None:
    """To the STC; and to the train ahead, which the follower calls once the STC has named it."""
    train = world.onboard[index]
    _send_state(world, Stream.REPORT.value, index, index, tick)
    if train.unlinked:
        return
    if train.ahead != NONE and world.onboard[train.ahead].radio_on:
        _send_state(world, Stream.PEER_CALL.value, index, train.ahead, tick)
    called = train.behind != NONE and tick - train.called_tick <= WARNING_TICKS
    if called and world.onboard[train.behind].radio_on:
        _send_state(world, Stream.PEER_STATE.value, index, train.behind, tick)


@compiled
def send_authority(world: World, index: int, silent: bool, tick: int) -> None:
    """A train that cannot say where it is gets its orders, in an authority for no path."""
    tracked, message = world.tracked[index], world.draft[0]
    message.leg, message.speed_mps = NONE if silent else tracked.leg, 0.0
    message.first_m, message.second_m = tracked.end_m, tracked.danger_m
    message.state, message.serial = tracked.order, tracked.order_serial
    message.ahead, message.behind = tracked.ahead, tracked.behind
    message.pairing = tracked.pair_order * REACHES + tracked.reach
    message.third = tracked.leader_rear_m
    post(world, Stream.AUTHORITY.value, STC, index, index, tick)


@compiled
def _take_report(tracked: Record, report: Record) -> int:
    if report.leg != tracked.leg:
        return 0
    wake, standing = 0, report.serial & STANDING != 0
    if standing and not tracked.standing and tracked.locked_m > tracked.signal_m:
        wake |= Wake.REPORTED_STANDING.value
    tracked.heard_tick, tracked.brake, tracked.standing = report.sent_tick, report.state, standing
    tracked.pairing = report.pairing
    if not tracked.registered:
        wake |= Wake.REGISTERING.value
    if report.serial & UNPLACED:
        return wake
    tracked.placed_tick = report.sent_tick
    tracked.front_m, tracked.uncertainty_m = report.first_m, report.second_m
    tracked.rear_m = tracked.front_m - tracked.uncertainty_m - tracked.length_m
    if tracked.rear_m >= tracked.release_m:
        wake |= Wake.REAR_CLEAR.value
    if tracked.front_m >= tracked.trigger_m:
        wake |= Wake.FRONT_NEAR.value
    return wake


@compiled
def _forget_peer(world: World, index: int, stream: int) -> None:
    """Another train numbers its messages in its own way."""
    world.radios[index].accepted[stream] = 0
    for network in range(NETWORKS):
        world.modems[index, network].sequences[stream] = 0


@compiled
def _take_authority(world: World, index: int, authority: Record, tick: int) -> int:
    train, wake = world.onboard[index], 0
    train.in_session, train.heard_tick = True, authority.sent_tick
    if authority.serial != train.order_serial:
        train.order, train.order_serial = authority.state, authority.serial
        wake |= Wake.ORDER.value
    if authority.ahead != train.ahead:
        train.ahead, train.peer_tick = authority.ahead, authority.sent_tick - 10 * WARNING_TICKS
        train.leader_tick, train.leader_rest_m, train.peer_pairing = NEVER, -FORGOTTEN_M, 0
        _forget_peer(world, index, Stream.PEER_STATE.value)
    if authority.behind != train.behind:
        train.behind, train.caller_pairing = authority.behind, 0
        _forget_peer(world, index, Stream.PEER_CALL.value)
    train.pair_order = authority.pairing // REACHES
    if authority.leg == train.leg and not train.by_sight:
        if train.reach and train.pairing >= Pairing.MAY_PART.value:  # it expects a shorter one
            train.end_m, train.danger_m = authority.first_m, authority.second_m
        train.reach, train.reported_rear_m = authority.pairing % REACHES, authority.third
        take_limits(train, authority.first_m, authority.second_m, tick)
    authorised = authority.leg == train.leg or train.by_sight
    if authorised and train.brake == Brake.RADIO_SILENCE.value and at_standstill(train):
        wake |= Wake.CONTACT.value
    return wake


@compiled
def _deliver(world: World, index: int, message: Record, tick: int) -> int:
    train, radio, stream = world.onboard[index], world.radios[index], message.stream
    modem = world.modems[index, message.network]
    source = index if stream == Stream.REPORT.value else STC
    if stream >= Stream.PEER_CALL.value:
        source = train.behind if stream == Stream.PEER_CALL.value else train.ahead
        if train.unlinked or (message.source != source and message.source < STC):
            return 0  # from a train of this line that is not, or not yet, its neighbour
    found = verdict(message, source, radio, modem, tick)
    if found >= 0 and not world.control[0].disabled & Protection.SAFETY_LAYER.value:
        radio.rejected[found] += 1
        radio.rejected_tick = tick
        return 0
    if stream == Stream.AUTHORITY.value:
        modem.heard_tick = tick
    if found == REDUNDANT:
        return 0
    if stream == Stream.REPORT.value:
        return _take_report(world.tracked[index], message)
    if stream == Stream.AUTHORITY.value:
        if not train.in_session:
            world.modems[index, 1 - message.network].heard_tick = tick
        return _take_authority(world, index, message, tick)
    if stream == Stream.PEER_CALL.value:
        train.called_tick, train.caller_pairing = tick, message.pairing
    else:
        train.peer_tick, train.peer_mps = message.sent_tick, message.speed_mps
        train.peer_pairing = message.pairing
        if message.pairing:
            _read_leader(world, index, message)
    return 0


@compiled
def receive(world: World, index: int, tick: int) -> int:
    """Delivers what has arrived, for the train and from it. Returns what Python must hear of."""
    radio, mailbox = world.radios[index], world.mail[index]
    wake = count = 0
    while count < radio.mail and mailbox[count].due_s <= tick * TICK_S:
        wake |= _deliver(world, index, mailbox[count], tick)
        count += 1
    radio.mail -= count
    for slot in range(radio.mail if count else 0):
        mailbox[slot] = mailbox[slot + count]
    return wake


@compiled
def review_health(world: World, index: int, tick: int) -> int:
    """Notes what would warn of trouble before the train has to brake."""
    radio, health = world.radios[index], 0
    was_thin = radio.health & Health.THIN_MARGIN.value != 0
    margin_db, heard, ample = THIN_HYSTERESIS_DB * was_thin, False, False
    served = False
    for network in range(NETWORKS):
        modem = world.modems[index, network]
        served = served or is_up(modem, world.radio_cells)
        if tick - modem.heard_tick > WARNING_TICKS:
            health |= Health.A_SILENT.value << network
            continue
        heard = True
        ample = ample or (
            modem.steady_rsrp_dbm >= THIN_RSRP_DBM + margin_db
            and modem.steady_sinr_db >= THIN_SINR_DB + margin_db
        )
    radio.cycles += 1
    radio.served_cycles += served
    age_s = min(tick - world.onboard[index].heard_tick, WARNING_TICKS) * TICK_S
    radio.steady_age_s += STEADYING * (age_s - radio.steady_age_s)
    if heard and (not ample or radio.steady_age_s > THIN_AGE_S - was_thin * CYCLE_S / 2):
        health |= Health.THIN_MARGIN.value
    if tick - radio.rejected_tick <= REJECTING_TICKS:
        health |= Health.REJECTING.value
    changed, radio.health = health != radio.health, health
    return Wake.RADIO.value if changed else 0
