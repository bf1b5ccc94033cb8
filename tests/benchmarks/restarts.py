"""Kills Valkey, PostgreSQL and the web server in turn, under commands, uploads and jobs.

Nothing acknowledged may be lost or applied twice, jobs and a sandbox must go on, and each gap must
be logged.
"""

import json
import signal
import sys
import tempfile
import time
from pathlib import Path

from backend.failover.rig import Rig, until
from backend.failover.witness import Witness
from tests.support.uploads import Uploader, upload

PATIENCE_S, AWAY_S = 60, 2
JOBS = 3  # one runs, one is fetched ahead, and one lies in the broker
SERVERS = {"broker": "valkey-server", "database": "bin/postgres", "web": "backend.launch.web"}
FIRE = {"purpose": {"kind": "scenario", "test": "DB61-6.35"}}


def frame_number(rig, twin):
    return rig.read(f"/twins/{twin}/state")["seq"]


def start_job(rig, name):
    draft = upload(rig, name).body["id"]
    return rig.ask(f"/timetables/{draft}/rehearsals", b"").body["id"]


def restart(rig, witness, sandbox, cause):
    jobs = [start_job(rig, f"{cause}-{number}") for number in range(JOBS)]
    since = time.monotonic()
    rig.up.process.send_signal(signal.SIGSTOP)  # or Valkey may be back before the next frame
    try:
        rig.server(SERVERS[cause]).kill()
        time.sleep(AWAY_S)
        if cause == "broker":
            jobs.append(start_job(rig, "meanwhile"))
    finally:
        rig.up.process.send_signal(signal.SIGCONT)

    def jobs_done():
        return all(rig.read(f"/rehearsals/{job}")["state"] == "done" for job in jobs)

    def logged():
        events = rig.read("/twins/demo/events?kind=frames_resumed")
        return [each["params"]["gap_s"] for each in events if each["params"]["cause"] == cause]

    outcome = {
        "frames": witness.sees_frames(PATIENCE_S),
        "commands": witness.sees_commands_obeyed(),
    }
    gap_s, seq = witness.longest_gap_s(since), frame_number(rig, sandbox)
    outcome["sandbox"] = until(lambda: frame_number(rig, sandbox) > seq, PATIENCE_S)
    outcome["jobs"] = until(jobs_done, PATIENCE_S)
    outcome["logged gap"] = until(logged, PATIENCE_S)
    print(f"{cause}: no frame for {gap_s:.1f} s; {outcome}", flush=True)
    return all(outcome.values())


def main():
    with tempfile.TemporaryDirectory() as folder, Rig(Path(folder)) as rig, Witness(rig) as witness:
        sandbox = rig.ask("/twins/demo/sandboxes", json.dumps(FIRE).encode()).body["id"]
        frame_number(rig, sandbox)
        uploader = Uploader(rig)
        uploader.start()
        recovered = [restart(rig, witness, sandbox, cause) for cause in SERVERS]
        uploads, commands, back = uploader.miscounted(), witness.miscounted(), witness.steps_back()
    print(f"{len(witness.shown)} commands, {commands} lost or repeated; {back} steps back in time")
    print(f"{len(uploader.answers)} uploads, {uploads} lost or repeated")
    return not all(recovered) or uploads + commands + back > 0


if __name__ == "__main__":
    sys.exit(main())
