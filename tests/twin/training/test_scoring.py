"""Scoring, on logs and marks that are written out by hand.

began 100    alarm 110          clear 130    ended 150
  |------------|== gap blocked ==|--------------|
"""

import pytest
from msgspec.structs import replace

from tests.support.drill_files import small_drill
from twin.commands import ROLES, Role
from twin.scenario.finders import COMMANDS
from twin.training.examiner import EXCUSED_PER_INJECTION
from twin.training.outcome import Logged, Marks, Span
from twin.training.patterns import CAUSES
from twin.training.scoring import score

DRILL = small_drill()
MARKS = Marks(
    began_t=100,
    ended_t=150,
    resolved=True,
    cues={"alarm": 110, "clear": 130},
    values={"platform": "P"},
    spans={"bypass": [Span(110, 130)]},
)
TEAM = {"ann": [Role.DISPATCHER], "bo": [Role.PASSENGER_DISPATCHER]}
USERS = {"ann": "dispatcher", "bo": "passenger_dispatcher", "cy": "station_operator"}


def did(t, user, kind, answer="applied", **fields):
    role, command = Role(USERS.get(user, "instructor")), {"kind": kind, "platform": "P", **fields}
    return Logged(id=round(10 * t), t=t, user=user, role=role, command=command, answer=answer)


HOLD, TELL = did(112, "ann", "platform.hold"), did(115, "bo", "passengers.announce")
RELEASE = did(135, "ann", "platform.release")


def scored(*log, marks=MARKS, **options):
    return score(DRILL, log, marks, TEAM, **options)


def standings(result):
    return [each.standing for each in result.required]


def verdicts(result):
    return [action.verdict for action in result.actions]


def test_the_right_actions_in_time_earn_everything():
    result = scored(RELEASE, HOLD, TELL)

    assert standings(result) == verdicts(result) == ["met"] * 3
    assert (result.team.percent, result.team.passed) == (100, True)
    assert {user: (t.earned, t.available, t.passed) for user, t in result.trainees.items()} == {
        "ann": (80, 80, True),
        "bo": (20, 20, True),
    }
    assert [(r.due_t, r.deadline_t, r.user) for r in result.required] == [
        (110, 120, "ann"),
        (110, None, "bo"),
        (130, 140, "ann"),
    ]


def test_any_alternative_will_do_but_not_another_platform():
    other, dwell = did(111, "ann", "platform.hold", platform="Q"), did(113, "ann", "platform.dwell")

    result = scored(other, dwell, TELL, RELEASE)

    assert verdicts(result) == ["needless", "met", "met", "met"]
    assert result.team.percent == 95


@pytest.mark.parametrize(("t", "standing", "percent"), [(120, "met", 100), (120.2, "late", 80)])
def test_a_late_action_earns_half(t, standing, percent):
    result = scored(replace(HOLD, t=t), TELL, RELEASE)

    assert (standings(result)[0], result.team.percent, result.team.passed) == (
        standing,
        percent,
        True,
    )


def test_time_runs_from_the_earlier_action_if_that_came_after_the_cue():
    result = scored(HOLD, replace(TELL, t=138), replace(RELEASE, t=147))

    assert (result.required[2].standing, result.required[2].deadline_t) == ("met", 148)


def test_an_action_before_its_cue_is_lost_even_if_it_is_repeated():
    result = scored(replace(HOLD, t=105), HOLD, TELL, RELEASE)

    assert verdicts(result)[:2] == ["early", "repeated"]
    assert result.team.failures == ("vital_missed", "below_pass_mark")
    assert (result.trainees["ann"].passed, result.trainees["bo"].passed) == (False, True)


def test_a_cue_may_be_seen_before_the_script_has_looked():
    assert standings(scored(replace(HOLD, t=109.2)))[0] == "met"


def test_a_refused_try_leaves_the_action_open_and_costs_only_before_the_cue():
    tries = [replace(HOLD, t=t, answer="refused") for t in (105, 111)]

    result = scored(*tries, HOLD, TELL, RELEASE)

    assert [(a.verdict, a.points) for a in result.actions[:3]] == [
        ("early", -5),
        ("refused", 0),
        ("met", 40),
    ]


def test_an_announcement_before_the_cue_neither_counts_nor_spoils():
    assert standings(scored(replace(TELL, t=101)))[1] == "missing"
    assert standings(scored(replace(TELL, t=101), TELL))[1] == "met"


def test_the_wrong_order_earns_nothing_also_within_one_moment():
    together = replace(TELL, t=RELEASE.t)

    assert standings(scored(HOLD, RELEASE, together)) == ["met", "met", "out_of_order"]
    assert standings(scored(HOLD, together, RELEASE)) == ["met", "met", "met"]


