"""The record arrays that the kernel works on, grouped by who may read them.

Truth is read by physics, the sensors and the safety monitor. A controller reads its own belief and
the map, never the truth.
"""

from typing import NamedTuple

from twin.kernel.records import FLAG, INT, REAL, ROUGH, SEED, Records, record
from twin.kernel.state import PIPELINE, SENSORS, SPEED_STEPS

# The track and the vehicles, which never change.

EDGE = record(
    length_m=REAL,
    onward=(INT, 2),  # the next edge, by the position of `facing`
    facing=INT,  # the switch whose toe this edge runs into
    leg_switch=(INT, 2),  # the switch whose leg this is, at the edge's start and at its end
    leg_position=(INT, 2),
    signal=INT,  # at its end
    section=INT,
    supply=INT,  # the section of the power supply
    platform_mark_m=REAL,  # far away without a platform
    platform_m=REAL,  # its length
    first_height=INT,
    heights_per_m=REAL,
    first_spot=INT,  # of `neighbours`
    first_balise=INT,  # its balises end with one at infinity
    first_zone=INT,
    end_zone=INT,
)
ZONE = record(from_m=REAL, to_m=REAL, limit_mps=REAL)
VEHICLE = record(
    length_m=REAL,
    empty_kg=REAL,
    rotating=REAL,
    top_mps=REAL,
    traction_n=(REAL, SPEED_STEPS),
    runaway_mps2=(
        REAL,
        SPEED_STEPS,
    ),  # the most it can accelerate on the level, from this speed up
    resistance_n=(REAL, 3),
    acceleration_mps2=REAL,
    service_mps2=REAL,
    emergency_mps2=REAL,
    strongest_mps2=REAL,  # the most that its brakes can give
    door_pitch_m=REAL,
    delay_ticks=INT,
    lag_s=REAL,
    cut_off_s=REAL,
    build_up_s=REAL,
    brake_noise=REAL,
    odometry_noise=REAL,
    traction_efficiency=REAL,
    regeneration=REAL,
    levitation_w_per_kg=REAL,
    auxiliary_w=REAL,
)

# The map: each train's path, and its profile in cells along it.

MAP = record(first_step=INT, end_step=INT, first_cell=INT, end_cell=INT)
STEP = record(edge=INT, section=INT, start_m=REAL, end_m=REAL)
CELL = record(
    emergency_work=REAL,  # the running sum of 2 x deceleration x distance, in (m/s)²
    service_work=REAL,
    uphill_work=REAL,  # the most that a rise can add to the braking of a leader whose rear is here
    limit_mps=ROUGH,  # the lowest under a train whose front is in the cell
    gravity_mps2=ROUGH,  # along the track, on that train
    downhill_mps2=ROUGH,  # the worst of gravity before an emergency brake takes hold
    permitted_mps=ROUGH,  # ATP brakes above this
    driven_mps=ROUGH,  # ATO stays below this
    acceleration_mps2=ROUGH,  # and below this
    far_downhill_mps2=ROUGH,  # the worst of this cell and the next `FAR_CELLS`
    far_rate_mps2=ROUGH,  # and their highest planned rate of braking
)

# Truth.

