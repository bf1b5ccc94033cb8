"""10,000 runs in which a leader brakes or falls silent: `python -m tests.benchmarks.following`."""

from collections import Counter

import numpy as np

from tests.support.pairs import long_track
from tests.support.twins import demo
from twin.proving.following import braking_runs, gaps_at

TRACKS, RUNS_EACH = 100, 100


def main():
    print(gaps_at(demo()[0], 80))
    for allow_for_age in (True, False):
        runs = list(braking_runs(long_track(), 0, TRACKS, RUNS_EACH, allow_for_age))
        speeds_kmh = 3.6 * np.percentile([run.speed_mps for run in runs], (5, 50, 95))
        print(
            f"Allowing for message age: {allow_for_age}. {len(runs)} runs,",
            f"{sum(run.least_gap_m <= 0 for run in runs)} touch,",
            f"least gap {min(run.least_gap_m for run in runs):.1f} m,",
            f"{sum(run.braked_before for run in runs)} braked before their mishap,",
            f"speeds (5%, 50%, 95%) {speeds_kmh.round()} km/h,",
            dict(Counter(run.mishap for run in runs if run.least_gap_m <= 0)),
        )


if __name__ == "__main__":
    main()
