"""Proposals on the demo line, judged in the engine on seeds that they did not use.

    python -m tests.benchmarks.proposals [GOAL...]

The surge is proposed with seed 0, and then both timetables run on seeds 1 and 2. The other goals
are drafted on the plan, which takes no seed, and run on seed 1.
"""

import sys
import time

from msgspec.structs import replace

from twin.demand import Demand
from twin.formats.connections import parse_connections
from twin.formats.demand import read_demand
from twin.formats.fixtures import DEMO_CONNECTIONS, DEMO_LINE, DEMO_SURGE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.proposal_words import figures_text
from twin.formats.timetable import read_timetable
from twin.kernel.compile import warm_up
from twin.passengers.pattern import fitting
from twin.plan.conflicts import Checker
from twin.plan.roster import make_roster
from twin.proposals.goals import Connect, Peaks, Surge, Tide
from twin.proposals.proposing import Study, propose, verdict_on

H = 3600


def coupled(timetable):
    return {(trip.id, trip.calls, trip.coupling) for trip in timetable.trips if trip.coupling}


def main(wanted):
    warm_up()
    line = read_line(DEMO_LINE)
    timetable, checker = read_timetable(DEMO_TIMETABLE, line), Checker(line)
    usual = fitting(line, make_roster(checker.fleet, timetable))
    connections = parse_connections(DEMO_CONNECTIONS.read_bytes(), line).connections
    tidal = replace(usual, passengers=1.3 * usual.passengers, tide=0.7)
    cases = {
        Surge(): Demand(read_demand(DEMO_SURGE, line).flows, usual),
        Tide(): Demand(pattern=tidal),
        Peaks(): Demand(pattern=replace(usual, peaks=(9 * H, 16 * H))),
        Connect(connections=tuple(connections)): Demand(pattern=usual),
    }
    for goal, demand in cases.items():
        if wanted and goal.kind not in wanted:
            continue
        study, seeds = Study(line, timetable, demand, goal), (1,)
        wall_s, processor_s = time.perf_counter(), time.process_time()
        if isinstance(goal, Surge):
            report, draft = propose(line, timetable, demand, goal, seed=0)
            reasons, seeds, work = report.reasons, (1, 2), "proposed"
        else:
            (draft, reasons), work = study.draft(), "drafted"
        wall_s, processor_s = time.perf_counter() - wall_s, time.process_time() - processor_s
        print(f"\n{goal.kind}: {work} in {wall_s:.1f} s, {processor_s:.1f} s of processor")
        print(*(f"- {reason.en}" for reason in reasons), sep="\n")
        assert draft and not checker.check(draft).conflicts
        assert coupled(draft) == coupled(timetable)
        for seed in seeds:
            before, after = (study.trial(each, seed) for each in (timetable, draft))
            verdict = verdict_on(goal, before, after)
            print(f"Seed {seed}: {verdict}", figures_text(before, after), sep="\n")
            assert verdict == "gain" or not isinstance(goal, Surge)


if __name__ == "__main__":
    main(sys.argv[1:])
