"""A train's link on one network: handover, failure and attaching, and what a packet meets on it."""

from math import exp, log2, nan

from twin.kernel.jit import compiled, entry
from twin.kernel.noise import exponential, uniform
from twin.kernel.propagation import DB, NO_SIGNAL_DBM, fill_reception, listen
from twin.kernel.radio_state import DELAY_BINS, HANDOVER_BINS, Slice
from twin.kernel.state import NONE, Record, Records

CYCLE_TICKS = 2  # of measurements and of messages; WP 3.4.4 allows up to 1 s
CYCLE_S = 0.4
LEAST_RSRP_DBM, LEAST_SINR_DB = -120.0, -10.0  # below either, a link is unusable
ATTACH_MARGIN_DB = 2.0
STEADYING = CYCLE_S / 4.0  # alarms look at the last few seconds

# Half of all transmissions fail at this SINR, and fewer by a factor of e for each step above.
HALF_LOST_DB, ERROR_STEP_DB, LEAST_BLOCK_ERROR = -6.0, 1.5, 0.02
TRANSMISSIONS = 4
ACCESS_S, RETRANSMISSION_S = 0.004, 0.008
QUEUE_S, BUFFER_S = 0.003, 0.6  # the mean wait on an empty carrier, and the longest on a full one
RANDOM_ACCESS_S, HANDOVER_SPREAD_S = 0.02, 0.012
SHANNON_SHARE = 0.4  # of the theoretical rate that a carrier really gives in one direction
RAILWAY_SHARE = 0.01  # of the carrier that each pair of slices asks for
LOST = -1.0
SURVEY_PACKETS = 400


@compiled
def usable(rsrp_dbm: float, sinr_db: float, margin_db: float) -> bool:
    return rsrp_dbm >= LEAST_RSRP_DBM + margin_db and sinr_db >= LEAST_SINR_DB + margin_db


@compiled
def _block_error(sinr_db: float) -> float:
    if sinr_db > HALF_LOST_DB + 4 * ERROR_STEP_DB:
        return LEAST_BLOCK_ERROR
    return max(1.0 / (1.0 + exp((sinr_db - HALF_LOST_DB) / ERROR_STEP_DB)), LEAST_BLOCK_ERROR)


@compiled
def _interruption_s(modem: Record, carrier: Record, target: Record, sinr_db: float) -> float:
    """Random access to the new cell takes more tries when its signal is poor."""
    spread_s = HANDOVER_SPREAD_S * (1.0 if carrier.isolated else 1.0 + 2.0 * target.load)
    interruption_s = carrier.handover_s + spread_s * exponential(uniform(modem))
    for _ in range(2 * TRANSMISSIONS):
        if uniform(modem) >= _block_error(sinr_db):
            break
        interruption_s += RANDOM_ACCESS_S
    return interruption_s


@compiled
def _count_handover(meter: Record, interruption_s: float) -> None:
    meter.handovers += 1
    meter.interruptions[min(int(interruption_s / 0.005), HANDOVER_BINS - 1)] += 1


@compiled
def keep_link(
    modem: Record,
    carrier: Record,
    cells: Records,
    near: Records,
    reception: Record,
    meter: Record,
    cell_meters: Records,
    now_s: float,
) -> None:
    """One measurement, and what the modem does about it."""
    best, best_dbm, rsrp_dbm, sinr_db = listen(carrier, cells, near, reception, modem.cell)
    if modem.broken:
        modem.cell = NONE
    elif modem.cell == NONE:
        if usable(rsrp_dbm, sinr_db, ATTACH_MARGIN_DB):
            modem.cell, modem.better, modem.usable_s = best, NONE, now_s
            modem.attaching, modem.ready_s = True, now_s + carrier.attach_s
            modem.steady_rsrp_dbm, modem.steady_sinr_db = rsrp_dbm, sinr_db
    else:
        if usable(rsrp_dbm, sinr_db, 0.0):
            modem.usable_s = now_s
        if best_dbm <= rsrp_dbm + carrier.hysteresis_db:
            modem.better = NONE
        elif modem.better != best:
            modem.better, modem.better_s = best, now_s
        if now_s - modem.usable_s >= carrier.failure_s:
            meter.failures += 1
            cell_meters[modem.cell].failures += 1
            modem.cell = NONE
        elif (
            modem.better != NONE
            and now_s - modem.better_s >= carrier.time_to_trigger_s
            and modem.usable_s == now_s  # the order to hand over comes from the old cell
        ):
            _, _, rsrp_dbm, sinr_db = listen(carrier, cells, near, reception, best)
            interruption_s = _interruption_s(modem, carrier, cells[best], sinr_db)
            _count_handover(meter, interruption_s)
            _count_handover(cell_meters[best], interruption_s)
            modem.cell, modem.better = best, NONE
            modem.ready_s = now_s - CYCLE_S * uniform(modem) + interruption_s
    modem.attaching = modem.attaching and now_s < modem.ready_s
    modem.rsrp_dbm, modem.sinr_db, modem.block_error = rsrp_dbm, sinr_db, _block_error(sinr_db)
    if modem.cell != NONE and modem.usable_s == now_s:
        modem.steady_rsrp_dbm += STEADYING * (rsrp_dbm - modem.steady_rsrp_dbm)
        modem.steady_sinr_db += STEADYING * (sinr_db - modem.steady_sinr_db)


