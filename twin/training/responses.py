"""Plays a drill's own responses in the engine, as trainees would, and scores them."""

from collections.abc import Callable, Iterator
from typing import Any

import msgspec
from msgspec import Struct

from twin.commands import ROLES, Command, Role
from twin.scenario.model import Text
from twin.scenario.outcome import Check
from twin.scenario.venue import Venue
from twin.training.conductor import Conductor, prepare
from twin.training.model import NOTHING, Act, Drill, Response
from twin.training.outcome import Answer, Logged, Marks, Score
from twin.training.scoring import score


class Played(Struct, frozen=True, kw_only=True):
    """`watched_s` is the part of it that is not hurried. `stuck` says where the script failed."""

    response: str
    title: Text
    harmful: bool
    as_meant: bool
    score: Score
    marks: Marks
    watched_s: int
    steps_taken: int
    stuck: tuple[Check, ...]


class Team:
    """Gives a response's commands when they are due. Each role is a trainee of that name."""

    def __init__(self, conductor: Conductor, response: Response) -> None:
        self._conductor = conductor
        self._waiting = dict(enumerate(conductor.state.drill.acts_of(response)))
        self._ready_t: dict[int, float] = {}
        self.log: list[Logged] = []

    def act(self) -> None:
        for act in self._due():
            for do in act.do:
                self.give(act.role, self._conductor.script.filled(do, self._conductor.look()))

    def give(self, role: Role, fields: dict[str, Any]) -> None:
        twin = self._conductor.twin
        answer: Answer = "refused"
        try:
            command = msgspec.convert(fields, Command)
        except msgspec.ValidationError:  # it names something that is not there
            pass
        else:
            fields = msgspec.to_builtins(command)
            if role not in ROLES[type(command)]:
                answer = "denied"
            elif twin.apply(command, role) is None:
                answer = "applied"
        number = len(self.log) + 1
        self.log.append(
            Logged(id=number, t=twin.t, user=role.value, role=role, command=fields, answer=answer)
        )

    def _due(self) -> Iterator[Act]:
        now_t = self._conductor.twin.t
        for index, act in list(self._waiting.items()):
            if index not in self._ready_t and self._is_ready(act):
                self._ready_t[index] = now_t
            if index in self._ready_t and round(now_t - self._ready_t[index], 3) >= act.after_s:
                yield self._waiting.pop(index)

    def _is_ready(self, act: Act) -> bool:
        conductor = self._conductor
        if act.cue and act.cue not in conductor.state.marks.cues:
            return False
        return act.when is None or bool(conductor.script.read(act.when, conductor.look()))


def play(
    venue: Venue, drill: Drill, response: Response, on_look: Callable[[], None] = lambda: None
) -> Played:
    """`on_look` is called once a second of the twin, and may raise to end the run."""
    conductor = Conductor(*prepare(venue, drill))
    team, watched_s = Team(conductor, response), 0
    conductor.advance()
    while not conductor.done:
        on_look()
        team.act()
        watched_s += not conductor.hurried
        conductor.advance()
    state = conductor.state
    result = score(drill, team.log, state.marks, {role.value: [role] for role in drill.roles})
    return Played(
        response=response.id,
        title=response.title,
        harmful=response.harmful,
        as_meant=result.team.passed is not response.harmful,
        score=result,
        marks=state.marks,
        watched_s=watched_s,
        steps_taken=len(state.playing.steps),
        stuck=tuple(check for check in state.playing.checks if not check.passed),
    )


def play_all(
    venue: Venue, drill: Drill, on_look: Callable[[], None] = lambda: None
) -> list[Played]:
    """Each of its responses, and doing nothing."""
    return [play(venue, drill, response, on_look) for response in (*drill.responses, NOTHING)]
