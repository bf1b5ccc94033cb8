"""The records of the radio network, of the messages on it, and of what is measured about both."""

from enum import IntEnum

from twin.kernel.records import FLAG, INT, REAL, SEED, record

NETWORKS = 2
NEIGHBOURS = 6  # the nearest cells of a network, which a train can hear or be disturbed by
SPOT_M = 100.0  # the grid on which they are listed
SHADOW_STEP_M = 5.0
SHADOW_STEPS = 16384
MAILBOX = 48  # messages under way to or from one train; any more are lost
DELAY_BINS = 101  # 50 of 2 ms, 50 of 20 ms, and the rest
HANDOVER_BINS = 41  # 40 of 5 ms, and the rest


class Slice(IntEnum):
    TRAIN_CONTROL = 0
    TRAIN_STATUS = 1
    VIDEO = 2
    PASSENGER_INFORMATION = 3


class Stream(IntEnum):
    """Each kind of message has sequence numbers of its own."""

    REPORT = 0
    AUTHORITY = 1
    PEER_CALL = 2  # from a follower to the train ahead
    PEER_STATE = 3  # the answer


class Defect(IntEnum):
    """What can befall a message. The safety layer detects all but the last."""

    REPEATED = 0
    LATE = 1
    REORDERED = 2
    CORRUPTED = 3
    FOREIGN = 4
    LOST = 5


class Health(IntEnum):
    """Bits of `radio.health`."""

    A_SILENT = 1
    B_SILENT = 2
    THIN_MARGIN = 4
    REJECTING = 8


STREAMS, SLICES, DEFECTS = len(Stream), len(Slice), len(Defect)

CARRIER = record(
    frequency_db=REAL,  # 20 lg f, with f in GHz
    bandwidth_mhz=REAL,
    reserved_share=REAL,
    train_loss_db=REAL,
    noise_mw=REAL,
    reach_m=REAL,
    hysteresis_db=REAL,
    time_to_trigger_s=REAL,
    handover_s=REAL,
    failure_s=REAL,
    attach_s=REAL,
    isolated=FLAG,
)
RADIO_CELL = record(
    east_m=REAL,
    north_m=REAL,
    height_m=REAL,
    power_dbm=REAL,
    breakpoint_m=REAL,
    drop_m=REAL,  # the antenna's height above the train's
    first_shadow=INT,
    wired_s=REAL,  # to the STC
    on_air=FLAG,
    connected=FLAG,  # to the STC
    load=REAL,  # what the public asks for, as a share of the carrier
    jamming_mw=REAL,
)
RECEPTION = record(  # of the nearest cells at one point, whether or not they are on air
    spot=INT,  # one more than the row of `neighbours` that it is of; 0 until a train has come by
    rsrp_dbm=("<f4", NEIGHBOURS),
    power_mw=("<f4", NEIGHBOURS),
)
MODEM = record(  # one per train and network
    broken=FLAG,
    cell=INT,  # serving
    rsrp_dbm=REAL,
    sinr_db=REAL,
    block_error=REAL,  # of one transmission
    steady_rsrp_dbm=REAL,
    steady_sinr_db=REAL,
    better=INT,  # a cell that has been stronger by the hysteresis since `better_s`
    better_s=REAL,
    usable_s=REAL,  # when the link last was
    ready_s=REAL,  # the end of a handover or of attaching
    attaching=FLAG,
    heard_tick=INT,  # the last authority over this network
    sequences=(INT, STREAMS),  # the last received over it
    defects=(REAL, DEFECTS),  # the share of messages that each befalls
    defective=FLAG,
    seed=SEED,
)
RADIO = record(  # one per train
    health=INT,
    mail=INT,  # messages in its mailbox
    sent=(INT, STREAMS),
    accepted=(INT, STREAMS),  # sequence numbers
    rejected=(INT, DEFECTS),
    rejected_tick=INT,
    cycles=INT,  # of today, in session
    served_cycles=INT,  # those with a working link
    steady_age_s=REAL,  # of the authority that the train holds
)
MESSAGE = record(
    due_s=REAL,
    network=INT,
    stream=INT,
    source=INT,
    sequence=INT,
    sent_tick=INT,
    code=INT,
    leg=INT,
    first_m=REAL,  # the front; in an authority, its end
    second_m=REAL,  # the uncertainty; in an authority, the danger point
    speed_mps=REAL,
    state=INT,  # the brake; in an authority, the order
    serial=INT,  # whether it stands, and is placed; in an authority, the order's number
    ahead=INT,  # in an authority: the trains that it may talk to
    behind=INT,
    pairing=INT,  # the handshake; in an authority, the order and the reach
    third=REAL,  # in an authority, the leader's rear; from a leader, the acceleration it wants
)
METER = record(  # one per train and network, per cell, and per slice and network; counts of today
    samples=INT,
    served=INT,  # the samples with a working link
    rsrp_dbm=REAL,  # summed over those
    sinr_db=REAL,
    throughput_mbps=REAL,
    sent=INT,
    lost=INT,
    delay_s=REAL,  # summed over the rest
    handovers=INT,
    failures=INT,
    delays=("<i4", DELAY_BINS),
    interruptions=("<i4", HANDOVER_BINS),
)
