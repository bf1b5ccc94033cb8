"""The manual's examples that need no server. Those of the API run in backend/test_stack.py."""

import json
import tomllib
from contextlib import chdir

import pytest
from typer.testing import CliRunner

from backend.cli.main import build_app
from tests.support.manual import API, PAGES, ROOT, commands, examples, furnish, pages_to_run
from twin.formats.linefile import read_line
from twin.formats.telemetry import read_reports
from twin.formats.timetable import read_timetable

EXAMPLES = [each for page in PAGES for each in examples(page)]
TIMETABLES = {"grid.csv": 2, "trips.json": 1, "pair.csv": 2}


def quick(language):
    pages = (page for page in pages_to_run() if page != API)
    found = (each for page in pages for each in examples(page))
    return [each for each in found if each.language == language and not (each.slow or each.file)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """As a reader leaves it who has given every quick command."""
    made, app = tmp_path_factory.mktemp("manual"), build_app()
    furnish(made)
    with chdir(made):
        for example in quick("sh"):
            calls = commands(example.text)
            assert len(calls) == len(example.text.splitlines()), "only `./run` is run here"
            for arguments in calls:
                done = CliRunner().invoke(app, arguments, catch_exceptions=False)
                assert done.exit_code == 0, (arguments, done.output)
    return made


def test_the_commands_write_what_the_text_says(folder):
    (result,) = json.loads((folder / "out" / "results.json").read_text())
    summary = json.loads((folder / "out" / "summary.json").read_text())

    assert (result["id"], result["passed"], result["control_failed"]) == ("hold", True, True)
    assert summary["passengers_delivered"] > 0
    assert len(read_line(folder / "built" / "line.toml").stations) == 3
    assert "工作日" in (folder / "graph.html").read_text("utf-8")


def test_the_files_that_no_command_reads_load(folder):
    line = read_line(folder / "line.toml")
    message = read_reports((folder / "reports.json").read_bytes())
    read = {word for each in quick("sh") for call in commands(each.text) for word in call}
    saved = {each.file for each in EXAMPLES if each.file and not each.is_excerpt}

    assert {
        name: len(read_timetable(folder / name, line).trips) for name in TIMETABLES
    } == TIMETABLES
    assert (len(message.reports), list(message.problems)) == (2, [])
    assert saved - read == {*TIMETABLES, "reports.json"}


def test_the_python_examples_run():
    assert quick("python")
    for example in quick("python"):
        exec(compile(example.text, example.page, "exec"), {})


def test_data_is_well_formed():
    parsers = {"json": json.loads, "toml": tomllib.loads}

    assert all(parsers[each.language](each.text) for each in EXAMPLES if each.language in parsers)


@pytest.mark.parametrize(
    "excerpt", [each for each in EXAMPLES if each.is_excerpt], ids=lambda each: each.file
)
def test_an_excerpt_is_in_its_source(excerpt):
    source = (ROOT / excerpt.file).read_text("utf-8")

    assert " ".join(excerpt.text.split()) in " ".join(source.split())
