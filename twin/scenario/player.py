"""Plays a case on a twin. It looks at set ticks, so how a run is sliced makes no difference."""

from collections.abc import Callable
from typing import Any

import msgspec
from msgspec import Struct

from twin.commands import Command
from twin.engine import Twin
from twin.events import Event, Kind
from twin.kernel.state import TICKS_PER_S, ticks
from twin.scenario.look import Look
from twin.scenario.model import Case, Expectation, Shot, Step, Text
from twin.scenario.outcome import Check, CheckKind, TakenStep
from twin.scenario.script import Script
from twin.scenario.wording import command_text, found_text, remember, seen_text

LOOK_TICKS = TICKS_PER_S  # events are kept as they come, so none is missed between two looks

SAFE = Text("The safety monitor finds no violation", "安全监视器未发现违规")
COMES = Text("The condition of this step comes about", "本步骤的触发条件成立")
ACCEPTED = Text("The command is accepted", "命令被接受")
REFUSED = Text("The command is refused", "命令被拒绝")


class Subject(Struct, frozen=True, omit_defaults=True):
    """What is worth looking at: a train, or else a spot on a section."""

    train: str | None = None
    section: str | None = None
    track: str | None = None
    offset_m: float | None = None


class Playing(Struct, kw_only=True):
    """All of a case under way. `names` has its roles, and what its steps have named."""

    id: str
    title: Text
    cases: int
    case: Case
    names: dict[str, Any] = {}
    subject: Subject = Subject()
    omitted: int | None = None  # the number of the step whose commands a control leaves out
    index: int = 0  # of the present step
    since_tick: int | None = None  # when it began to wait for its condition, or was taken
    next_tick: int = 0
    watched: dict[int, dict[str, list[float | str]]] | None = None  # by open expectation
    events: list[Event] = []
    first_event: int = 0
    steps: list[TakenStep] = []
    checks: list[Check] = []
    done: bool = False

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)


class Status(Struct, kw_only=True):
    id: str
    title: Text
    case: int
    cases: int
    case_title: Text
    step: int  # how many have been taken
    steps: int
    caption: Text
    subject: Subject
    camera: Shot | None
    checks: list[Check]
    done: bool
    passed: bool | None
    idle_until_t: float | None  # nothing is watched before then


