"""A demand beside the places that a timetable offers, for charts."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from twin.demand import Demand
from twin.line.model import Line
from twin.plan.trips import Run
from twin.proposals.rounds import Timed
from twin.proposals.sections import BOUNDS_S, MINUTES, Numbers, Sections, Traffic

PERIOD_MIN = 15
LONGEST_GAP_S = 1800.0  # a train's places serve those who came at most this long before it


class SectionLoad(Struct):
    """From `station` to the next: those who want to travel there, and the places, per hour."""

    station: str
    to_station: str
    people: list[int]
    places: list[int]


class DemandOverview(Struct):
    """Lists by time begin at `start_s`, with one number for each `period_s`.

    `entering` are per hour. `journeys` are by origin and destination, in the order of `stations`.
    """

    start_s: int
    period_s: int
    entering: list[int]
    sections: list[SectionLoad]
    stations: list[str]
    journeys: list[list[int]]


def overview(
    line: Line, runs: Sequence[Run], demand: Demand, from_s: int, until_s: int
) -> DemandOverview:
    """Only the `journeys` are limited to the time from `from_s` to `until_s`."""
    trips = [Timed.of(run) for run in runs]
    sections = Sections(line, demand, trips)
    offered = {section: _offer(rows) for section, rows in Traffic(sections, trips).rows.items()}
    entering = sum(sections.journeys.values(), np.zeros(MINUTES))
    busy = np.flatnonzero(_hourly(sum(offered.values(), entering)))
    shown = slice(busy[0], busy[-1] + 1) if len(busy) else slice(0, 0)
    loads = [
        SectionLoad(*section, _hourly(flow)[shown], _hourly(offered[section])[shown])
        for section, flow in sections.flow.items()
    ]
    ids = sections.network.ids
    counts = {
        pair: round(people[from_s // 60 : until_s // 60].sum())
        for pair, people in sections.journeys.items()
    }
    journeys = [[counts.get((origin, to), 0) for to in ids] for origin in ids]
    period_s = 60 * PERIOD_MIN
    start_s = int(shown.start) * period_s
    return DemandOverview(start_s, period_s, _hourly(entering)[shown], loads, ids, journeys)


def _offer(rows: Numbers) -> Numbers:
    """By the minute. Each train's places are spread over the gap before it."""
    if not len(rows):
        return np.zeros(MINUTES)
    leaves_s, places = rows[:, 1], rows[:, 3]
    first_s = leaves_s[1] - leaves_s[0] if len(rows) > 1 else LONGEST_GAP_S
    gaps_s = np.minimum(np.diff(leaves_s, prepend=leaves_s[0] - first_s), LONGEST_GAP_S)
    times_s = np.column_stack((leaves_s - gaps_s, leaves_s)).ravel()
    totals = np.column_stack((places.cumsum() - places, places.cumsum())).ravel()
    return np.asarray(np.diff(np.interp(BOUNDS_S, times_s, totals)))


def _hourly(by_minute: Numbers) -> list[int]:
    rates = 60 * by_minute.reshape(-1, PERIOD_MIN).mean(axis=1)
    return [round(rate) for rate in rates.tolist()]
