"""Spaces round trips anew, so that the headway follows the demand in smooth steps."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from twin.plan.duty import ALIGHT_S, CHANGE_ENDS_S
from twin.plan.generate import shifted
from twin.proposals.rounds import Round
from twin.proposals.sections import Numbers, Section, Sections
from twin.proposals.sketch import Change, Sketch
from twin.timetable import Trip

STEP = 0.15  # by this share one headway may differ from the next
STRETCH_S = 2400.0  # about this much of the day is spaced as one change
SMOOTHING_S = 450.0  # of the demand, on either side
NEIGHBOURS = 4  # rounds on either side, whose trains tell what the service offers
LONGEST_CYCLE = 4  # of destinations that take turns
BREAK_S = 3600.0  # a longer gap is a break in the service, and stays
WORTH_MOVING_S = 45.0
FITTING_ROUNDS = 50
CLEARING_S = 70.0  # from a turned train's departure to the next arrival at its platform


class Slot(NamedTuple):
    """A round, and when it enters the section by which headways are told."""

    time_s: float
    round: Round


@dataclass(frozen=True, eq=False)
class Spacing(Change):
    """Between two rounds that stay, `before` headways become `after`."""

    from_s: float = 0.0
    until_s: float = 0.0
    before: int = 0
    after: int = 0


class Headways:
    def __init__(self, sketch: Sketch, sections: Sections) -> None:
        self.sketch, self.sections = sketch, sections
        outward = {
            each: dict(sections.passages(each.trips[0])) for each in sketch.rounds if each.outward
        }
        counts = Counter(section for passages in outward.values() for section in passages)
        self.section: Section | None = max(counts, key=counts.__getitem__, default=None)
        slots = {
            passages[self.section].leaves_s: each
            for each, passages in outward.items()
            # A virtual pair takes one slot, its leader's.
            if self.section and self.section in passages and not each.runs[0].trip.coupled_calls
        }
        self.slots = [Slot(time_s, slots[time_s]) for time_s in sorted(slots)]
        self.times_s = np.array([slot.time_s for slot in self.slots])

    @property
    def gaps_s(self) -> Numbers:
        gaps_s = np.diff(self.times_s)
        return gaps_s[gaps_s <= BREAK_S]

    @property
    def present_s(self) -> Numbers:
        """The headway around each slot."""
        return np.asarray(np.gradient(self.times_s))

    def needed_s(self, load: float, counts: Callable[[Section, float], bool]) -> Numbers:
        """Around each slot, the headway that fills the busiest section that `counts` to `load`."""
        passages = [
            [each for timed in slot.round.trips for each in self.sections.passages(timed)]
            for slot in self.slots
        ]
        needed_s = np.full(len(passages), np.inf)
        for i, own in enumerate(passages):
            near, places = passages[max(i - NEIGHBOURS, 0) : i + NEIGHBOURS], Counter[Section]()
            for section, passage in (each for other in near for each in other):
                places[section] += round(passage.places)
            for section, passage in own:
                if counts(section, passage.leaves_s):
                    rate = self.sections.rate(section, passage.leaves_s, SMOOTHING_S)
                    fills_s = load * places[section] / len(near) / max(rate, 1e-9)
                    needed_s[i] = min(needed_s[i], fills_s)
        padded = np.pad(needed_s, 1, mode="edge")  # the next round may serve another branch
        return np.asarray(np.minimum(needed_s, np.minimum(padded[:-2], padded[2:])))

    def respace(
        self,
        wanted_s: Numbers,
        asked: NDArray[np.bool_],
        least_s: float,
        most_s: float,
        only_more: bool = False,
    ) -> list[Spacing]:
        """Around the slots `asked`. What the checks refuse is tried again, less boldly."""
        stretches, wanted_s = list(self._stretches()), np.where(asked, wanted_s, self.present_s)
        fixed_s = np.zeros(len(wanted_s))
        for first, last in stretches:
            if last - first <= 2:  # too short to change, so its neighbours must lead up to it
                gap_s = (self.times_s[last] - self.times_s[first]) / (last - first)
                wanted_s[first : last + 1] = np.minimum(wanted_s[first : last + 1], gap_s)
                fixed_s[first : last + 1] = gap_s * (gap_s <= most_s)
        apart_s = np.abs(self.times_s[:, None] - self.times_s)
        wanted_s = (wanted_s + STEP * apart_s).min(axis=1)
        if not only_more:
            wanted_s = np.maximum(wanted_s, (fixed_s - STEP * apart_s).max(axis=1))
        stretches = [(first, last) for first, last in stretches if asked[first + 1 : last].any()]
        made: list[Spacing] = []
        for boldness in 1.0, 0.6, 0.3:
            aim_s = 1 / (boldness / wanted_s + (1 - boldness) / self.present_s)
            changes = {
                change: stretch
                for stretch in stretches
                if (change := self._spacing(*stretch, aim_s, least_s, most_s))
                and (change.after > change.before or not only_more)
            }
            accepted = self.sketch.attempt(list(changes))
            made += (change for change in changes if change in accepted)
            stretches = [stretch for change, stretch in changes.items() if change not in accepted]
        return sorted(made, key=lambda spacing: spacing.from_s)

    def _stretches(self) -> Iterator[tuple[int, int]]:
        """The indices of the two slots that stay, at either end of each."""
        last = len(self.slots) - 1
        stay = {i for i, (_, r) in enumerate(self.slots) if r.pinned or len(r.runs) < 2}
        for i in np.flatnonzero(np.diff(self.times_s) > BREAK_S).tolist():
            stay |= {i, i + 1}
        for first, final in pairwise(sorted({0, last, *stay})):
            from_s, until_s = self.times_s[[first, final]]
            cuts_s = np.linspace(from_s, until_s, max(round((until_s - from_s) / STRETCH_S), 1) + 1)
            yield from pairwise(sorted({first, final, *self.times_s.searchsorted(cuts_s[1:-1])}))

    def _spacing(
        self,
        first: int,
        last: int,
        wanted_s: Numbers,
        least_s: float,
        most_s: float,
        lead: int = 0,
    ) -> Spacing | None:
        """Where turns must be cut, it begins later, after a `lead` of rounds with cut turns."""
        slots, times_s = self.slots[first : last + 1], self.times_s[first : last + 1]
        inner, before, cycle = slots[1:-1], last - first, _cycle(slots)
        if len(inner) < cycle:
            return None
        rates = 1 / wanted_s[first : last + 1]
        due = np.concatenate(([0.0], (np.diff(times_s) * (rates[1:] + rates[:-1]) / 2).cumsum()))

        def spaced(gaps: int) -> Numbers:
            return np.asarray(np.interp(np.linspace(0, due[-1], gaps + 1), due, times_s))

        span_s = times_s[-1] - times_s[0]
        counts = [
            gaps
            for gaps in range(before % cycle or cycle, int(span_s / least_s) + 1, cycle)
            if gaps > 1 and span_s / gaps <= most_s
        ]
        after = min([before, *counts], key=lambda gaps: abs(gaps - due[-1] - 0.15 * cycle))
        gaps_s, even_s = np.diff(spaced(after)), span_s / after
        for _ in range(FITTING_ROUNDS):  # rounding the count may have pushed some beyond the limits
            gaps_s = np.clip(gaps_s, min(least_s, even_s), max(most_s, even_s))
            gaps_s *= span_s / gaps_s.sum()
        new_s = times_s[0] + gaps_s.cumsum()[:-1]
        if after == before and np.abs(new_s - times_s[1:-1]).max() < WORTH_MOVING_S:
            return None
        put: list[Trip] = []
        used: set[Round] = set()
        closer = gaps_s.min() < np.diff(times_s).min()
        sooner_s = _sooner_back_s(inner, cycle, float(gaps_s.min())) if closer else 0
        if sooner_s and not lead:
            return self._spacing(first + cycle, last, wanted_s, least_s, most_s, lead=cycle)
        for slot in self.slots[first + 1 - lead : first + 1]:
            put += self._moved(slot.round, 0, sooner_s, again=False)
        for number, time_s in enumerate(new_s.tolist()):
            model = min(inner[number % cycle :: cycle], key=lambda slot: abs(slot.time_s - time_s))
            by_s = round(time_s - model.time_s)
            put += self._moved(model.round, by_s, sooner_s, again=model.round in used)
            used.add(model.round)
        delete = tuple(name for slot in inner for name in slot.round.ids)
        ends_s = float(times_s[0]), float(times_s[-1])
        return Spacing(tuple(put), delete, abs(after - before), *ends_s, before, after)

    def _moved(self, model: Round, by_s: int, sooner_s: int, again: bool) -> Iterator[Trip]:
        """It keeps its numbers, unless it is used again."""
        trips = model.copies() if again else [run.trip for run in model.runs]
        spare_s = max(int(trips[1].start_s - trips[0].end_s - model.least_turn_s), 0)
        for trip, later_s in zip(trips, (by_s, by_s - min(sooner_s, spare_s)), strict=True):
            name = trip.id or self.sketch.new_name("P")
            yield replace(trip, id=name, calls=shifted(trip.calls, later_s))


def _sooner_back_s(slots: Sequence[Slot], cycle: int, gap_s: float) -> int:
    """By how much all turns are cut, so that one made at a platform clears it in time."""
    lacking_s = [
        each.runs[1].departure_s - each.runs[0].arrival_s + CLEARING_S - cycle * gap_s
        for _, each in slots
        if each.least_turn_s <= ALIGHT_S + CHANGE_ENDS_S
    ]
    return max(round(min(max(lacking_s, default=0.0), gap_s / 4)), 0)


def _cycle(slots: Sequence[Slot]) -> int:
    """After how many rounds the destinations repeat; 1 if they do not."""
    patterns = [slot.round.pattern for slot in slots]
    repeating = (n for n in range(1, LONGEST_CYCLE + 1) if patterns[n:] == patterns[:-n])
    return next(repeating, 1)
