"""Tries recovery options in forks, and ranks them against doing nothing (GBT 7.1.2.2.14)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from msgspec import Struct

from twin.ats.reports import LATE_S
from twin.engine import Twin
from twin.foresight.causes import Cause
from twin.foresight.forecast import lateness_s
from twin.foresight.outcomes import Outcome
from twin.foresight.premises import Act, Premises
from twin.foresight.remedies import Family, Measure, Remedy, Situation

# After the causes' end, the horizon leaves time for every train to go once round the line, and
# then a margin.
LEAST_AFTER_S, MOST_AFTER_S, MARGIN_S = 2700.0, 7200.0, 1500.0
TAIL_S = 600.0  # before the horizon, in which an option must have left no disorder of its own
MOST_SINGLES, MOST_ADDED, MOST_CHECKED = 10, 3, 3  # by themselves; with the best; on a second seed
MOST_FORKS = 2 + MOST_SINGLES + MOST_ADDED + 2 * MOST_CHECKED
LEAST_FORKS, USUAL_FORKS = 3, 15
# These are tried, combined and checked first, in case time runs out.
LIKELY: tuple[Family, ...] = "hold_ahead", "spare", "skip", "single_track", "short_turns", "restore"
WORTH = 0.02  # the least share of the delay that an option must save
WORTH_SKIPPING = 0.05  # WP 5.3.3 has stops skipped only where nothing else will do
WORTH_S = 60.0

Verdict = Literal["nothing", "better", "no_better", "unsettled"]


class Figures(Struct):
    """From the advice's moment to its horizon. Without demand, the passengers' are null."""

    passenger_delay_s: float | None
    train_delay_s: float
    left_behind: int | None
    energy_kwh: float
    calls_missed: int


class Ranked(Struct):
    """An option. Its `figures`, and its `saving_s` against doing nothing, are of the first seed.

    It is `better` if it saves enough on each of its `seeds`. One that is `unsettled` leaves trains
    later at the horizon than doing nothing does, or more passengers stranded.
    """

    measures: tuple[Measure, ...]
    acts: tuple[Act, ...]
    verdict: Verdict
    figures: Figures
    saving_s: float
    seeds: int


class Advice(Struct):
    """`options` has the best first, and doing nothing among them.

    Unless the line is `recovered`, it is still late at the horizon if nothing is done. Unless the
    search was `complete`, it ran out of time.
    """

    day: int
    t: float
    until_t: float
    causes: list[Cause]
    by: Literal["passenger_delay", "train_delay"]
    recovered: bool
    complete: bool
    forks: int
    options: list[Ranked]


@dataclass(eq=False)
class _Trial:
    remedy: Remedy
    outcomes: list[Outcome]  # by seed

    @property
    def cost_s(self) -> float:
        return _cost_s(self.outcomes[0])


def advise(
    fork: Twin,
    premises: Premises,
    seed: int,
    progress: Callable[[float], None] = lambda share: None,
    has_time: Callable[[], bool] = lambda: True,
) -> Advice:
    """Uses the fork up. The forks take the seeds from `seed` on. `progress` may raise to cancel."""
    return _Search(fork, premises, seed, progress, has_time).run()


class _Search:
    def __init__(
        self,
        twin: Twin,
        premises: Premises,
        seed: int,
        progress: Callable[[float], None],
        has_time: Callable[[], bool],
    ) -> None:
        self.twin, self.start, self.day = twin, twin.checkpoint(), twin.day
        self.premises, self.seed, self.progress, self.has_time = premises, seed, progress, has_time
        self.forks, self.complete = 0, True
        round_s = 2 * max((trip.end_s - trip.start_s for trip in twin.timetable.trips), default=0)
        after_s = min(max(round_s + MARGIN_S, LEAST_AFTER_S), MOST_AFTER_S)
        self.seconds = round(premises.lasts_s + after_s)
        self.nothing = _Trial(Remedy(), [self._play(Remedy())])
        self.trials: list[_Trial] = []

    def run(self) -> Advice:
        situation = self._situation(self.nothing)
        singles = _in_turns([*situation.diverting(), *situation.regulating()])[:MOST_SINGLES]
        firsts = {each.families[0]: each for each in reversed(singles)}
        likely = [firsts[family] for family in LIKELY if family in firsts]
        self.trials += filter(None, map(self._tried, likely))
        if promising := self._promising():
            self._add_to(promising[0])
        self._check()
        self.trials += filter(None, (self._tried(each) for each in singles if each not in likely))
        self._check()
        options = [self._ranked(trial) for trial in (self.nothing, *self.trials)]
        order = "better", "nothing", "no_better", "unsettled"
        options.sort(key=lambda option: (order.index(option.verdict), -option.saving_s))
        first = self.nothing.outcomes[0]
        return Advice(
            self.day,
            first.from_t,
            first.until_t,
            self.premises.causes,
            "train_delay" if first.passenger_delay_s is None else "passenger_delay",
            _tail_s(first) < LATE_S,
            self.complete,
            self.forks,
            options,
        )

    def _add_to(self, best: _Trial) -> None:
        """The other families that help, made anew for how it turns out. Each must add enough."""
        helping = dict.fromkeys(trial.remedy.families[0] for trial in self._promising())
        del helping[best.remedy.families[0]]
        for family in list(helping)[:MOST_ADDED]:
            made = [each for each in self._situation(best).regulating() if family in each.families]
            trial = self._tried(best.remedy.plus(made[0])) if made else None
            if (
                trial
                and self._settles(trial)
                and best.cost_s - trial.cost_s >= self._least_s(made[0])
            ):
                self.trials.append(best := trial)

    def _check(self) -> None:
        """The best must also win with other noise and other passengers."""
        for trial in self._promising()[:MOST_CHECKED]:
            for each in (self.nothing, trial):
                if len(each.outcomes) == 1:
                    each.outcomes.append(self._play(each.remedy, 1))
            if trial in self._promising() or not self._in_time():
                return

    def _tried(self, remedy: Remedy) -> _Trial | None:
        """One with a step that the twin refuses, or that is unsafe, is no option."""
        outcome = self._play(remedy) if self._in_time() else None
        sound = outcome and not (outcome.refusals or outcome.safety_violations)
        return _Trial(remedy, [outcome]) if outcome and sound else None

    def _promising(self) -> list[_Trial]:
        better = (trial for trial in self.trials if self._saves(trial) and self._settles(trial))
        return sorted(better, key=lambda trial: trial.cost_s)

    def _least_s(self, remedy: Remedy) -> float:
        share = WORTH_SKIPPING if "skip" in remedy.families else WORTH
        return max(share * self.nothing.cost_s, WORTH_S)

    def _savings_s(self, trial: _Trial) -> list[float]:
        pairs = zip(self.nothing.outcomes, trial.outcomes, strict=False)
        return [_cost_s(without) - _cost_s(outcome) for without, outcome in pairs]

    def _saves(self, trial: _Trial) -> bool:
        """On every seed."""
        refused = any(outcome.refusals for outcome in trial.outcomes)
        return not refused and min(self._savings_s(trial)) >= self._least_s(trial.remedy)

    def _settles(self, trial: _Trial) -> bool:
        pairs = zip(self.nothing.outcomes, trial.outcomes, strict=False)
        return all(
            _tail_s(outcome) < _tail_s(without) + LATE_S
            and (outcome.stranded or 0) <= (without.stranded or 0)
            for without, outcome in pairs
        )

    def _ranked(self, trial: _Trial) -> Ranked:
        verdict: Verdict = "better" if self._saves(trial) else "no_better"
        if trial is self.nothing:
            verdict = "nothing"
        elif not self._settles(trial):
            verdict = "unsettled"
        remedy, saving_s, first = trial.remedy, round(self._savings_s(trial)[0]), trial.outcomes[0]
        figures = Figures(*(getattr(first, name) for name in Figures.__struct_fields__))
        return Ranked(remedy.measures, remedy.acts, verdict, figures, saving_s, len(trial.outcomes))

    def _in_time(self) -> bool:
        self.complete = self.complete and (self.forks < LEAST_FORKS or self.has_time())
        return self.complete

    def _situation(self, trial: _Trial) -> Situation:
        """Of use until the next fork is played."""
        self.twin = self.twin.rewound(self.start)
        return Situation(self.twin, self.premises, trial.outcomes[0].calls)

    def _play(self, remedy: Remedy, more: int = 0) -> Outcome:
        self.twin, done = self.twin.rewound(self.start), self.forks
        self.forks += 1

        def report(share: float) -> None:
            self.progress(min((done + share) / USUAL_FORKS, 0.99))

        return self.premises.play(self.twin, self.seed + more, self.seconds, remedy.acts, report)


def _in_turns(remedies: Sequence[Remedy]) -> list[Remedy]:
    """The first of each family, then the second of each, and so on."""
    families = [remedy.families for remedy in remedies]
    order = sorted(range(len(remedies)), key=lambda i: families[:i].count(families[i]))
    return [remedies[i] for i in order]


def _cost_s(outcome: Outcome) -> float:
    return outcome.train_delay_s if outcome.passenger_delay_s is None else outcome.passenger_delay_s


def _tail_s(outcome: Outcome) -> float:
    """The worst lateness just before the horizon. A call that no train has made is still late."""
    from_t, until_t, late_s = outcome.until_t - TAIL_S, outcome.until_t, [0.0]
    for call in outcome.calls:
        if (made_s := call.departure_s or call.arrival_s) is not None:
            late_s.append((lateness_s(call) or 0.0) * (made_s >= from_t))
        elif call.planned_arrival_s >= from_t:
            late_s.append(until_t - call.planned_departure_s)
    return max(late_s)