BODY = record(
    awake=FLAG,
    doors_open=FLAG,
    vehicle=INT,
    edge=INT,  # of the front
    along_m=REAL,
    tail_edge=INT,
    tail_along_m=REAL,
    speed_mps=REAL,
    acceleration_mps2=REAL,
    moved_m=REAL,  # in the last tick
    mass_kg=REAL,
    demands=(REAL, PIPELINE),
    effort_mps2=REAL,  # traction, or service brake when negative, as built up so far
    response_error=REAL,
    braking_s=REAL,  # since the emergency brake was applied
    odometer_error=REAL,
    next_balise=INT,
    balise_edge=INT,  # of the balise passed in the last tick
    balise_m=REAL,
    past_balise_m=REAL,
    distance_m=REAL,
    energy_j=REAL,  # drawn from the supply, on all days
    seed=SEED,
    sensor_errors=(REAL, SENSORS),  # of a failed speed sensor, as a share
    unread=FLAG,  # both balise readers have failed
    unheld=FLAG,  # the holding brake has failed
    thrust_mps2=REAL,  # that a faulty drive gives at a standstill
    power_lost=REAL,  # the share of its traction
    backwards=FLAG,  # its drive is set to move it tail first
    coupler_to=INT,  # the train whose coupler its own is about to meet
    met_mps=REAL,  # the speed at which they did
    carried=FLAG,  # it is coupled, and part of its mate's body
    mate=INT,  # the unit that it carries
    mate_ahead=FLAG,
    rear_unit_m=REAL,  # the length of the one behind
)
SECTION = record(
    disturbed=FLAG,  # its axle counter shows occupied, and counts nothing
    limit_mps=REAL,  # a temporary one
    limited_tick=INT,
    dead=FLAG,  # it has no traction power
)
OBSTACLE = record(fault=INT, segment=INT, offset_m=REAL, known=FLAG)
PASSING = record(  # what the trackside detectors have counted of one train, on its present path
    passed=INT,  # signals
    cleared=INT,  # the signals that have cleared for it
    watched=FLAG,  # the interlocking wants to hear of every signal passed
    rear_section=INT,  # the one that it was last counted wholly into
)
SWITCH = record(position=INT, settled_tick=INT, length_m=REAL)  # it bends until `settled_tick`
WATCH = record(
    found=INT,
    new=INT,
    passed=INT,
    acceleration_mps2=REAL,
    jerk_mps3=REAL,
    stop_edge=INT,
    stop_tick=INT,
    stop_error_m=REAL,
    stop_back_m=REAL,  # how far behind the mark the stop is meant to be
)

# Belief: what the train and the STC each know.

ONBOARD = record(
    radio_on=FLAG,
    in_session=FLAG,  # has had an authority since it woke
    leg=INT,  # numbers the paths of this train; a message about another one is void
    step=INT,
    front_m=REAL,
    uncertainty_m=REAL,
    since_balise_m=REAL,
    scale_correction=REAL,  # of the odometer, learnt between balises
    measured_mps=REAL,
    speed_mps=REAL,  # filtered
    slow_ticks=INT,
    mass_kg=REAL,  # as weighed
    end_m=REAL,  # of the authority
    danger_m=REAL,
    heard_tick=INT,  # when the newest authority was sent
    ahead=INT,  # the trains that the STC lets it talk to
    behind=INT,
    called_tick=INT,  # by the train behind
    peer_tick=INT,  # when the train ahead had the speed `peer_mps`
    peer_mps=REAL,
    unlinked=FLAG,  # it cannot talk to other trains
    pairing=INT,
    pair_order=INT,
    peer_pairing=INT,  # of the train ahead
    caller_pairing=INT,
    reach=INT,  # of its authority
    leader_tick=INT,  # of the leader's last message that could be placed on this path
    leader_rear_m=REAL,  # the rearmost that it was then
    leader_rest_m=REAL,  # the nearest that its rear can come to rest
    leader_mps2=REAL,  # what it meant to do
    leader_braking_mps2=REAL,
    reported_rear_m=REAL,  # of the leader, as the STC last knew it
    coupler_m=REAL,  # to the coupler ahead, as perceived
    order=INT,
    order_serial=INT,
    brake=INT,
    driving=FLAG,  # cleared to run to `stop_m`
    halted=FLAG,  # has finished braking, and holds
    stop_m=REAL,
    due_m=REAL,  # the next timing point
    due_tick=INT,
    level_mps=REAL,
    cruise_mps=REAL,
    peak_mps=REAL,
    coasting=FLAG,
    review_tick=INT,
    wanted_mps2=REAL,
    demand_mps2=REAL,
    demands=(REAL, PIPELINE),
    effort_mps2=REAL,
    response_error=REAL,  # learnt: how much stronger traction and brake are than demanded
    outvoted=INT,  # the speed sensors that are no longer used, as bits
    lost=FLAG,  # ATP does not trust its position
    balises_read=INT,  # since it was lost
    parted=FLAG,  # the integrity circuit is open
    mode_mps=REAL,  # the limit of the driving mode
    by_sight=FLAG,  # it runs on lineside signals, not on a radioed authority
    needs_radio=FLAG,
    by_hand=FLAG,  # a user sets `handle`
    handle=REAL,
    strict=FLAG,  # since a user had the handle: the overlap is no excuse for passing a signal
    aim_m=REAL,  # how far a driver, or a faulty ATO, misjudges the next stop
    holding=FLAG,  # it is meant to stand still
    crept_m=REAL,  # since then
    cut_back=FLAG,  # its authority has just become shorter
    withdrawn_tick=INT,  # when that last happened, or a new limit came
    stood=FLAG,  # under the present emergency brake
    power_lost=REAL,  # as the drive reports it
    jogging=FLAG,
    jog_m=REAL,  # where to
    sight_m=REAL,  # how far it detects obstacles
    obstacle=INT,  # the number of the last one that it met
    obstacle_m=REAL,  # how far off that was; not above zero if it was struck
)
TRACKED = record(
    registered=FLAG,
    standing=FLAG,
    leg=INT,
    step=INT,  # under the reported rear
    length_m=REAL,
    front_m=REAL,
    uncertainty_m=REAL,
    brake=INT,
    heard_tick=INT,
    placed_tick=INT,  # of its last report with a position that it vouches for
    rear_m=REAL,  # the rearmost that it can be
    end_m=REAL,  # of its last authority
    danger_m=REAL,
    nearest=INT,  # the first train in its way
    ahead=INT,
    behind=INT,
    leader=INT,
    follower=INT,
    pairing=INT,  # as reported
    pair_order=INT,
    granted=INT,  # the reach that it may have
    reach=INT,  # and that of its last authority
    leader_rear_m=REAL,
    carried=FLAG,
    signal_m=REAL,  # the first signal at danger, or the buffer stop
    locked_m=REAL,  # the end of what is locked and proved, overlap included
    release_m=REAL,
    trigger_m=REAL,
    order=INT,
    order_serial=INT,
    urgent=FLAG,  # a new order, which does not wait for the next cycle
)
CONTROL = record(disabled=INT, traced=INT, surveyed=FLAG, pieces=INT, extents=INT, obstacles=INT)