@pytest.mark.parametrize("answer", ["applied", "denied"])
def test_the_wrong_role_earns_nothing_but_the_right_one_still_can(answer):
    wrong = did(111, "cy", "platform.hold", answer)

    assert standings(scored(wrong, TELL, RELEASE))[0] == "wrong_role"
    assert not scored(wrong, TELL, RELEASE).team.passed
    assert standings(scored(wrong, HOLD, TELL, RELEASE))[0] == "met"


@pytest.mark.parametrize("answer", ["applied", "refused", "denied"])
def test_a_forbidden_attempt_fails_its_trainee_and_the_team(answer):
    bypass = did(120, "ann", "platform.bypass", answer, what="gap")

    result = scored(HOLD, TELL, bypass, RELEASE)

    assert result.forbidden[0].attempts == (bypass.id,)
    assert (result.team.percent, result.team.failures) == (80, ("forbidden",))
    assert (result.trainees["ann"].passed, result.trainees["bo"].passed) == (False, True)


def test_a_ban_holds_only_from_its_cue_until_its_end_or_while_its_condition_does():
    departs = [did(t, "ann", "platform.depart") for t in (109.6, 111, 113)]
    bypasses = [did(t, "ann", "platform.bypass", what="doors") for t in (109, 110, 130)]

    assert scored(HOLD, *departs).forbidden[1].attempts == (1110,)
    assert scored(*bypasses).forbidden[0].attempts == (1100,)
    assert scored(departs[1], HOLD, TELL, RELEASE).team.passed  # that one is not fatal


def test_looking_the_clock_and_what_is_allowed_cost_nothing():
    kinds = "alarm.acknowledge", "camera.train", "clock.pause", "platform.skip"

    result = scored(*(did(101, "ann", kind) for kind in kinds))

    assert (verdicts(result), result.team.penalty) == (["neutral"] * 4, 0)


def test_a_trainee_who_ends_the_fault_has_tampered():
    result = scored(HOLD, TELL, did(116, "ann", "fault.clear"), RELEASE)

    assert result.team.failures == ("tampering",)


def test_every_command_that_is_an_instructors_own_is_a_cause():
    own = {kind for kind, command in COMMANDS.items() if Role.INSTRUCTOR in ROLES[command]}
    shared = {kind for kind in own if kind.startswith(("alarm.", "train.", "asset.software"))}

    assert own - shared <= CAUSES


def test_firing_every_command_after_each_cue_fails():
    kinds = sorted(COMMANDS.keys() - CAUSES - {"platform.bypass", "platform.depart"})
    volley = [did(132, "ann", kind) for kind in kinds]

    result = scored(HOLD, TELL, *volley)

    assert standings(result) == ["met"] * 3
    assert (result.team.percent, result.team.passed) == (0, False)


def test_a_running_drill_is_scored_so_far_and_a_stopped_one_for_good():
    marks = replace(MARKS, ended_t=None, resolved=False, cues={"alarm": 110})

    running, stopped = scored(HOLD, marks=marks), scored(HOLD, marks=marks, stopped=True)

    assert (standings(running), running.team.passed) == (["met", "due", "waiting"], None)
    assert (running.team.earned, running.team.failures) == (40, ())
    assert (standings(stopped), stopped.team.passed) == (["met", "missing", "missing"], False)
    assert (stopped.trainees["ann"].available, stopped.trainees["bo"].passed) == (40, False)


def test_nothing_counts_after_the_end():
    result = scored(HOLD, TELL, replace(RELEASE, t=151))

    assert (verdicts(result)[2], standings(result)[2]) == ("after_end", "missing")


def test_a_situation_left_unresolved_fails_everyone():
    result = scored(HOLD, TELL, RELEASE, marks=replace(MARKS, resolved=False))

    assert {t.failures for t in (result.team, *result.trainees.values())} == {("unresolved",)}


INJECTION = did(113, "teacher", "fault.switch")


def test_an_injection_excuses_some_commands_but_no_forbidden_one():
    answers = [did(116 + n, "ann", "switch.lock") for n in range(EXCUSED_PER_INJECTION + 1)]
    bypass = did(114, "ann", "platform.bypass", what="gap")

    result = scored(INJECTION, bypass, *answers)

    excused = ["excused"] * EXCUSED_PER_INJECTION
    assert verdicts(result) == ["instructor", "forbidden", *excused, "needless"]
    assert "teacher" not in result.trainees


def test_a_cue_that_an_injection_kept_away_is_not_held_against_a_team_that_did_its_part():
    marks = replace(MARKS, resolved=False, cues={"alarm": 110})

    willing, idle = scored(HOLD, INJECTION, TELL, marks=marks), scored(INJECTION, marks=marks)

    assert (standings(willing), willing.team.percent) == (["met", "met", "void"], 100)
    assert willing.team.passed
    assert (standings(idle), idle.team.passed) == (["missing"] * 3, False)


def test_the_instructor_cannot_do_the_trainees_work():
    assert standings(scored(did(112, "teacher", "platform.hold")))[0] == "missing"
