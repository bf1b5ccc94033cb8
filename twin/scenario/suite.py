"""Runs scenarios as acceptance tests, each with its controls."""

from collections.abc import Callable
from typing import Any, NamedTuple

import msgspec

from twin.engine import Twin
from twin.errors import InputError
from twin.scenario.look import Look
from twin.scenario.model import Case, Scenario, Text
from twin.scenario.outcome import CaseListing, CaseResult, Control, Listing, TestResult
from twin.scenario.player import Player, Playing, Subject
from twin.scenario.roles import PLACES, ROLES, TRAINS
from twin.scenario.script import Script
from twin.scenario.stage import Stage, put_off
from twin.scenario.venue import SITES, Venue

NO_TIMETABLE = Text(
    "the case has no site, so it needs a timetable for this line",
    "该用例未指定地点，需要本线时刻表",
)


class _Setting(NamedTuple):
    script: Script
    stage: Stage
    names: dict[str, Any]


def _has_no(what: Text) -> Text:
    return Text(f"the line has no {what.en}", f"本线没有{what.zh}")


def _script(case: Case) -> Script:
    return Script(case, f"case {case.number}, ")


def _setting(venue: Venue, script: Script) -> _Setting | Text:
    """Or why the line cannot host the case."""
    case = script.case
    if case.site is None:
        return (
            _Setting(script, venue.stage(venue.timetable), {}) if venue.timetable else NO_TIMETABLE
        )
    if (site := venue.site(case.site)) is None:
        return _has_no(SITES[case.site].what)
    stage, roles = site
    needed = ["train", *script.roles]
    if missing := [name for name in needed if name not in roles]:
        return _has_no(ROLES[missing[0]].what)
    return _Setting(script, stage, {name: roles[name] for name in needed})


def lacking(venue: Venue, script: Script) -> Text | None:
    """Why the line cannot host a case."""
    setting = _setting(venue, script)
    return setting if isinstance(setting, Text) else None


def listing(venue: Venue, scenario: Scenario) -> Listing:
    cases = [CaseListing(c.number, c.title, lacking(venue, _script(c))) for c in scenario.cases]
    hostable = any(case.reason is None for case in cases)
    return Listing(
        scenario.id, scenario.title, cases, hostable, None if hostable else cases[0].reason
    )


def _begin(venue: Venue, scenario: Scenario, setting: _Setting) -> tuple[Stage, Player]:
    script, stage, names = setting
    if not script.case.loaded:
        stage = venue.stage(put_off(stage.timetable))
    twin = stage.at()
    if problems := list(script.against(twin)):
        raise InputError(problems)
    start_s = script.time_s(script.case.start, Look(twin, names))
    if start_s is None and script.case.start is not None:
        raise InputError.at(f"case {script.case.number}", "start: is not a time within two days")
    twin = stage.at(start_s)
    state = Playing(
        id=scenario.id,
        title=scenario.title,
        cases=len(scenario.cases),
        case=script.case,
        names=names,
        subject=Subject(train=names.get("train")),
        next_tick=twin.tick,
    )
    return stage, Player(twin, state, script)


def prepare(venue: Venue, scenario: Scenario, number: int = 1) -> tuple[Twin, Playing]:
    """A twin of the caller's own at the start of a case, and the state for its `Player`."""
    if not 1 <= number <= len(scenario.cases):
        raise InputError.at(scenario.id, f"has the cases 1 to {len(scenario.cases)}, not {number}")
    return prepare_script(venue, scenario, _script(scenario.cases[number - 1]))


def prepare_script(venue: Venue, scenario: Scenario, script: Script) -> tuple[Twin, Playing]:
    setting = _setting(venue, script)
    if isinstance(setting, Text):
        raise InputError.at(f"{scenario.id}, case {script.case.number}", setting.en)
    _, player = _begin(venue, scenario, setting)
    return Twin.restore(venue.line, player.twin.checkpoint()), player.state


def run_test(
    venue: Venue,
    scenario: Scenario,
    controls: bool = True,
    on_case: Callable[[Twin, int], None] | None = None,
    on_look: Callable[[], None] | None = None,
) -> TestResult:
    """`on_case` gets the twin and the number of each case before it runs, but no control.

    `on_look` is called between any two looks at a twin, and may raise to end the run.
    """
    pause = on_look or (lambda: None)
    cases = [_run_case(venue, scenario, case, controls, on_case, pause) for case in scenario.cases]
    hosted = [case for case in cases if case.reason is None]
    result = TestResult(id=scenario.id, title=scenario.title, passed=None, cases=cases)
    if not hosted:
        result.reason = cases[0].reason
        return result
    result.passed = all(case.passed for case in hosted)
    if controls:
        run = [control for case in hosted for control in case.controls]
        result.control_failed = bool(run) and all(control.failed for control in run)
    return result


def _run_case(
    venue: Venue,
    scenario: Scenario,
    case: Case,
    controls: bool,
    on_case: Callable[[Twin, int], None] | None,
    pause: Callable[[], None],
) -> CaseResult:
    result = CaseResult(number=case.number, title=case.title, given=case.given)
    setting = _setting(venue, _script(case))
    if isinstance(setting, Text):
        result.reason = setting
        return result
    result.trains = [setting.names[name] for name in TRAINS if name in setting.names]
    result.places = list(dict.fromkeys(setting.names[n] for n in PLACES if n in setting.names))
    stage, player = _begin(venue, scenario, setting)
    twin, state = player.twin, player.state
    forks: list[tuple[int, bytes, bytes]] = []
    if controls:
        player.before_trigger = lambda step: forks.append(
            (step.number, twin.checkpoint(), msgspec.msgpack.encode(state))
        )
    if on_case:
        on_case(twin, case.number)
    while not state.done:
        pause()
        player.advance()
    result.passed, result.steps, result.checks = state.passed, state.steps, state.checks
    result.controls = [_control(stage, player.script, pause, *fork) for fork in forks]
    return result


def _control(
    stage: Stage,
    script: Script,
    pause: Callable[[], None],
    step: int,
    checkpoint: bytes,
    packed: bytes,
) -> Control:
    """Goes on from just before a trigger, without it, to the first expectation that fails."""
    twin, state = stage.restored(checkpoint), msgspec.msgpack.decode(packed, type=Playing)
    state.omitted, state.next_tick, state.checks = step, twin.tick, []
    player = Player(twin, state, script)
    while not state.done:
        pause()
        player.advance()
        for check in state.checks:
            if check.kind == "expectation" and not check.passed:
                return Control(step, check)
    return Control(step, None)