# Working space: lists of what lies on each segment, and the trace.

PIECE = record(train=INT, edge=INT, next=INT, from_m=REAL, to_m=REAL)
TRACE = record(
    tick=INT,
    train=INT,
    edge=INT,
    along_m=REAL,
    tail_edge=INT,
    tail_along_m=REAL,
    speed_mps=REAL,
)


class World(NamedTuple):
    edges: Records
    heights_m: Records
    balises_m: Records
    zones: Records
    vehicles: Records

    maps: Records
    steps: Records
    cells: Records

    bodies: Records
    switches: Records
    clearances: Records  # per signal, the trains it has cleared for; at danger when zero
    axles: Records  # per section, the trains counted in and not yet out
    sections: Records
    passings: Records
    replaced_ticks: Records  # per signal, when it was last put back in front of a train
    watches: Records
    obstacles: Records

    flows: Records  # per train, the account of its last tick
    feeders: Records  # per supply section
    train_accounts: Records  # of the service day
    supply_accounts: Records
    hour_accounts: Records

    onboard: Records
    tracked: Records
    control: Records  # one row
    wakes: Records
    woken: Records  # the trains that have any, ending with NONE

    points_m: Records  # east, north and height, beside `heights_m`
    neighbours: Records  # [spot, network, rank]
    shadows_db: Records  # [network, step]
    receptions: Records  # [point, network], worked out when they are first needed
    carriers: Records
    radio_cells: Records
    modems: Records  # [train, network]
    radios: Records
    mail: Records  # [train, slot]
    train_meters: Records  # [train, network]
    cell_meters: Records
    slice_meters: Records  # [network, slice]

    draft: Records  # the one message being written
    pieces: Records  # the monitor's
    first_piece: Records
    extents: Records  # the STC's
    first_extent: Records
    trace: Records


# The arrays that a checkpoint holds. The others follow from the line and the Python state.
MUTABLE = (
    *(
        "bodies",
        "switches",
        "clearances",
        "axles",
        "sections",
        "passings",
        "replaced_ticks",
        "watches",
    ),
    *("flows", "feeders", "train_accounts", "supply_accounts", "hour_accounts"),
    *("onboard", "tracked"),
    *("modems", "radios", "mail", "train_meters", "cell_meters", "slice_meters"),
)
