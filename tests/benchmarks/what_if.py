"""How soon a what-if returns: `.venv/bin/python -m tests.benchmarks.what_if`.

On a real `beamtwin up`, running in the demo's morning peak, a section is blocked for ten minutes
in a what-if of one hour. The time runs from sending the request until the option's outcome and that
of no change have been read. Each request has a new moment, so nothing is reused, and the first is
the workers' first job; but when one moment is used again, only the option runs. The exit status
is 1 unless each takes under 3 s.
"""

import sys
import tempfile
import time
from pathlib import Path

from tests.support.stack import Stack, eventually

TARGET_S = 3.0
RUNS = 5
AS_INSTALLED = {"BEAMTWIN_FORECAST_S": "30"}  # test stacks make no forecasts
POLL_S = 0.1
BLOCKAGE = [
    {"after_s": after_s, "command": {"kind": kind, "section": "WJ~CY-U1"}}
    for after_s, kind in ((0, "section.block"), (600, "section.unblock"))
]


def processor_s(stack: Stack) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in stack.processes())


def wait_for_workers(stack: Stack) -> None:
    """`up` prints its link while the batch and the sandbox worker are still loading."""

    def settled() -> bool:
        before_s = processor_s(stack)
        time.sleep(1)
        return processor_s(stack) - before_s < 0.5

    eventually(settled)


def timed(stack: Stack, name: str, **body: object) -> float:
    before_s, began = processor_s(stack), time.perf_counter()
    job = stack.api("/twins/demo/comparisons", {"options": [{"steps": BLOCKAGE}], **body}).json()
    while job["state"] in ("queued", "running"):
        time.sleep(POLL_S)
        job = stack.api(f"/comparisons/{job['id']}").json()
    wall_s = time.perf_counter() - began
    calm, blocked = (option["outcome"] for option in job["options"][:2])
    assert blocked["until_t"] - blocked["from_t"] == 3600
    print(
        f"{name}: {wall_s:.2f} s, and {processor_s(stack) - before_s:.2f} s of processor time; "
        f"train delay {calm['train_delay_s']:.0f} s, or blocked {blocked['train_delay_s']:.0f} s"
    )
    return wall_s


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, Stack(Path(folder), **AS_INSTALLED) as stack:
        wait_for_workers(stack)
        then = {name: stack.state()[name] for name in ("run", "day", "t")}
        times_s = [timed(stack, f"Now, run {n + 1}") for n in range(RUNS)]
        times_s.append(timed(stack, "A past moment", moment=then))
        origin = stack.api("/twins/demo/origins", {}).json()["id"]
        times_s.append(timed(stack, "A copied moment", origin=origin))
        times_s += (timed(stack, "That moment again", origin=origin) for _ in range(3))
        timed(stack, "Three options (no target)", options=[{"steps": BLOCKAGE}] * 3)
        began = time.perf_counter()
        assert stack.api("/twins/demo/forks", {}).status == 201
        print(f"A running fork (no target): {time.perf_counter() - began:.2f} s")
    print(f"The slowest took {max(times_s):.2f} s; the target is {TARGET_S:g} s")
    return int(max(times_s) >= TARGET_S)


if __name__ == "__main__":
    sys.exit(main())
