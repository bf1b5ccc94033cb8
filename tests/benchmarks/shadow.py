"""How closely a shadow twin follows another twin's GTFS Realtime feed, and how well it forecasts.

    python -m tests.benchmarks.shadow [PERIOD_S ...]

The source is the demo in its morning peak, on another seed, upset by two holds and a brake. The
shadow joins during the first hold, when the line is already late. A tenth of the messages is lost,
another tenth comes after the next one, and all take a second.
"""

import random
import sys
import time
from collections import Counter, defaultdict

import numpy as np

from tests.support.shadows import MIDNIGHT, Follower, apart_m, by_vehicle, feed_of
from tests.support.twins import demo, must
from twin.demand import Demand
from twin.engine import Twin
from twin.events import Kind
from twin.formats.gtfs.globe import Globe
from twin.passengers.pattern import fitting
from twin.shadow.divergence import LASTING_S

PERIODS_S = 1, 5, 15, 30
JOINS_S, LASTS_S = 7 * 3600 + 30 * 60, 20 * 60
LOST = REORDERED = 0.1
WITHIN_M, WANTED = 50.0, 0.95
COMPARED_EVERY_S = 7  # shares no factor with the periods
FORECASTS_S = range(JOINS_S + 120, JOINS_S + LASTS_S, 240)
SOON_S, AHEAD_S = 5 * 60, 15 * 60
# Seconds after the shadow joins. The braked train is the fastest one.
UPSETS = {
    -200: ("platform.hold", "CY-U"),
    60: ("platform.release", "CY-U"),
    300: ("train.emergency_brake", None),
    480: ("train.release_brake", None),
    660: ("platform.hold", "SX-D"),
    900: ("platform.release", "SX-D"),
}


def demo_twin(seed):
    twin = Twin.start(*demo(), seed=seed)
    twin.boarding.set_demand(Demand(pattern=fitting(twin.line, twin.roster)))
    return twin


def arrivals(twin):
    """Those since the last call, as the actual and the planned time by trip and call."""
    found = (e for e in twin.take_events() if e.kind is Kind.ARRIVAL and e.params["trip"])
    return {(e.params["trip"], e.params["call"]): (e.t, e.params["planned_s"]) for e in found}


def record(periods_s):
    """The source's feeds and its true trains by second, and its arrivals."""
    source, feeds, truth, braked = demo_twin(seed=1), {}, {}, None
    for after_s in range(min(UPSETS), LASTS_S + 1):
        now_s = JOINS_S + after_s
        source.run_to(source.tick_at(now_s))
        if after_s in UPSETS:
            kind, platform = UPSETS[after_s]
            if not (platform or braked):
                braked = max(source.view().trains, key=lambda train: train.speed_mps).id
            must(source, kind, **{"platform": platform} if platform else {"train": braked})
        sent, compared = any(after_s % s == 0 for s in periods_s), after_s % COMPARED_EVERY_S == 1
        if after_s >= 0 and (sent or compared):
            view = source.view()
            if sent:
                feeds[now_s] = feed_of(source, view)
            if compared:
                truth[now_s] = [train for train in view.trains if train.mode != "SLEEP"]
    source.run_for(AHEAD_S)
    return feeds, truth, arrivals(source)


def deliveries(feeds, period_s):
    chance, due = random.Random(period_s), defaultdict(list)
    for sent_s in range(JOINS_S, JOINS_S + LASTS_S + 1, period_s):
        draw = chance.random() if sent_s > JOINS_S else 1.0
        if draw >= LOST:
            due[sent_s + 1 + period_s * (draw < LOST + REORDERED)].insert(0, feeds[sent_s])
    return due


def errors_m(globe, trains, shown):
    """A train that is not shown at all counts as far off."""
    return [apart_m(globe, t, shown[t.id]) if t.id in shown else np.inf for t in trains]


