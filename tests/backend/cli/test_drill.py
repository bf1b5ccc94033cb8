"""`beamtwin drill`."""

from typer.testing import CliRunner

from backend.cli.drill import app
from tests.support.cli import beamtwin
from tests.support.drill_files import SMALL
from tests.support.lines import three_stations
from twin.formats.linefile import dump_line


def test_check_names_each_mistake_with_its_file(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(SMALL.replace("within = 10", "within = -1"))

    done = beamtwin("drill", "check", "rescue", path)

    assert done.returncode == 2
    assert [line.split(": ")[0] for line in done.stderr.splitlines()] == [
        f"{path}, required 1",
        f"{path}, required 3",
    ]


def test_play_fails_when_the_correct_response_does_and_says_why(tmp_path):
    line, good, bad = (tmp_path / f"{name}.toml" for name in ("line", "good", "bad"))
    line.write_text(dump_line(three_stations()), "utf-8")
    good.write_text(SMALL)
    bad.write_text(SMALL.replace('cue = "alarm"\nafter = 2', "after = 2"))

    passed, failed = (
        CliRunner().invoke(app, ["play", str(path), "--line", str(line)]) for path in (good, bad)
    )

    assert (passed.exit_code, failed.exit_code) == (0, 1)
    assert "correct      100%" in passed.output
    assert "hold: early" in failed.output
