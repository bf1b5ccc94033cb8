import json

from msgspec.structs import replace
from typer.testing import CliRunner

from backend.cli.main import build_app
from tests.support.lines import three_stations
from twin.formats.linefile import dump_line


def report(*arguments):
    done = CliRunner().invoke(build_app(["network"]), ["network", "report", *map(str, arguments)])
    assert done.exit_code == 0, done.output
    return done.stdout


def test_the_demo_survives_any_single_failure():
    assert "Single failures that would stop a train: none." in report()


def test_a_thin_network_has_its_holes_and_fatal_failures_named(tmp_path):
    line, path = three_stations(), tmp_path / "line.toml"
    short = replace(line.networks[1], reach_m=400.0)
    path.write_text(dump_line(replace(line, networks=(line.networks[0], short))), "utf-8")

    words, data = report("--line", path), json.loads(report("--line", path, "--json"))

    hole = data["holes"][0]["stretch"]
    assert data["source"] == "simulated"
    assert "simulated" in words.splitlines()[0]
    assert f"{hole['segment']}, km {hole['from_km']:.3f} to {hole['to_km']:.3f}" in words
    assert "Network B is unusable on" in words
    assert "would stop a train:\n  network A: " in words
