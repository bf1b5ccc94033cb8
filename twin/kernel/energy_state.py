"""The records of the energy accounts. They are truth, and no controller reads them."""

from twin.kernel.records import REAL, record

HOURS = 72  # in the ring of hourly accounts; longer than any service day

# What is used is `traction_j + levitation_j + auxiliary_j`. It is covered by `own_j`, `taken_j`,
# `battery_j` and `drawn_j`. What is regenerated becomes `own_j` or `given_j`, or else is burnt.
ACCOUNT = record(
    distance_m=REAL,
    traction_j=REAL,
    levitation_j=REAL,
    auxiliary_j=REAL,
    regenerated_j=REAL,
    own_j=REAL,  # regenerated, and used on the same train
    given_j=REAL,  # regenerated, and used by other trains
    taken_j=REAL,  # from other trains
    battery_j=REAL,  # where the supply is off
    drawn_j=REAL,  # from the supply
)
FEEDER = record(  # of one supply section
    wanted_j=REAL,  # in this tick, by the trains that use more than they regenerate
    offered_j=REAL,  # by the others
    peak_j=REAL,  # the most drawn in one tick of this day
)
