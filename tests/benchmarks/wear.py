"""Trend warnings: `week` runs a healthy week of the demo line, and `paces` wears switches out."""

import sys
import time
from collections import Counter

from tests.support.twins import demo
from tests.support.wear import busiest, in_service, wear_out
from twin.engine import Twin
from twin.journal import Due

PACES_H = 2, 6, 24, 72, 168
SEEDS = 1, 2, 3


def week():
    """Also times all that monitoring adds: its rounds, and its count of throws, doors and stops."""
    twin, spent_s = Twin.start(*demo(), seed=1), Counter()

    def timed(name, act):
        def timing(*arguments):
            began_s = time.thread_time()
            result = act(*arguments)
            spent_s[name] += time.thread_time() - began_s
            return result

        return timing

    twin._on_timer[Due.ROUND] = timed("rounds", twin._on_timer[Due.ROUND])
    twin.locks.throw = timed("throws", twin.locks.throw)
    twin.observer.on_stop = timed("stops", twin.observer.on_stop)
    for unit in twin.units:
        unit.on_closing = timed("doors", unit.on_closing)
    twin.run_for(1)
    began_s, warnings, readings, highest = time.thread_time(), 0, 0, 0.0
    for _ in range(7 * 24 * 6):
        twin.run_for(600)
        warnings += sum(event.params.get("code") == "asset_trend" for event in twin.take_events())
        readings += sum((r.values == r.values).sum() for _, r in twin.monitoring.take_rounds())
        highest = max(highest, *memoryview(twin.monitoring.trends.state.smoothed).cast("f"))
    total_s = time.thread_time() - began_s
    print(f"{warnings} warnings from {readings} readings; highest smoothed share {highest:.2f}")
    print(f"monitoring took {spent_s.total():.2f} s of {total_s:.1f} s: {dict(spent_s)}")


def paces():
    for hours in PACES_H:
        for seed in SEEDS:
            twin = in_service(seed, until_h=23)
            warning, lead_h = wear_out(twin, busiest(twin, "switch"), hours)
            foretold = (
                warning and f"{lead_h:.1f} h ahead, foretold {warning.params['hours_left']} h"
            )
            print(f"worn out in {hours} h, seed {seed}: {foretold or 'no warning'}", flush=True)


if __name__ == "__main__":
    {"week": week, "paces": paces}[sys.argv[1]]()
