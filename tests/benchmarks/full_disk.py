"""Fills a small volume under a running installation, to its last byte, and then makes room.

The volume is a tmpfs in a mount namespace of this script's own, so it vanishes with the script.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from backend.failover.rig import Rig, until
from backend.failover.witness import Witness
from tests.support.uploads import DRAFTS, upload

RESERVE_MB, PATIENCE_S, BRIMFUL_S = 30, 60, 15
STAGES = (("low", 3.5, 201), ("tight", 1.7, 201), ("full", 0.7, 507))  # with the reserves left


def leave_free(ballast, free_bytes):
    with suppress(OSError), ballast.open("ab", buffering=0) as file:
        while (surplus := shutil.disk_usage(ballast.parent).free - free_bytes) > 0:
            file.write(bytes(min(surplus, 2**20)))


def stage(rig, witness, level, status):
    shown = bool(until(lambda: witness.frame["disk"] == level, PATIENCE_S))
    answered, obeyed = upload(rig, level).status, witness.sees_commands_obeyed()
    print(f"{level}: shown {shown}, upload {answered}, commands obeyed {obeyed}", flush=True)
    return shown and obeyed and answered == status


def trial(folder):
    ballast, good = folder / "data/ballast", []
    with Rig(folder, BEAMTWIN_DISK_RESERVE_MB=str(RESERVE_MB)) as rig, Witness(rig) as witness:
        for level, reserves, status in STAGES:
            leave_free(ballast, int(reserves * RESERVE_MB * 10**6))
            good.append(stage(rig, witness, level, status))
        since = time.monotonic()
        leave_free(ballast, 0)
        time.sleep(BRIMFUL_S)
        ballast.unlink()
        good.append(until(lambda: stage(rig, witness, "ok", 201), PATIENCE_S))
        drafts = {each["name"] for each in rig.read(DRAFTS)}
        print(f"{BRIMFUL_S} s brimful: no frame for {witness.longest_gap_s(since):.1f} s")
        miscounted, back = witness.miscounted(), witness.steps_back()
        refused = [answer.status for answer in witness.lost]
    print(f"{len(witness.shown)} commands; refused: {refused}; {back} steps back in time")
    intact = drafts >= {"low", "tight", "ok"} and "full" not in drafts
    return all(good) and intact and not back and miscounted == refused.count(507)


def main():
    if len(sys.argv) > 1:
        data = Path(sys.argv[1], "data")
        data.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=400m", "tmpfs", data], check=True)
        return not trial(data.parent)
    unshare = ["unshare", "--mount"]
    if os.geteuid() or not shutil.which("unshare") or subprocess.call([*unshare, "true"]):
        return print("Skipped: it needs root on Linux, with the right to make a mount namespace.")
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.call([*unshare, sys.executable, "-m", __spec__.name, folder])


if __name__ == "__main__":
    sys.exit(main())
