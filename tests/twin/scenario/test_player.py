import random

import msgspec
import pytest

from tests.support.scenarios import demo_venue, failures, run, small_venue
from twin.errors import InputError
from twin.formats.scenario import parse_scenario, read_suite
from twin.scenario.player import Player, Playing
from twin.scenario.suite import prepare, run_test

# The train stops 20 s after the start, and would leave 30 s after that.
START = 'site = "platform"\nstart = "arrives - 20"\n'
HOLD = '[[step]]\ndo = { kind = "platform.hold", platform = "$platform" }\ntrigger = true\n'
LEAVES = "event('departure', train)"


def expecting(that, how):
    return f'[[step.expect]]\nthat = "{that}"\n{how}\n'


@pytest.mark.parametrize(
    ("that", "how", "passed", "observed"),
    [
        ("train.doors == 'open'", "within = 30", True, "+23 s: T01.doors = open"),
        ("train.doors == 'open'", "within = 10.4", False, "+10.4 s: T01.doors = closed"),
        ("train.doors != 'closing'", "throughout = 90", True, "closed → opening → open"),
        ("train.speed_kmh > 1", "throughout = 90", False, "T01.speed_kmh = 0"),
        (LEAVES, "never = 90", True, "0–90 s: event(departure, T01) = none"),
        ("event('arrival', train)", "never = 90", False, "platform=B-U"),
        (LEAVES, "never = 90\nuntil = 'train.speed_mps == 0'", True, "0–20 s"),
        (LEAVES, "never = 90\nuntil = 'train.speed_kmh > 200'", False, "T01.speed_kmh = 0"),
        ("zone().id > 0 or zone().id <= 0", "within = 0", False, "zone().id = none"),
        ("alarm('platform_held', platform).level == 3", "within = 0", True, "level = 3"),
        ("trips['101'] == trains['T01'] and 1 < train.cars * 2 - 1", "within = 0", True, "cars"),
    ],
)
def test_an_expectation_is_judged_with_what_was_observed(that, how, passed, observed):
    result = run(START + HOLD + expecting(that, how))

    check, safety = result.cases[0].checks
    assert (check.passed, safety.passed, result.passed) == (passed, True, passed)
    assert observed in check.observed


def test_a_control_must_fail_an_expectation_and_not_just_have_a_command_refused():
    release = '[[step]]\ndo = { kind = "platform.release", platform = "$platform" }\n'
    wait = '[[step]]\nwhen = "platform.hold != none"\nwait = 5\n'
    anyway = expecting("train.doors == 'open'", "within = 30")

    assert run(START + HOLD + expecting(LEAVES, "never = 90")).control_failed
    for text in (HOLD + anyway + release, HOLD + wait, HOLD.replace("true", "false") + anyway):
        result = run(START + text)
        assert (result.passed, result.control_failed, result.accepted) == (True, False, False)


def test_a_refusal_passes_only_where_the_step_expects_that_one():
    release = START + '[[step]]\ndo = { kind = "platform.release", platform = "$platform" }\n'

    assert run(release + 'refused = "not_held"').passed
    assert not run(release + 'refused = "no_radio"').passed
    assert not run(START + HOLD + 'refused = "not_held"').passed
    assert failures(run(release)) == ["case 1, step 1: The command is accepted: not_held (B-U)"]


@pytest.mark.parametrize("waiting", ["when = 'train.speed_kmh > 200'", "at = 'arrives * 1e9'"])
def test_a_step_that_waits_in_vain_fails_its_case_and_ends_it(waiting):
    result = run(f"{START}[[step]]\n{waiting}\n{HOLD}")

    assert [(check.kind, check.passed) for check in result.cases[0].checks] == [
        ("wait", False),
        ("safety", True),
    ]
    assert result.cases[0].steps == []


def test_a_missing_role_or_timetable_is_a_reason_and_a_missing_id_a_mistake():
    siding = run(START + "[[step]]\n" + expecting("train.berth == siding", "within = 1"))
    assert (siding.passed, siding.reason.en) == (None, "the line has no siding")
    assert "needs a timetable" in run("[[step]]\nafter = 1").reason.en
    with pytest.raises(InputError, match="step 1, expect 1: the line has no platform 'B-X'"):
        run(START + "[[step]]\n" + expecting("platforms['B-X'].proved", "within = 1"))


def test_a_case_without_a_site_runs_on_the_timetable():
    text = 'start = "06:00"\n' + HOLD.replace("$platform", "LW-U")

    result = run(
        text + expecting("platforms['LW-U'].doors == 'closing'", "never = 300"), demo_venue()
    )

    assert result.passed and result.control_failed


def test_slices_and_restarts_change_nothing():
    venue, chance = demo_venue(), random.Random(1)
    scenario = next(s for s in read_suite() if s.id == "DB61-6.25")
    twin, state = prepare(venue, scenario)
    captions = []

    while not state.done:
        player = Player(twin, state)
        player.run_to(twin.tick + chance.choice((0, 1, 3, 17, 60)))
        twin.take_events()
        captions.append(player.status().caption)
        twin = twin.rewound(twin.checkpoint())
        state = msgspec.json.decode(msgspec.json.encode(state), type=Playing)

    whole = run_test(venue, scenario).cases[0]
    assert (state.checks, state.steps) == (whole.checks, whole.steps)
    assert captions[-1] == scenario.cases[0].steps[-1].caption


def test_the_status_shows_open_checks_the_subject_and_idle_time():
    later = "[[step]]\nafter = 600\nlook = 'stretch'\ncaption = 'Later'\n"
    scenario = parse_scenario((START + HOLD + expecting(LEAVES, "never = 9") + later).encode())
    twin, state = prepare(small_venue(), scenario)
    player, start_s = Player(twin, state), twin.t

    player.run_to(twin.tick + 5)
    status = player.status()
    assert (status.checks[0].passed, status.subject.train, status.passed) == (None, "T01", None)

    player.run_to(twin.tick + 50)
    assert player.status().idle_until_t == pytest.approx(start_s + 609)

    player.run_to(twin.tick + 5000)
    status = player.status()
    assert (status.caption.zh, status.subject.section, status.passed) == ("Later", "A~B-U1", True)
