"""The whole suite with its controls, on the demo line and on a real one."""

import re
from pathlib import Path

import pytest

from tests.support.lines import needs_shared_data
from tests.support.scenarios import demo_venue, failures, s1_venue, small_venue
from twin.formats.scenario import read_suite
from twin.scenario.finders import EVENTS
from twin.scenario.suite import listing, run_test

ROOT = Path(__file__).parents[3]
COUPLING = ["10.2.8", "10.5.5", "10.5.6", "10.7", "10.8", "10.9", "10.15.7", "10.19", "10.20"]
FOR_PAIRS = [s for s in read_suite() if s.id.removeprefix("SMTC-") in COUPLING]


def each_of(scenarios):
    return pytest.mark.parametrize("scenario", scenarios, ids=lambda scenario: scenario.id)


def accepted(venue, scenario, unhosted=()):
    """Returns the events of its cases."""
    events = []
    result = run_test(venue, scenario, on_case=lambda twin, _: events.append(twin.journal.events))
    assert [case.title.en for case in result.cases if case.reason] == list(unhosted)
    assert failures(result) == []
    assert [
        (c.number, one.step) for c in result.cases for one in c.controls if not one.failed
    ] == []
    assert result.passed and result.control_failed
    return [event for own in events for event in own]


@each_of(read_suite())
def test_on_the_demo_line(scenario):
    events = accepted(demo_venue(), scenario)

    told = {(e.kind, name) for e in events if e.kind != "network_sample" for name in e.params}
    assert {(kind, name) for kind, name in told if name not in EVENTS[kind]} == set()


@needs_shared_data
@each_of([scenario for scenario in read_suite() if scenario not in FOR_PAIRS])
def test_on_the_beijing_s1_line(scenario):
    accepted(s1_venue(), scenario)


@needs_shared_data
@each_of(FOR_PAIRS)
def test_the_s1_line_hosts_coupling_only_when_it_is_built_for_pairs(scenario):
    as_built = listing(s1_venue(), scenario)
    assert not as_built.hostable
    assert all("long enough for two coupled units" in case.reason.en for case in as_built.cases)

    no_junction = ["Before a junction"] if scenario.id == "SMTC-10.8" else []
    accepted(s1_venue(pairs=True), scenario, no_junction)


def test_the_suite_has_every_test_in_order_and_in_both_languages():
    suite = read_suite()
    smtc = {"8.8", "8.10", *(f"10.{n}" for n in range(1, 21)), *COUPLING}
    assert [s.id for s in suite] == [f"DB61-6.{n}" for n in range(1, 40)] + [
        f"SMTC-{clause}" for clause in sorted(smtc, key=lambda c: [*map(int, c.split("."))])
    ]
    cases = [case for scenario in suite for case in scenario.cases]
    steps = [step for case in cases for step in case.steps]
    texts = [scenario.title for scenario in suite]
    texts += [text for case in cases for text in (case.title, case.given)]
    texts += [text for step in steps for text in (step.caption, *(e.text for e in step.expect))]
    chinese = re.compile("[\u4e00-\u9fff]")
    assert [t for t in texts if chinese.search(t.en) or not chinese.search(t.zh)] == []
    assert all(any(step.trigger or step.refused for step in case.steps) for case in cases)


def test_the_engine_knows_no_scenario():
    named = re.compile(r"(DB61|SMTC)-\d")
    assert [p for p in (ROOT / "twin").rglob("*.py") if named.search(p.read_text("utf-8"))] == []


def test_a_small_line_says_what_it_cannot_host():
    turning = listing(small_venue(), next(s for s in read_suite() if s.id == "DB61-6.11"))

    assert turning.hostable
    assert turning.cases[1].reason is None
    assert turning.cases[2].reason.en == "the line has no siding for short turns"