class Player:
    """`before_trigger` is called just before such a step is taken, with the state as it is then."""

    def __init__(self, twin: Twin, state: Playing, script: Script | None = None) -> None:
        self.twin, self.state, self.script = twin, state, script or Script(state.case)
        self.before_trigger: Callable[[Step], None] = lambda step: None

    def run_to(self, tick: int) -> None:
        """In place of the twin's own. The events stay in its journal."""
        state = self.state
        while not state.done and state.next_tick <= tick:
            self._keeping_events(lambda: self.twin.run_to(state.next_tick))
            self._look()
        self._keeping_events(lambda: self.twin.run_to(tick))

    def advance(self) -> None:
        """To the next look."""
        self.run_to(max(self.state.next_tick, self.twin.tick))

    def status(self) -> Status:
        state, case = self.state, self.state.case
        captions = (step.caption for step in reversed(state.steps) if step.caption)
        shots = (step.camera for step in reversed(case.steps[: len(state.steps)]) if step.camera)
        checks = list(state.checks)
        for index in state.watched or ():
            step = case.steps[state.index]
            checks.append(_judged(step, step.expect[index], None, ""))
        idle = not state.done and state.next_tick > self.twin.tick + LOOK_TICKS
        return Status(
            id=state.id,
            title=state.title,
            case=case.number,
            cases=state.cases,
            case_title=case.title,
            step=len(state.steps),
            steps=len(case.steps),
            caption=next(captions, case.given or case.title),
            subject=state.subject,
            camera=next(shots, None),
            checks=checks,
            done=state.done,
            passed=state.passed if state.done else None,
            idle_until_t=self.twin.journal.time_s(state.next_tick) if idle else None,
        )

    def _keeping_events(self, act: Callable[[], Any]) -> Any:
        known = len(self.twin.journal.events)
        outcome = act()
        if not self.state.done:
            new = self.twin.journal.events[known:]
            self.state.events += (event for event in new if event.kind is not Kind.NETWORK_SAMPLE)
        return outcome

    def _new_look(self) -> Look:
        return Look(self.twin, self.state.names, self.state.events, self.state.first_event)

    def _look(self) -> None:
        """Goes through as many steps as need no time."""
        state = self.state
        state.next_tick = self.twin.tick + LOOK_TICKS
        while state.index < len(state.case.steps):
            step = state.case.steps[state.index]
            if state.watched is None:
                if not self._due(step):
                    return
                self._take(step)
            self._watch(step)
            if state.watched:
                return
            state.index, state.since_tick, state.watched = state.index + 1, None, None
        self._end()

    def _due(self, step: Step) -> bool:
        state, now = self.state, self.twin.tick
        if state.since_tick is None:
            state.first_event = len(state.events)
            at_s = self.script.time_s(step.at, self._new_look())
            if at_s is None and step.at is not None:
                self._record(step, "wait", COMES, False, "at = none", str(step.at))
                self._end()
                return False
            at_tick = now if at_s is None else self.twin.tick_at(at_s)
            state.since_tick = max(at_tick, now) + ticks(step.after_s)
        if now < state.since_tick:
            state.next_tick = state.since_tick
            return False
        look = self._new_look()
        if step.when is None or self.script.read(step.when, look):
            return True
        if now >= state.since_tick + ticks(step.wait_s):
            self._record(step, "wait", COMES, False, self._observed({}, look), step.when)
            self._end()
        return False

    def _take(self, step: Step) -> None:
        state = self.state
        if step.trigger:
            self.before_trigger(step)
        look = self._new_look()
        for name, text in step.let.items():
            state.names[name] = msgspec.to_builtins(self.script.read(text, look))
        if step.look and (name := self.script.read(step.look, look)):
            state.subject = subject_of(self.twin, self.script.shape(step.look).thing, name)
        commands = [] if step.number == state.omitted else step.do
        filled = [self.script.filled(do, look) for do in commands]
        state.since_tick, state.first_event = self.twin.tick, len(state.events)
        state.watched = {index: {} for index in range(len(step.expect))}
        texts = tuple(map(command_text, filled))
        state.steps.append(TakenStep(step.number, self.twin.t, step.caption, texts, step.trigger))
        for fields, text in zip(filled, texts, strict=True):
            blocker, subject = self._give(step, fields)
            answer = f"{blocker} ({subject})" if blocker else "accepted"
            if step.refused:
                self._record(step, "refusal", REFUSED, blocker == step.refused, answer, text)
            elif blocker:
                self._record(step, "command", ACCEPTED, False, answer, text)

    def _give(self, step: Step, fields: dict[str, Any]) -> tuple[str | None, str | None]:
        def give() -> tuple[str | None, str | None]:
            try:
                refusal = self.twin.apply(msgspec.convert(fields, Command))
            except msgspec.ValidationError as error:
                return "invalid", str(error).replace("`$.", "`")
            blocker, subject = (refusal.blocker, refusal.subject) if refusal else (None, None)
            self.twin.journal.emit(
                Kind.STEP_TAKEN,
                step=step.number,
                command=fields["kind"],
                blocker=blocker,
                subject=subject,
            )
            return blocker, subject

        answer: tuple[str | None, str | None] = self._keeping_events(give)
        return answer

    def _watch(self, step: Step) -> None:
        state, look = self.state, self._new_look()
        watched, since = state.watched or {}, state.since_tick or 0
        for index, seen in list(watched.items()):
            expectation = step.expect[index]
            last_tick = since + ticks(expectation.seconds)
            passed = self._verdict(expectation, look, self.twin.tick >= last_tick)
            if passed is None:
                state.next_tick = min(state.next_tick, last_tick)
                if expectation.manner != "within":
                    remember(seen, look.notes)
                continue
            del watched[index]
            state.checks.append(_judged(step, expectation, passed, self._observed(seen, look)))

    def _verdict(self, expectation: Expectation, look: Look, over: bool) -> bool | None:
        """Leaves in the look's notes what bears on the verdict."""
        look.notes = {}
        ended = expectation.until is not None and self.script.read(expectation.until, look)
        if ended and self.twin.tick > (self.state.since_tick or 0):
            return True
        awaited, look.notes = look.notes, {}
        holds = bool(self.script.read(expectation.that, look))
        if expectation.manner == "within":
            return holds or (False if over else None)
        if holds != (expectation.manner == "throughout"):
            return False
        if over and expectation.until is not None:
            look.notes |= awaited
            return bool(ended)
        return over or None

    def _observed(self, seen: dict[str, list[float | str]], look: Look) -> str:
        seconds = (self.twin.tick - (self.state.since_tick or 0)) / TICKS_PER_S
        when = f"0–{seconds:g} s" if seen else f"+{seconds:g} s"
        remember(seen, look.notes)
        return f"{when}: {seen_text(seen)}".removesuffix(": ")

    def _record(
        self, step: Step, kind: CheckKind, text: Text, passed: bool, observed: str, condition: str
    ) -> None:
        self.state.checks.append(Check(step.number, kind, text, passed, observed, condition))

    def _end(self) -> None:
        state = self.state
        found = [event for event in state.events if event.kind is Kind.SAFETY_VIOLATION]
        observed = f"safety_violation = {found_text(found, ())}"
        state.checks.append(Check(None, "safety", SAFE, not found, observed))
        state.done = True


def _judged(step: Step, expectation: Expectation, passed: bool | None, observed: str) -> Check:
    until = f" until {expectation.until}" if expectation.until else ""
    condition = f"{expectation.manner} {expectation.seconds:g} s{until}: {expectation.that}"
    return Check(step.number, "expectation", expectation.text, passed, observed, condition)


def subject_of(twin: Twin, thing: str | None, name: str) -> Subject:
    if thing == "train":
        return Subject(train=name)
    graph, sectors = twin.atlas.graph, twin.atlas.sectors
    if thing == "platform":
        sections: tuple[str, ...] = (graph.sections[graph.place_section(name)],)
    else:
        sections = sectors.by_id[name].sections
    segment = max(map(sectors.longest, sections), key=lambda segment: segment.length_m)
    return Subject(section=segment.section, track=segment.id, offset_m=segment.length_m / 2)
