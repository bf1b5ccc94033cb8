"""The gaps between a live twin's frames while a long sweep and a rehearsal run.

    python -m tests.benchmarks.starving

Exits with 1 if a frame is more than half a second after the last, or the rehearsal is shut out.
"""

import json
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from websockets.sync.client import connect

from tests.support.stack import PATIENCE_S, Stack, eventually

FRAMES, LONGEST_GAP_S, LONGEST_REHEARSAL_S = 100, 0.5, 60


def worst_gap_s(stack, when):
    headers = {"Authorization": f"Bearer {stack.token('robot', 'admin')}"}
    with connect(f"ws://127.0.0.1:{stack.port}/ws/twins/demo", additional_headers=headers) as feed:
        messages = [json.loads(feed.recv(PATIENCE_S)) for _ in range(FRAMES)]
    made = [each["sent_at"] for each in messages if "sent_at" in each]
    gaps = sorted(later - earlier for earlier, later in pairwise(made))
    print(f"{when}: median gap {gaps[len(gaps) // 2]:.3f} s, longest {gaps[-1]:.3f} s", flush=True)
    return gaps[-1]


def main():
    with tempfile.TemporaryDirectory() as folder, Stack(Path(folder)) as stack:
        worst_gap_s(stack, "No jobs")
        [twin] = stack.api("/twins").json()
        wish = {"revision": twin["revision"], "design": {"seeds": list(range(1000)), "days": 20}}
        sweep = stack.api(f"/lines/{twin['line']}/sweeps", wish).json()["id"]
        eventually(lambda: stack.api(f"/sweeps/{sweep}").json()["state"] == "running")
        gaps_s = [worst_gap_s(stack, "1,000 pieces queued")]

        [draft] = stack.api(f"/lines/{twin['line']}/timetables").json()
        began = time.monotonic()
        job = stack.api(f"/timetables/{draft['id']}/rehearsals", {}).json()["id"]
        gaps_s.append(worst_gap_s(stack, "And a rehearsal"))
        eventually(lambda: stack.api(f"/rehearsals/{job}").json()["state"] == "done")
        took_s = time.monotonic() - began
        print(f"The rehearsal was done within {took_s:.0f} s")
    sys.exit(max(gaps_s) > LONGEST_GAP_S or took_s > LONGEST_REHEARSAL_S)


if __name__ == "__main__":
    main()
