"""A drill's script in the real engine."""

import msgspec
import pytest

from tests.support.drill_files import small_drill
from tests.support.scenarios import small_venue
from twin.commands import HoldPlatform, Role
from twin.errors import InputError
from twin.kernel.state import ticks
from twin.training.conductor import Conductor, Drilling, prepare, unhostable
from twin.training.model import NOTHING
from twin.training.responses import Team, play
from twin.training.scoring import score


def begun(*changes):
    return Conductor(*prepare(small_venue(), small_drill(*changes)))


def test_the_marks_have_the_cues_the_names_and_the_spans():
    conductor = begun()
    conductor.run_to(conductor.twin.tick + ticks(90))

    marks = conductor.state.marks
    began, platform = marks.began_t, marks.values["platform"]
    assert marks.cues == pytest.approx({"alarm": began + 10, "clear": began + 30})
    assert [(s.from_t, s.to_t) for s in marks.spans["bypass"]] == [tuple(marks.cues.values())]
    assert [message.text.en for message in conductor.messages] == [f"{platform} is clear"]
    assert (marks.ended_t, marks.resolved) == (pytest.approx(began + 60), False)
    assert conductor.twin.t == pytest.approx(began + 90)


def test_a_run_in_slices_through_checkpoints_is_the_same():
    whole, sliced = begun(), begun()
    first = whole.twin.tick
    for conductor in whole, sliced:
        conductor.run_to(first + 63)
        conductor.twin.apply(HoldPlatform(conductor.state.playing.names["platform"]))

    whole.run_to(first + 203)
    for tick in range(first + 70, first + 204, 7):
        state = msgspec.msgpack.decode(msgspec.msgpack.encode(sliced.state), type=Drilling)
        sliced = Conductor(sliced.twin.rewound(sliced.twin.checkpoint()), state)
        sliced.run_to(tick)
        sliced.twin.take_events()

    assert len(whole.state.playing.steps) == 3
    assert sliced.state == whole.state


def test_hurried_time_does_not_count_towards_the_limit():
    drill = small_drill(('cue = "clear"\ncaption', 'cue = "clear"\nhurry = true\ncaption'))

    played = play(small_venue(), drill, NOTHING)

    assert (played.watched_s, round(played.marks.ended_t - played.marks.began_t)) == (60, 80)


def test_the_team_passes_although_the_instructor_adds_a_fault_that_it_must_answer():
    conductor = begun()
    drill, train = conductor.state.drill, conductor.state.playing.names["train"]
    team = Team(conductor, drill.responses[0])
    conductor.run_to(conductor.twin.tick + ticks(5))

    team.give(Role.INSTRUCTOR, {"kind": "fault.train", "train": train, "part": "inverter"})
    team.give(Role.DISPATCHER, {"kind": "train.running_level", "train": train, "percent": 70})
    while not conductor.done:
        team.act()
        conductor.advance()

    result = score(drill, team.log, conductor.state.marks)
    assert [action.verdict for action in result.actions] == ["instructor", "excused", *["met"] * 3]
    assert (result.team.percent, result.team.passed, result.resolved) == (100, True, True)


def test_a_line_without_the_site_says_so():
    drill = small_drill(('site = "depot"', 'site = "pair_junction"'))

    assert "the line has no junction" in unhostable(small_venue(), drill).en
    with pytest.raises(InputError, match="the line has no junction"):
        prepare(small_venue(), drill)
