"""Plays a drill's script on a twin, and notes the marks that scoring needs."""

import msgspec
from msgspec import Struct

from twin.engine import Twin
from twin.kernel.state import ticks
from twin.scenario.look import Look
from twin.scenario.model import Scenario, Text
from twin.scenario.player import LOOK_TICKS, Player, Playing
from twin.scenario.suite import lacking, prepare_script
from twin.scenario.venue import Venue
from twin.training.model import Drill
from twin.training.outcome import Marks, Span
from twin.training.patterns import expressions
from twin.training.script import DrillScript, with_names


class Drilling(Struct, kw_only=True):
    """All of a drill under way, with the drill as it was when it began."""

    drill: Drill
    playing: Playing
    marks: Marks
    next_tick: int
    ends_tick: int  # at the latest; hurried time puts it off


class Message(Struct, frozen=True):
    """What the trainees are told as the drill goes on."""

    t: float
    text: Text


def unhostable(venue: Venue, drill: Drill) -> Text | None:
    """Why the line cannot host it."""
    return lacking(venue, DrillScript(drill))


def prepare(venue: Venue, drill: Drill) -> tuple[Twin, Drilling]:
    """A twin of the caller's own at the drill's start, and the state for its `Conductor`."""
    scenario = Scenario(drill.id, drill.title, (drill.case,))
    twin, playing = prepare_script(venue, scenario, DrillScript(drill))
    return twin, Drilling(
        drill=drill,
        playing=playing,
        marks=Marks(began_t=twin.t),
        next_tick=twin.tick,
        ends_tick=twin.tick + ticks(drill.limit_s),
    )


class Conductor:
    """It looks at set ticks, so how a run is sliced makes no difference."""

    def __init__(self, twin: Twin, state: Drilling) -> None:
        self.twin, self.state, self.script = twin, state, DrillScript(state.drill)
        self._player = Player(twin, state.playing, self.script)
        self._expressions = frozenset(expressions(state.drill.patterns()))

    @property
    def done(self) -> bool:
        return self.state.marks.ended_t is not None

    @property
    def ends_t(self) -> float:
        """At the latest, unless more is hurried."""
        return self.twin.journal.time_s(self.state.ends_tick)

    @property
    def hurried(self) -> bool:
        """The script waits for something that asks nothing of the trainees."""
        return not self.done and self.state.playing.index + 1 in self.state.drill.hurried

    @property
    def messages(self) -> list[Message]:
        playing = self.state.playing
        told = (step for step in playing.steps if step.caption)
        return [Message(step.t, with_names(step.caption, playing.names)) for step in told]

    def run_to(self, tick: int) -> None:
        """In place of the twin's own. Once the drill is over, the twin runs on without a script."""
        state = self.state
        while not self.done and state.next_tick <= tick:
            self._player.run_to(state.next_tick)
            self._note()
            state.next_tick += LOOK_TICKS
            state.ends_tick += LOOK_TICKS if self.hurried else 0
        (self.twin if self.done else self._player).run_to(tick)

    def advance(self) -> None:
        """To the next look."""
        self.run_to(self.state.next_tick)

    def look(self) -> Look:
        playing = self.state.playing
        return Look(self.twin, playing.names, playing.events, playing.first_event)

    def _note(self) -> None:
        drill, playing, marks = self.state.drill, self.state.playing, self.state.marks
        look, now_t = self.look(), self.twin.t
        taken_t = {step.number: step.t for step in playing.steps}
        marks.cues = {cue: taken_t[step] for cue, step in drill.cues.items() if step in taken_t}
        for text in sorted(self._expressions - marks.values.keys()):
            if (value := self.script.read(text, look)) is not None:
                marks.values[text] = msgspec.to_builtins(value)
        for ban in drill.forbidden:
            if ban.when and ban.before not in marks.cues:
                holds = bool(self.script.read(ban.when, look))
                _extend(marks.spans.setdefault(ban.id, []), holds, now_t)
        if playing.done or self.twin.tick >= self.state.ends_tick:
            marks.ended_t, marks.resolved = now_t, playing.done and playing.passed


def _extend(spans: list[Span], holds: bool, now_t: float) -> None:
    held = bool(spans) and spans[-1].to_t is None
    if holds and not held:
        spans.append(Span(now_t))
    elif held and not holds:
        spans[-1].to_t = now_t
