"""Kills the primary worker 20 times and freezes it 5 times, under a stream of commands.

Frames must resume within 2 s, the twin's time never go back, and no command be lost.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from backend.failover import faults
from backend.failover.rig import Rig
from backend.failover.witness import Witness

LIMIT_S = 2.0
TRIALS = (
    ("by hand", faults.switch_by_hand, 2),
    ("frozen in a transaction", faults.freeze_in_transaction, 4),
    ("frozen", faults.freeze, 1),
    ("killed", faults.kill, 20),
)


def trial(rig, witness, fault):
    takeover = faults.take_over(rig, witness, faults.warm_pair(rig), fault)
    return takeover.gap_s if takeover.done and witness.sees_commands_obeyed() else float("inf")


def main():
    with tempfile.TemporaryDirectory() as folder, Rig(Path(folder)) as rig, Witness(rig) as witness:
        worst_s = 0.0
        for name, fault, count in TRIALS:
            gaps_s = [trial(rig, witness, fault) for _ in range(count)]
            worst_s = max(worst_s, *gaps_s)
            median_s = statistics.median(gaps_s)
            print(
                f"{count} {name}: gap {median_s:.2f} s in the median, {max(gaps_s):.2f} s at most"
            )
        miscounted, back = witness.miscounted(), witness.steps_back()
    print(f"{len(witness.shown)} commands, {miscounted} lost or repeated")
    print(f"{len(witness.sightings)} frames, {back} steps back in time")
    return worst_s > LIMIT_S or miscounted > 0 or back > 0


if __name__ == "__main__":
    sys.exit(main())