def forecast_errors_s(shadow, actual):
    """For each arrival to come: how far ahead, and the errors of forecast and timetable."""
    fork, now_s = Twin.restore(shadow.engine.line, shadow.engine.checkpoint()), shadow.engine.t
    fork.reseed(99)
    fork.run_for(AHEAD_S + 600)
    foreseen = arrivals(fork)
    return [
        (t - now_s, abs(foreseen[call][0] - t), abs(planned_s - t))
        for call, (t, planned_s) in actual.items()
        if now_s + 30 < t <= now_s + AHEAD_S and call in foreseen
    ]


def follow(dawn, period_s, feeds, truth, actual):
    shadow, due = Follower(Twin.restore(demo()[0], dawn)), deliveries(feeds, period_s)
    globe, apart, gaps, forecasts, spent_s = Globe(shadow.engine.line), [], [], [], 0.0
    for now_s in range(JOINS_S + 1, JOINS_S + LASTS_S + 1):
        began_s = time.process_time()
        if shadow.state.origin_s is not None:
            shadow.run_to(shadow.engine.tick_at(now_s))
        for feed in due[now_s]:
            assert not shadow.push(feed, MIDNIGHT + now_s)
        shadow.run_to(shadow.engine.tick_at(now_s))
        if now_s == JOINS_S + 1:
            joining_s = time.process_time() - began_s
        else:
            spent_s += time.process_time() - began_s
        if now_s in truth:
            shown = by_vehicle(shadow.view())
            apart += errors_m(globe, truth[now_s], shown)
            gaps += [abs(t.observed.gap_m) for t in shown.values() if t.observed.gap_m is not None]
        if now_s in FORECASTS_S:
            forecasts += forecast_errors_s(shadow, actual)
    raised = (e.params["code"] for e in shadow.engine.take_events() if e.kind is Kind.ALARM_RAISED)
    share = report(f"every {period_s} s", apart)
    print(f"    the model's trains: {np.percentile(gaps, 95):.0f} m from those shown (95%)")
    for ahead_s in SOON_S, AHEAD_S:
        rows = np.array([row for row in forecasts if row[0] <= ahead_s])
        (_, own_s, timetable_s), count = rows.mean(axis=0), len(rows)
        print(f"    {count} arrivals in {ahead_s // 60} min: forecast {own_s:.1f} s off ", end="")
        print(f"on average, timetable {timetable_s:.1f} s")
    print(f"    processor: {joining_s:.1f} s to join, then {spent_s / LASTS_S:.1%} of a core")
    print(f"    alarms: {dict(Counter(str(code) for code in raised if code in LASTING_S))}")
    assert not shadow.engine.view().indicators.safety_violations
    return share


def control(dawn, truth):
    twin = Twin.restore(demo()[0], dawn)
    globe, apart = Globe(twin.line), []
    for now_s, trains in truth.items():
        twin.run_to(twin.tick_at(now_s))
        apart += errors_m(globe, trains, {train.id: train for train in twin.view().trains})
    report("no reports", apart)


def report(name, apart_m):
    share = np.mean(np.array(apart_m) <= WITHIN_M)
    median_m, most_m = np.percentile(apart_m, [50, 95], method="higher")
    print(f"{name}: {share:.2%} of {len(apart_m)} positions within {WITHIN_M:.0f} m; ", end="")
    print(f"median {median_m:.1f} m, 95% within {most_m:.1f} m")
    return share


def main(periods_s):
    began = time.perf_counter(), time.process_time()
    feeds, truth, actual = record(periods_s)
    dawn = demo_twin(seed=2).checkpoint()
    control(dawn, truth)
    shares = [follow(dawn, period_s, feeds, truth, actual) for period_s in periods_s]
    wall_s, processor_s = time.perf_counter() - began[0], time.process_time() - began[1]
    print(f"{wall_s:.0f} s in all, and {processor_s:.0f} s of the processor")
    return min(shares) >= WANTED


if __name__ == "__main__":
    sys.exit(not main([int(text) for text in sys.argv[1:]] or PERIODS_S))
