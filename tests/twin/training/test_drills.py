"""The six shipped drills, played in the real engine."""

from functools import cache

import pytest
from msgspec.structs import replace

from tests.support.drill_files import shipped
from tests.support.lines import needs_shared_data
from tests.support.scenarios import demo_venue, s1_venue
from twin.training.responses import play, play_all
from twin.training.scoring import score

NAMES = "morning-start", "train-fire", "person-on-line", "radio-outage", "switch-failure", "rescue"
each_drill = pytest.mark.parametrize("name", NAMES)


@cache
def played(name):
    return play_all(demo_venue(), shipped(name))


@each_drill
def test_the_correct_response_passes_and_harm_and_doing_nothing_fail(name):
    correct, *harmful, nothing = played(name)

    assert (correct.score.team.percent, correct.score.team.passed) == (100, True)
    assert all(tally.passed for tally in correct.score.trainees.values())
    assert correct.score.resolved
    assert {action.logged.answer for action in correct.score.actions} == {"applied"}
    assert 120 <= correct.watched_s <= 300
    assert (nothing.score.team.percent, nothing.score.team.passed) == (0, False)
    assert not nothing.score.resolved
    assert harmful
    for each in harmful:
        assert "forbidden" in each.score.team.failures
        assert "missing" not in [required.standing for required in each.score.required]


@needs_shared_data
@each_drill
def test_the_beijing_s1_line_hosts_it_and_the_correct_response_resolves_it(name):
    drill = shipped(name)

    result = play(s1_venue(), drill, drill.responses[0]).score

    assert (result.team.percent, result.team.passed, result.resolved) == (100, True, True)


@each_drill
def test_the_right_commands_fail_if_they_are_fired_from_the_start(name):
    correct = played(name)[0]
    marks, commands = correct.marks, [action.logged for action in correct.score.actions]
    times = range(int(marks.began_t) + 1, int(marks.ended_t), 10)

    volleys = [replace(logged, t=t) for t in times for logged in commands]

    assert score(shipped(name), volleys, marks).team.passed is False


@each_drill
def test_every_text_is_in_both_languages_and_every_rule_is_explained(name):
    drill = shipped(name)
    rules = [*drill.required, *drill.forbidden]
    captions = [step.caption for step in drill.case.steps if step.caption]
    texts = [drill.title, drill.briefing, *captions, *(each.title for each in drill.responses)]

    for text in [*texts, *(rule.text for rule in rules), *(rule.why for rule in rules)]:
        assert text.en.isascii()
        assert not text.zh.isascii()
    assert all(rule.clause for rule in rules)
    assert {role for rule in drill.required for role in rule.roles} == set(drill.roles)
