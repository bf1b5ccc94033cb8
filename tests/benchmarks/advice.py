"""Blocks the demo in its peak for ten minutes, and applies the top-ranked advice.

`python -m tests.benchmarks.advice [SECTION ...] [--lasts MINUTES]`. The advice assumes ten minutes,
whatever `--lasts` is. It is judged on other seeds than its own, and well beyond its horizon.
"""

import argparse
import time
from statistics import fmean

from backend.launch.collector import collect_seldom
from tests.support.disruptions import carried_out, with_passengers
from tests.support.twins import demo, must
from twin.foresight.advice import advise
from twin.foresight.forecast import forecast
from twin.foresight.forks import fork
from twin.foresight.premises import Premises

BLOCKED_T, NOTICED_S, JUDGED_S = 7.75 * 3600, 10, 2.25 * 3600
ADVICE_SEED, OTHER_SEEDS = 7, (101, 102, 103)
SECTIONS = ["CY~BL-U1"]
EVERYWHERE = ["CY~BL-U1", "WJ~CY-D1", "LW~QS-U1", "SX~ZH-D1", "QS~JH-D1"]


def timed(work):
    wall_s, processor_s = time.perf_counter(), time.process_time()
    result = work()
    wall_s, processor_s = time.perf_counter() - wall_s, time.process_time() - processor_s
    return result, f"{wall_s:.1f} s ({processor_s:.1f} s of processor time)"


def words(option):
    parts = (f"{m.family} {'/'.join(m.trips)} at {'/'.join(m.stations)}" for m in option.measures)
    return " + ".join(parts) or "nothing"


def judge(peak, section, lasts_s):
    twin = fork(peak)
    must(twin, "section.block", section=section)
    twin.run_for(NOTICED_S)
    _, took = timed(lambda: forecast(fork(twin), Premises(twin), ADVICE_SEED))
    print(f"\n{section}: a forecast takes {took}")
    advice, took = timed(lambda: advise(fork(twin), Premises(twin), ADVICE_SEED))
    minutes = (advice.until_t - advice.t) / 60
    print(f"Advice takes {took}, for {advice.forks} forks of {minutes:.0f} min")
    for option in advice.options:
        delay_h = option.figures.passenger_delay_s / 3600
        print(f"  {delay_h:6.0f} h  {option.verdict:10}{words(option)}")
    means_h = []
    for name, acts in ("Doing nothing", ()), ("The top option", advice.options[0].acts):
        ends_t = BLOCKED_T + lasts_s
        runs = [carried_out(twin, acts, section, ends_t, seed, JUDGED_S) for seed in OTHER_SEEDS]
        hours = [run.passenger_delay_s / 3600 for run in runs]
        means_h.append(fmean(hours))
        print(
            f"{name}: passenger delay {means_h[-1]:.0f} h {[round(each) for each in hours]},",
            f"train delay {fmean(run.train_delay_s for run in runs) / 60:.0f} min,",
            f"{fmean(run.left_behind for run in runs):.0f} left behind,",
            f"{fmean(run.energy_kwh for run in runs):.0f} kWh,",
            f"{sum(len(run.refusals) for run in runs)} refusals,",
            f"{sum(run.safety_violations for run in runs)} violations",
        )
    print(f"Saved: {1 - means_h[1] / means_h[0]:.0%}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", default=SECTIONS, help="or `all`, for five places")
    parser.add_argument("--lasts", type=float, default=10.0, metavar="MINUTES")
    given = parser.parse_args()
    collect_seldom()  # as a worker does
    peak = with_passengers(*demo(), BLOCKED_T)
    for section in EVERYWHERE if given.sections == ["all"] else given.sections:
        judge(peak, section, 60 * given.lasts)


if __name__ == "__main__":
    main()
