"""Seven days of the demo in the live worker, and its memory: `python -m tests.benchmarks.week`.

Each day has 20 minutes of the peak at 60 times real speed, with a hold and a fault; the rest is
jumped through. Jumps, too, are run in full, with their events, calls and checkpoints.
"""

import sys
import tempfile
from pathlib import Path

from tests.support.stack import Stack
from twin.timetable import DAY_S

DAYS, PEAK_S, DAY_ENDS_S = 7, 8 * 3600, DAY_S + 3 * 3600
MOST_GROWTH = 1.03  # from the end of the second day, by when the caches have filled


def live_a_day(stack, day):
    stack.jump(PEAK_S)
    stack.command("clock.resume")
    stack.command("platform.hold", platform="JH-U")
    stack.command("radio.outage", network="A", seconds=300)
    stack.state(lambda state: state["t"] > PEAK_S + 120)
    stack.command("platform.release", platform="JH-U")
    stack.state(lambda state: state["t"] > PEAK_S + 1200)
    stack.jump(DAY_ENDS_S - 600)
    stack.command("clock.resume")
    done = stack.state()["indicators"]
    stack.state(lambda state: state["day"] > day)
    return done["trips_completed"]


def main():
    with tempfile.TemporaryDirectory() as folder, Stack(Path(folder)) as stack:
        stack.command("clock.speed", speed=60)
        sizes_mb = []
        for day in range(DAYS):
            trips = live_a_day(stack, day)
            live = [one for one in stack.processes() if "--queues=live" in one.cmdline()]
            sizes_mb.append(max(worker.memory_info().rss for worker in live) / 1e6)
            print(f"Day {day + 1}: {trips} trips, {sizes_mb[-1]:.1f} MB", flush=True)
    sys.exit(sizes_mb[-1] > MOST_GROWTH * sizes_mb[1])


if __name__ == "__main__":
    main()