@compiled
def is_up(modem: Record, cells: Records) -> bool:
    """Whether packets can pass between the train and the control centre."""
    return modem.cell != NONE and not modem.attaching and cells[modem.cell].connected


@compiled
def _pressure(carrier: Record, cell: Record, kind: int) -> float:
    """The demand on the part of the carrier that a slice uses, as a share of that part."""
    if not carrier.isolated:
        return cell.load + 2 * RAILWAY_SHARE
    if kind <= Slice.TRAIN_STATUS.value:
        return RAILWAY_SHARE / carrier.reserved_share
    return (cell.load + RAILWAY_SHARE) / (1.0 - carrier.reserved_share)


@compiled
def capacity_mbps(modem: Record, carrier: Record) -> float:
    """Of the whole carrier, on this link."""
    return SHANNON_SHARE * carrier.bandwidth_mhz * log2(1.0 + exp(modem.sinr_db / DB))


@compiled
def share_of_capacity(carrier: Record, cell: Record, kind: int) -> float:
    """What the slice could carry: the spare part of its carrier, or a fair part of a full one."""
    part = 1.0
    if carrier.isolated:
        reserved = kind <= Slice.TRAIN_STATUS.value
        part = carrier.reserved_share if reserved else 1.0 - carrier.reserved_share
    pressure = _pressure(carrier, cell, kind)
    return part * max(1.0 - pressure, RAILWAY_SHARE / pressure)


@compiled
def transit_s(modem: Record, carrier: Record, cells: Records, kind: int, now_s: float) -> float:
    """How long one packet takes between the train and the control centre, or LOST."""
    if not is_up(modem, cells):
        return LOST
    cell = cells[modem.cell]
    delay_s = max(modem.ready_s - now_s, 0.0) + ACCESS_S + cell.wired_s
    chance, tries = uniform(modem), 1
    while chance < modem.block_error:
        if tries == TRANSMISSIONS:
            return LOST
        chance, tries, delay_s = uniform(modem), tries + 1, delay_s + RETRANSMISSION_S
    chance = (chance - modem.block_error) / (1.0 - modem.block_error)  # uniform again
    pressure = _pressure(carrier, cell, kind)
    if pressure < 1.0:
        return delay_s + min(QUEUE_S / (1.0 - pressure) * exponential(chance), BUFFER_S)
    # An overloaded carrier drops its excess, and what it keeps waits in a full buffer.
    return (
        LOST if chance * pressure >= 1.0 else delay_s + BUFFER_S * (0.5 + 0.5 * chance * pressure)
    )


@compiled
def count_packet(meter: Record, delay_s: float) -> None:
    meter.sent += 1
    if delay_s == LOST:
        meter.lost += 1
        return
    meter.delay_s += delay_s
    index = int(delay_s * 500) if delay_s < 0.1 else 45 + int(delay_s * 50)
    meter.delays[min(index, DELAY_BINS - 1)] += 1


@compiled
def count_sample(meter: Record, modem: Record, served: bool, throughput: float) -> None:
    meter.samples += 1
    if served:
        meter.served += 1
        meter.rsrp_dbm += modem.rsrp_dbm
        meter.sinr_db += modem.sinr_db
        meter.throughput_mbps += throughput


@entry
def survey_links(
    modems: Records,
    carriers: Records,
    cells: Records,
    peak_loads: Records,
    shadows_db: Records,
    near: Records,
    points: Records,
    serving: Records,
    loads: Records,
    receptions: Records,
    found: Records,
) -> None:
    """Fills each row of `found` with the RSRP, SINR and mean train-control delay on a given cell.

    `loads` are shares of the peak. A row is NaN out of reach, as is the delay of an unusable link.
    """
    modem, carrier, reception = modems[0], carriers[0], receptions[0]
    for i in range(len(points)):
        for cell in near[i]:
            if cell != NONE:
                cells[cell].load = peak_loads[cell] * loads[i]
        fill_reception(reception, carrier, cells, shadows_db, near[i], points[i])
        _, _, rsrp_dbm, sinr_db = listen(carrier, cells, near[i], reception, serving[i])
        modem.cell, modem.block_error, modem.seed = serving[i], _block_error(sinr_db), 0
        total_s, arrived = 0.0, 0
        for _ in range(SURVEY_PACKETS if usable(rsrp_dbm, sinr_db, 0.0) else 0):
            delay_s = transit_s(modem, carrier, cells, Slice.TRAIN_CONTROL.value, 0.0)
            if delay_s != LOST:
                total_s, arrived = total_s + delay_s, arrived + 1
        heard = rsrp_dbm != NO_SIGNAL_DBM
        found[i, 0], found[i, 1] = rsrp_dbm if heard else nan, sinr_db if heard else nan
        found[i, 2] = total_s / arrived if arrived else nan
