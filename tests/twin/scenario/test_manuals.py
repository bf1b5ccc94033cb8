"""docs/conformance.md and docs/reference/scenarios.md say nothing that is not so."""

import re
from pathlib import Path

from backend.failover import acceptance as failover
from tests.support.lines import SHARED_DATA, needs_shared_data
from tests.support.scenarios import demo_venue, failures, run
from twin.formats.scenario import read_suite
from twin.scenario.finders import FINDERS
from twin.scenario.roles import ROLES
from twin.scenario.venue import SITES

ROOT = Path(__file__).parents[3]
CONFORMANCE = (ROOT / "docs" / "conformance.md").read_text("utf-8")
MANUAL = (ROOT / "docs" / "reference" / "scenarios.md").read_text("utf-8")
ROWS = re.findall(r"^\| (\d[\d.–]+) \| .+ \| (.+) \|$", CONFORMANCE, re.MULTILINE)
# For each chapter of SMTC, how many numbered clauses each of its sections has.
CHAPTERS = {
    5: [0] * 10,
    6: [7, 16],
    7: [5, 3],
    8: [3, 3, 2, 6, 7, 4, 5, 7, 2, 3],
    9: [0] * 4,
    10: [4, 8, 6, 0, 6, 3, 7, 4, 4, 0, 2, 3, 0, 4, 7, 3, 0, 4, 6, 4],
    11: [6, 2, 0, 0],
}
CLAUSES = [
    f"{chapter}.{section}{number}"
    for chapter, counts in CHAPTERS.items()
    for section, count in enumerate(counts, 1)
    for number in [f".{n}" for n in range(1, count + 1)] or [""]
]


def test_every_clause_has_exactly_one_row_with_its_evidence_or_its_reason():
    spans = ([CLAUSES.index(end) for end in clauses.split("–")] for clauses, _ in ROWS)

    assert [clause for span in spans for clause in CLAUSES[span[0] : span[-1] + 1]] == CLAUSES
    answer = re.compile(r"`test_|`(DB61|SMTC)-|^Not built$|^Not applicable: ")
    assert [row for row in ROWS if not answer.search(row[1])] == []


@needs_shared_data
def test_those_are_the_clauses_of_the_standard():
    text = (SHARED_DATA.parent / "standards" / "SMTC.txt").read_text("utf-8")
    numbers = re.findall(r"^((?:[5-9]|1[01])(?:\.\d+)+) ", text, re.MULTILINE)

    assert [number for number in numbers if f"{number}.1" not in numbers] == CLAUSES


def test_every_test_and_scenario_that_is_named_exists():
    sources = (path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    tests = {
        name for text in sources for name in re.findall(r"^def (test_\w+)", text, re.MULTILINE)
    }
    scenarios = {scenario.id for scenario in read_suite()}
    named = set(re.findall(r"`(test_\w+|(?:DB61|SMTC)-[^`]+)`", CONFORMANCE))

    assert named - tests - scenarios == {failover.ID}
    assert {name for name in scenarios if name.startswith("SMTC")} <= named


def test_the_manual_has_every_role_site_and_search():
    assert [name for name in (*ROLES, *SITES) if f"`{name}`" not in MANUAL] == []
    assert [name for name in FINDERS if f"`{name}(" not in MANUAL] == []


def test_a_late_train_runs_close_to_the_top_speed():
    """ATP and ATO keep their margins below 120 km/h."""
    text = """
    site = "long_stretch"
    start = "leaves_behind - 40"
    [[step]]
    do = { kind = "platform.dwell", platform = "$behind", seconds = 90 }
    expect = [
      { within = 300, that = "train.speed_kmh > 112" },
      { never = 300, that = "train.speed_kmh > 120" },
    ]
    """

    result = run(text, demo_venue())

    assert (result.passed, failures(result)) == (True, [])
