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

RESERVE_MB, PATIENCE_S, BRIMFUL_S = 30, 60, 10
STAGES = (  # the level, the reserves left, the answer to an upload, and whether it is an alarm
    ("low", 3.5, 201, False),
    ("tight", 1.7, 201, True),
    ("full", 0.7, 507, True),
    ("ok", 6, 201, False),
)


def leave_free(ballast, free_bytes):
    with suppress(OSError), ballast.open("ab", buffering=0) as file:
        file.truncate(max(0, file.tell() + min(0, free_in(ballast) - free_bytes)))
        while (surplus := free_in(ballast) - free_bytes) > 0:
            file.write(bytes(min(surplus, 2**26)))


def free_in(ballast):
    return shutil.disk_usage(ballast.parent).free


def has_alarm(witness):
    return any(alarm["code"] == "disk_full" for alarm in witness.frame["alarms"])


def stage(rig, witness, ballast, level, reserves, status, alarming):
    leave_free(ballast, int(reserves * RESERVE_MB * 10**6))
    shown = bool(until(lambda: witness.frame["disk"] == level, PATIENCE_S))
    answered, obeyed = upload(rig, level).status, witness.sees_commands_obeyed()
    alarm = has_alarm(witness)
    print(f"{level}: {shown=}, {alarm=}, upload {answered}, commands {obeyed=}", flush=True)
    return shown and obeyed and (answered, alarm) == (status, alarming)


def brimful(rig, witness, ballast):
    """All at once. Then PostgreSQL is killed, and has no room to start in."""

    def names_the_disk():
        return "disk is full" in rig.ask("/twins/demo/state").body.get("detail", "")

    since = time.monotonic()
    leave_free(ballast, 0)
    alarm = bool(until(lambda: has_alarm(witness), PATIENCE_S))
    time.sleep(BRIMFUL_S)
    rig.server("bin/postgres").kill()
    named = bool(until(names_the_disk, PATIENCE_S))
    ballast.unlink()
    resumed = witness.sees_frames(PATIENCE_S) and not has_alarm(witness)
    gap_s = witness.longest_gap_s(since)
    print(f"brimful: {alarm=}, {named=} by the API, {resumed=} after {gap_s:.1f} s", flush=True)
    return alarm and named and resumed and upload(rig, "afterwards").status == 201


def trial(folder):
    ballast = folder / "data/ballast"
    with Rig(folder, BEAMTWIN_DISK_RESERVE_MB=str(RESERVE_MB)) as rig, Witness(rig) as witness:
        good = [stage(rig, witness, ballast, *each) for each in STAGES]
        good.append(brimful(rig, witness, ballast))
        drafts = {each["name"] for each in rig.read(DRAFTS)}
        miscounted, back = witness.miscounted(), witness.steps_back()
        refused = [answer.status for answer in witness.lost]
    print(f"{len(witness.shown)} commands; refused: {refused}; {back} steps back in time")
    intact = drafts >= {"low", "tight", "ok", "afterwards"} and "full" not in drafts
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
