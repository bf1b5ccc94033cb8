"""Plays a fork on what the dispatcher knows and intends, and on nothing else."""

from collections.abc import Iterable, Mapping, Sequence

from msgspec import Struct

from twin.commands import Command, ReleaseBrake, ReleasePlatform
from twin.commands.doors import ConfirmCleared
from twin.commands.driving import ChangeMode
from twin.commands.emergency import LiftZone
from twin.commands.linked import AnswerCall, EndCall
from twin.commands.traffic import RestoreService
from twin.engine import Twin
from twin.events import AlarmCode
from twin.foresight.causes import Cause, Trouble, forget_the_unknown, troubles
from twin.foresight.forks import Option, Progress, Step, play
from twin.foresight.journeys import planned_s
from twin.foresight.outcomes import Outcome
from twin.kernel.state import ticks
from twin.proving.procedures import Knowledge, wishes

DECIDING_S = 60.0  # from the moment that advice is made for, until it is applied
# What a dispatcher does as a matter of course, once its cause is over.
ROUTINE = ReleasePlatform, ReleaseBrake, LiftZone, ChangeMode, ConfirmCleared, AnswerCall, EndCall
CALLS_FOR_ROUTINE = {
    AlarmCode.PLATFORM_HELD,
    AlarmCode.EMERGENCY_BRAKE,
    AlarmCode.POSITION_LOST,
    AlarmCode.INTERCOM_CALL,
    AlarmCode.EVACUATION,
    AlarmCode.TRAIN_STALLED,
}


class Act(Struct, frozen=True, omit_defaults=True):
    """A command of an option. It is given at the second `at_t` of the service day, or once the
    causes `awaits` have really ended, or else at once. It takes back the act with the index `ends`.
    """

    command: Command
    at_t: float | None = None
    awaits: tuple[str, ...] = ()
    ends: int | None = None


class Premises:
    """Of one moment. `stated` has the ticks at which the dispatcher expects causes to end, and
    `intended` the steps of applied advice that still wait.
    """

    def __init__(
        self, twin: Twin, stated: Mapping[str, int] = {}, intended: Sequence[Act] = ()
    ) -> None:
        self.t, self._planned_s = twin.t, dict[tuple[int, float], float]()
        self.troubles = unplanned(troubles(twin), (each.command for each in intended))
        self.causes: list[Cause] = [each.assumed(twin, stated) for each in self.troubles]
        self._lasts_s = {cause.key: cause.ends_t - twin.t for cause in self.causes}
        self.lasts_s = max(self._lasts_s.values(), default=0.0)
        self.steps = [
            Step(self._lasts_s[trouble.key], command)
            for trouble in self.troubles
            for command in trouble.ending
        ]
        self.steps += [Step(self._due_s(act), act.command) for act in intended]
        planned, controls = (
            [step.command for step in self.steps],
            twin.supervision.regulation.controls,
        )
        restoring = (RestoreService(each.section) for each in controls.diversions if self.causes)
        self.steps += [Step(self.lasts_s, each) for each in restoring if each not in planned]

    def play(
        self,
        fork: Twin,
        seed: int,
        seconds: float,
        acts: Sequence[Act] = (),
        progress: Progress | None = None,
    ) -> Outcome:
        """Uses up a fork of that moment. Its refusals are those of `acts`, by their index."""
        forget_the_unknown(fork)
        fork.reseed(seed)
        if (seed, seconds) not in self._planned_s:
            self._planned_s[seed, seconds] = planned_s(fork, fork.tick + ticks(seconds))
        steps = [*self.steps, *(Step(max(self._due_s(a), DECIDING_S), a.command) for a in acts)]

        def each_minute(share: float) -> None:
            self._attend(fork, share * seconds)
            if progress:
                progress(share)

        outcome = play(
            fork, Option("", tuple(steps)), seconds, each_minute, self._planned_s[seed, seconds]
        )
        for refused in outcome.refusals:
            refused.step -= len(self.steps)
        outcome.refusals = [refused for refused in outcome.refusals if refused.step >= 0]
        return outcome

    def _due_s(self, act: Act) -> float:
        ends_s = (self._lasts_s.get(key, 0.0) for key in act.awaits)
        return max(0.0 if act.at_t is None else act.at_t - self.t, 0.0, *ends_s)

    def _attend(self, fork: Twin, played_s: float) -> None:
        """Ends the causes that could not be ended on time, and tidies up after them."""
        alarms = fork.journal.state.alarms.values()
        for trouble in troubles(fork):
            if self._lasts_s.get(trouble.key, played_s) < played_s:
                for command in trouble.ending:
                    fork.apply(command)
        if all(a.code not in CALLS_FOR_ROUTINE for a in alarms):
            return
        by_hand = {a.subject for a in alarms if a.params.get("cause") == "dispatcher"}
        lasting = by_hand | {c.subject for c in self.causes if self._lasts_s[c.key] > played_s}
        for action, _ in wishes(fork.view(), Knowledge((), (), (), lambda _: False)):
            subject = getattr(action, "train", None) or getattr(action, "platform", None)
            if isinstance(action, ROUTINE) and subject not in lasting:
                fork.apply(action)


def unplanned(found: Iterable[Trouble], intended: Iterable[Command]) -> list[Trouble]:
    """A hold that a waiting step will release is a part of the recovery, and no cause."""
    planned = list(intended)
    return [each for each in found if not all(command in planned for command in each.ending)]
