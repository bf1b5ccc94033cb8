"""For each goal, the changes to a timetable and the reasons for them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from twin.proposals.extras import Extras, Focus
from twin.proposals.goals import BaseGoal, Connect, Peaks, Surge, Tide
from twin.proposals.headways import Headways, Spacing
from twin.proposals.reasons import Reasons
from twin.proposals.sections import BOUNDS_S, Numbers, Section, Sections, Traffic, minute_of
from twin.proposals.sketch import Sketch
from twin.proposals.transfers import Connector, Transfers

HOUR_S = 3600.0
HEAVIER = 1.15  # times the other direction's flow, over an hour
CROWD = 20.0  # fewer people than this, left by one train, are not worth a change
MOST_SPELLS = 4  # of crowding, that the reasons name


class Drafter:
    """Changes one sketch. Unless `bold`, no trip moves to make room for another."""

    def __init__(self, sketch: Sketch, sections: Sections, reasons: Reasons, bold: bool) -> None:
        self.sketch, self.sections, self.reasons, self.bold = sketch, sections, reasons, bold
        self.traffic = Traffic(sections, sketch.trips)

    def tide(self, goal: Tide) -> None:
        hourly = {
            s: np.convolve(flow, np.ones(60), "same") for s, flow in self.sections.flow.items()
        }
        focus = {
            section: _hours(goal) & (flow > HEAVIER * hourly.get(section[::-1], 0.0))
            for section, flow in hourly.items()
        }
        if self._name_crowds("tide", focus, goal.load):
            self._reinforce(focus, goal)
        else:
            self.reasons.add("no_tide", percent=100 * goal.load)

    def surge(self, goal: Surge, station: str) -> None:
        focus = {section: _hours(goal) for section in self.sections.all if station in section}
        if self._name_crowds("crowded", focus, goal.load):
            self._reinforce(focus, goal)
        else:
            self.reasons.add("room_enough", station=station, percent=100 * goal.load)

    def peaks(self, goal: Peaks) -> None:
        headways, least_s = Headways(self.sketch, self.sections), goal.min_headway_s
        most_s = goal.max_headway_s or max(headways.gaps_s.max(initial=0), least_s)
        self.reasons.add("aim", percent=100 * goal.load, least=least_s, most=most_s)
        made = []
        if len(headways.slots) > 2:
            present_s = headways.present_s
            wanted_s = np.clip(headways.needed_s(goal.load, lambda *_: True), least_s, most_s)
            wanted_s = wanted_s if self.bold else np.sqrt(wanted_s * present_s)
            asked = _hours(goal)[minute_of(headways.times_s)]
            made = headways.respace(wanted_s, asked, least_s, most_s)
        self._name_spacings(headways, made)
        if made:
            now = Headways(self.sketch, self.sections)
            self.reasons.add("steps", before=_largest_step(headways), after=_largest_step(now))
        elif not self.sketch.refusals:
            self.reasons.add("follows_already")

    def connections(self, goal: Connect) -> None:
        transfers = Transfers(goal, self.traffic)
        if not transfers.ready:
            return self.reasons.add("no_connections")
        connector = Connector(self.sketch, self.traffic, transfers)
        gaps_s = defaultdict(list)
        for added in connector.add_trips():
            if added.end:
                where = {"station": added.station, "trip": added.put[0].id}
                self.reasons.add(f"{added.end}_train", time=added.time_s, **where)
            else:
                gaps_s[added.station].append(added.time_s)
        for station, times_s in gaps_s.items():
            self.reasons.add("gap_trains", station=station, count=len(times_s), **_span(times_s))
        if moved := connector.retime() if self.bold else []:
            count, most_s = sum(len(m.put) for m in moved), max(abs(m.by_s) for m in moved)
            self.reasons.add("retimed", count=count, seconds=most_s)
        elif self.bold and not self.sketch.refusals:
            self.reasons.add("timed_already")
        if missed := transfers.figures(connector.traffic).missed:
            self.reasons.add("still_missed", count=missed, minutes=goal.extend_s / 60)

    def _reinforce(self, focus: Focus, goal: Tide | Surge) -> None:
        if self.bold:
            self._make_room(focus, goal)
        extras = Extras(
            self.sketch,
            self.sections,
            focus,
            load=goal.load,
            headway_s=goal.min_headway_s,
            one_way=isinstance(goal, Tide),
        )
        starts_s = defaultdict(list)
        for extra in extras.add():
            for timed in extra.carrying:
                code = "one_way" if extra.empty else "extras"
                starts_s[code, timed.stations[0], timed.stations[-1]].append(timed.start_s)
        waves = [(wave, key) for key, times_s in starts_s.items() for wave in _waves(times_s)]
        for wave, (code, first, last) in sorted(waves):
            self.reasons.add(code, station=first, to_station=last, count=len(wave), **_span(wave))
        for lacking in sorted(extras.lacking):
            self.reasons.add(f"lacks_{lacking}", seconds=goal.min_headway_s)
        if not (extras.lacking or waves or self.sketch.refusals):
            self.reasons.add("too_little")

    def _make_room(self, focus: Focus, goal: Tide | Surge) -> None:
        """Where the headway leaves no path between two trains, they all run closer."""
        headways = Headways(self.sketch, self.sections)
        if len(headways.slots) <= 2:
            return

        def counts(section: Section, t: float) -> bool:
            return section in focus and bool(focus[section][minute_of(np.array(t))])

        present_s, least_s = headways.present_s, goal.min_headway_s
        wanted_s = np.maximum(headways.needed_s(goal.load, counts), least_s)
        dense = (present_s < 2 * least_s) & (wanted_s < present_s)
        made = headways.respace(wanted_s, dense, least_s, np.inf, only_more=True)
        self._name_spacings(headways, made)

    def _name_crowds(self, code: str, focus: Focus, load: float) -> bool:
        """The worst section of each spell of crowding. Returns whether there is any."""
        spells = sorted(
            (spell for section in focus for spell in self._spells(section, focus, load)),
            reverse=True,
        )
        named: list[tuple[float, float, float, Section]] = []
        for _, from_s, until_s, peak_s, section in spells:
            if all(until_s < other[0] or from_s > other[1] for other in named):
                named.append((from_s, until_s, peak_s, section))
        for from_s, until_s, peak_s, section in sorted(named[:MOST_SPELLS]):
            _, leaves_s, _, places, *_ = self.traffic.rows[section].T
            people, opposite = (
                HOUR_S * self.sections.rate(way, peak_s, HOUR_S / 2)
                if way in self.traffic.rows
                else 0
                for way in (section, section[::-1])
            )
            self.reasons.add(
                code,
                station=section[0],
                to_station=section[1],
                people=round(people, -1),
                opposite=round(opposite, -1),
                places=places[
                    (leaves_s >= peak_s - HOUR_S / 2) & (leaves_s < peak_s + HOUR_S / 2)
                ].sum(),
                **_span([from_s, until_s]),
            )
        return bool(named)

    def _spells(
        self, section: Section, focus: Focus, load: float
    ) -> Iterator[tuple[float, float, float, float, Section]]:
        """How bad each is, its first and last train, and the middle of its busiest hour."""
        times_s, left, _ = self.traffic.overflow(section, load)
        crowded = (left >= CROWD) & focus[section][minute_of(times_s)]
        for wave in _waves(times_s[crowded].tolist(), HOUR_S / 2):
            total = left[(times_s >= wave[0]) & (times_s <= wave[-1])].sum()
            peak_s = max(wave, key=lambda t: self.sections.rate(section, t, HOUR_S / 2))
            yield total, wave[0], wave[-1], peak_s, section

    def _name_spacings(self, headways: Headways, made: Sequence[Spacing]) -> None:
        """Neighbouring stretches that change the same way are told as one."""
        runs: list[list[Spacing]] = []
        for _, alike in groupby(made, lambda each: np.sign(each.after - each.before)):
            runs.append([])
            for each in alike:
                if runs[-1] and runs[-1][-1].until_s != each.from_s:
                    runs.append([])
                runs[-1].append(each)
        for run in runs:
            assert headways.section is not None
            span_s = run[-1].until_s - run[0].from_s
            before, after = sum(each.before for each in run), sum(each.after for each in run)
            self.reasons.add(
                "closer" if after > before else "wider" if after < before else "evened",
                station=headways.section[0],
                before=span_s / before,
                after=span_s / after,
                **_span([run[0].from_s, run[-1].until_s]),
            )


def _hours(goal: BaseGoal) -> NDArray[np.bool_]:
    return (BOUNDS_S[:-1] >= goal.from_s // 60 * 60) & (BOUNDS_S[:-1] < goal.until_s)


def _span(times_s: Sequence[float]) -> dict[str, float]:
    return {"from_time": min(times_s), "until_time": max(times_s)}


def _waves(times_s: Sequence[float], apart_s: float = HOUR_S) -> list[list[float]]:
    ordered: Numbers = np.sort(times_s)
    waves = np.split(ordered, np.flatnonzero(np.diff(ordered) > apart_s) + 1)
    return [wave.tolist() for wave in waves if len(wave)]


def _largest_step(headways: Headways) -> float:
    """In per cent."""
    return float(100 * np.expm1(np.abs(np.diff(np.log(headways.gaps_s))).max(initial=0)))
