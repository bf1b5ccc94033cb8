"""How strongly each cell is heard at a point of the track, and against what interference."""

from math import exp, log, log10, sqrt

from twin.kernel.jit import compiled, entry
from twin.kernel.radio_state import NEIGHBOURS, SHADOW_STEP_M, SHADOW_STEPS
from twin.kernel.state import NONE, Record, Records

DB = 10 / log(10)  # decibels per natural logarithm of a power
NO_SIGNAL_DBM = -200.0
LEAST_DISTANCE_M = 10.0  # where the formula begins
IDLE_ACTIVITY = 0.1  # the share of its power that a cell with no load sends
COORDINATION = 0.5  # neighbours schedule around each other, which halves their interference


@compiled
def path_loss_db(
    distance_m: float, frequency_db: float, breakpoint_m: float, drop_m: float
) -> float:
    """3GPP TR 38.901, urban macro in line of sight. `frequency_db` is 20 lg f, with f in GHz."""
    decades = log(max(distance_m, LEAST_DISTANCE_M)) * (DB / 10)
    if distance_m <= breakpoint_m:
        return 28.0 + 22.0 * decades + frequency_db
    return 28.0 + 40.0 * decades + frequency_db - 9.0 * log10(breakpoint_m**2 + drop_m**2)


@compiled
def received_dbm(carrier: Record, cell: Record, shadows_db: Records, point: Records) -> float:
    """Shadowing belongs to the place, so every train and the planning report meet the same."""
    east_m, north_m, up_m = (
        point[0] - cell.east_m,
        point[1] - cell.north_m,
        point[2] - cell.height_m,
    )
    distance_m = sqrt(east_m * east_m + north_m * north_m + up_m * up_m)
    if distance_m > carrier.reach_m:
        return NO_SIGNAL_DBM
    loss_db = path_loss_db(distance_m, carrier.frequency_db, cell.breakpoint_m, cell.drop_m)
    along = int(distance_m * (1 / SHADOW_STEP_M)) * (1 if east_m + north_m > 0 else -1)
    shadow_db = shadows_db[(cell.first_shadow + along) & (SHADOW_STEPS - 1)]
    return cell.power_dbm - loss_db - carrier.train_loss_db + shadow_db


@compiled
def fill_reception(
    reception: Record,
    carrier: Record,
    cells: Records,
    shadows_db: Records,
    near: Records,
    point: Records,
) -> None:
    for i in range(NEIGHBOURS):
        if near[i] != NONE:
            rsrp_dbm = received_dbm(carrier, cells[near[i]], shadows_db, point)
            reception.rsrp_dbm[i], reception.power_mw[i] = rsrp_dbm, exp(rsrp_dbm / DB)


@compiled
def listen(
    carrier: Record, cells: Records, near: Records, reception: Record, serving: int
) -> tuple[int, float, float, float]:
    """The strongest cell and its RSRP; then the RSRP and SINR of `serving`, or else of that one."""
    best, best_dbm, best_mw = NONE, NO_SIGNAL_DBM, 0.0
    own_dbm, own_mw = NO_SIGNAL_DBM, 0.0
    # A source of interference disturbs the track that is nearest to its cell.
    disturbance_mw = carrier.noise_mw + (cells[near[0]].jamming_mw if near[0] != NONE else 0.0)
    for i in range(NEIGHBOURS):
        if near[i] == NONE:
            break
        cell = cells[near[i]]
        if not cell.on_air:
            continue
        rsrp_dbm = reception.rsrp_dbm[i]
        sending_mw = reception.power_mw[i] * COORDINATION * min(IDLE_ACTIVITY + cell.load, 1.0)
        disturbance_mw += sending_mw
        if rsrp_dbm > best_dbm:
            best, best_dbm, best_mw = near[i], rsrp_dbm, sending_mw
        if near[i] == serving:
            own_dbm, own_mw = rsrp_dbm, sending_mw
    if serving == NONE:
        own_dbm, own_mw = best_dbm, best_mw
    return best, best_dbm, own_dbm, own_dbm - DB * log(disturbance_mw - own_mw)


@entry
def survey_signal(
    carriers: Records,
    cells: Records,
    shadows_db: Records,
    near: Records,
    points: Records,
    receptions: Records,
    found: Records,
) -> None:
    """Fills each row of `found` with the strongest cell at a point, its RSRP and its SINR."""
    carrier, reception = carriers[0], receptions[0]  # as working space
    for i in range(len(points)):
        fill_reception(reception, carrier, cells, shadows_db, near[i], points[i])
        best, _, rsrp_dbm, sinr_db = listen(carrier, cells, near[i], reception, NONE)
        found[i, 0], found[i, 1], found[i, 2] = best, rsrp_dbm, sinr_db
