"""Random commands and faults on random lines, for a number of simulated hours of disturbance."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

from tests.support.chaos import Chaos, Outcome, kinds

HOURS_PER_LINE = 2


def run(seed: int) -> Outcome:
    return Chaos(seed, minutes=60 * HOURS_PER_LINE).run()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=1000)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.hours // HOURS_PER_LINE)
    outcomes = []
    with ProcessPoolExecutor() as pool:
        for seed, outcome in zip(seeds, pool.map(run, seeds), strict=True):
            outcomes.append(outcome)
            if outcome.violations or outcome.stuck:
                print(f"seed {seed}: {outcome.violations}, stuck {outcome.stuck}", flush=True)
    figures = {
        "lines": len(outcomes),
        "hours of disturbance": HOURS_PER_LINE * len(outcomes),
        "hours with recovery": round(sum(o.hours for o in outcomes)),
        "commands": sum(o.commands for o in outcomes),
        "refused": sum(o.refused for o in outcomes),
        "kinds never accepted": sorted(set(kinds()).difference(*(o.accepted for o in outcomes))),
        "trains sent aside": sum(o.deadlocks for o in outcomes),
        "violations in RM or EUM": sum(o.drivers_violations for o in outcomes),
        "other violations": sum(len(o.violations) for o in outcomes),
        "trains stuck": sum(len(o.stuck) for o in outcomes),
    }
    for name, value in figures.items():
        print(f"{name}: {value}")
    return bool(figures["other violations"] or figures["trains stuck"])


if __name__ == "__main__":
    sys.exit(main())
