"""Carries messages over both networks, damages them where a fault says so, and measures them."""

from twin.kernel.jit import compiled
from twin.kernel.modem import (
    CYCLE_S,
    LOST,
    capacity_mbps,
    count_packet,
    count_sample,
    is_up,
    keep_link,
    share_of_capacity,
    transit_s,
)
from twin.kernel.noise import uniform
from twin.kernel.prefetch import prefetch
from twin.kernel.propagation import fill_reception
from twin.kernel.radio_state import MAILBOX, NETWORKS, SLICES, SPOT_M, Defect, Slice
from twin.kernel.safety_layer import STC, check_code
from twin.kernel.state import NONE, TICK_S, TICKS_PER_S, Record, Records
from twin.kernel.world import World

PROBE_TICKS = 4 * TICKS_PER_S  # the other slices are each sampled with one packet this often
LATE_BY_S, OVERTAKEN_BY_S, ECHO_S = 2.5, 0.6, 0.05
FORGED_M = 1000.0  # what a damaged or foreign message adds to a position or an authority
_CONTROL = Slice.TRAIN_CONTROL.value


@compiled
def keep_links(world: World, index: int, tick: int) -> None:
    """Both modems of a train measure at its true position."""
    body, cells, now_s = world.bodies[index], world.radio_cells, tick * TICK_S
    edge = world.edges[body.edge]
    point = edge.first_height + int(body.along_m * edge.heights_per_m + 0.5)
    spot = edge.first_spot + int(body.along_m * (1 / SPOT_M) + 0.5)
    soon = point + int(body.speed_mps * CYCLE_S * edge.heights_per_m)
    for network in range(NETWORKS):
        prefetch(world.receptions[soon, network])
        prefetch(world.receptions[soon + 1, network])
        modem, carrier = world.modems[index, network], world.carriers[network]
        near, meter = world.neighbours[spot, network], world.train_meters[index, network]
        reception = world.receptions[point, network]
        if reception.spot != spot + 1:
            reception.spot, shadows_db = spot + 1, world.shadows_db[network]
            fill_reception(reception, carrier, cells, shadows_db, near, world.points_m[point])
        keep_link(modem, carrier, cells, near, reception, meter, world.cell_meters, now_s)
        if (tick + 2 * index) % PROBE_TICKS < 2 and world.onboard[index].in_session:
            _probe(world, index, network, near[0], now_s)


@compiled
def _probe(world: World, index: int, network: int, nearest: int, now_s: float) -> None:
    modem, carrier, cells = world.modems[index, network], world.carriers[network], world.radio_cells
    served = is_up(modem, cells) and modem.usable_s == now_s
    whole_mbps = capacity_mbps(modem, carrier)
    for kind in range(SLICES):
        meter = world.slice_meters[network, kind]
        rate_mbps = (
            whole_mbps * share_of_capacity(carrier, cells[modem.cell], kind) if served else 0.0
        )
        count_sample(meter, modem, served, rate_mbps)
        if kind != _CONTROL:
            count_packet(meter, transit_s(modem, carrier, cells, kind, now_s))
            continue
        count_sample(world.train_meters[index, network], modem, served, rate_mbps)
        cell = modem.cell if served else nearest
        if cell != NONE:
            count_sample(world.cell_meters[cell], modem, served, rate_mbps)


@compiled
def _hop_s(world: World, index: int, network: int, tick: int) -> float:
    """One measured passage of a train-control message over a train's link."""
    modem = world.modems[index, network]
    delay_s = transit_s(modem, world.carriers[network], world.radio_cells, _CONTROL, tick * TICK_S)
    if world.onboard[index].in_session:
        count_packet(world.train_meters[index, network], delay_s)
        count_packet(world.slice_meters[network, _CONTROL], delay_s)
        if modem.cell != NONE:
            count_packet(world.cell_meters[modem.cell], delay_s)
    return delay_s


@compiled
def _queue(radio: Record, mailbox: Records, message: Record, network: int, due_s: float) -> Record:
    """Puts a copy in the mailbox, which is in order of arrival, and returns that copy."""
    slot = min(radio.mail, MAILBOX - 1)  # a full mailbox loses its last message
    radio.mail = slot + 1
    while slot > 0 and mailbox[slot - 1].due_s > due_s:
        mailbox[slot] = mailbox[slot - 1]
        slot -= 1
    mailbox[slot] = message
    mailbox[slot].network, mailbox[slot].due_s = network, due_s
    return mailbox[slot]


@compiled
def _befalls(modem: Record, defect: int) -> bool:
    return modem.defects[defect] > 0.0 and uniform(modem) < modem.defects[defect]


@compiled
def _queue_damaged(
    modem: Record, radio: Record, mailbox: Records, message: Record, network: int, due_s: float
) -> None:
    if _befalls(modem, Defect.FOREIGN.value):
        forged = _queue(radio, mailbox, message, network, due_s - ECHO_S)
        forged.source = 2 * STC  # of another line, and sound in itself
        forged.first_m, forged.second_m = forged.first_m + FORGED_M, forged.second_m + FORGED_M
        forged.code = check_code(forged)
    if _befalls(modem, Defect.LOST.value):
        return
    if _befalls(modem, Defect.LATE.value):
        due_s += LATE_BY_S
    if message.sequence % 2 and _befalls(modem, Defect.REORDERED.value):
        due_s += OVERTAKEN_BY_S
    copy = _queue(radio, mailbox, message, network, due_s)
    if _befalls(modem, Defect.CORRUPTED.value):
        copy.first_m, copy.second_m = copy.first_m + FORGED_M, copy.second_m + FORGED_M
    if _befalls(modem, Defect.REPEATED.value):
        _queue(radio, mailbox, message, network, due_s + ECHO_S)


@compiled
def post(world: World, stream: int, source: int, index: int, to: int, tick: int) -> None:
    """Seals `world.draft` and sends it over the links of train `index`, and on to train `to`."""
    message, sender = world.draft[0], world.radios[index]
    sender.sent[stream] += 1
    message.stream, message.source = stream, source
    message.sequence, message.sent_tick = sender.sent[stream], tick
    message.code = check_code(message)
    for network in range(NETWORKS):
        delay_s = _hop_s(world, index, network, tick)
        if to != index and delay_s != LOST:
            onward_s = _hop_s(world, to, network, tick)
            delay_s = LOST if onward_s == LOST else delay_s + onward_s
        if delay_s == LOST:
            continue
        modem, due_s = world.modems[to, network], tick * TICK_S + delay_s
        if modem.defective:
            _queue_damaged(modem, world.radios[to], world.mail[to], message, network, due_s)
        else:
            _queue(world.radios[to], world.mail[to], message, network, due_s)
