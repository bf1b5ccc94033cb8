"""Files that an earlier version wrote still open. `write.py` adds those of a new format.

When one fails, give the new field a default, or the format a new number and a way up from the old.
The backups are restored and run in delivery/test_compose.py.
"""

import pytest

from backend.accounts.credentials import ensure_user
from backend.backup import archive
from backend.replay import files, incidents, models
from tests.backend.samples.write import HELD, STORED
from twin.commands import ReleasePlatform
from twin.engine import Twin, checkpoint
from twin.formats import drill, linefile, scenario, trial_rates


def each(pattern):
    return pytest.mark.parametrize("path", sorted(STORED.glob(pattern)), ids=lambda path: path.name)


def test_each_format_of_today_has_its_sample():
    wanted = {
        f"line-{linefile.FORMAT}",
        f"checkpoint-{checkpoint.FORMAT}-line-{linefile.FORMAT}",
        f"scenario-{scenario.FORMAT}",
        f"drill-{drill.FORMAT}",
        f"rates-{trial_rates.FORMAT}",
        f"incident-{files.VERSION}",
        f"backup-{archive.FORMAT}-recording-{models.FORMAT}",
    }
    assert wanted <= {path.stem for path in STORED.iterdir()}


@each("line-*")
def test_a_line_file_opens(path):
    assert [station.id for station in linefile.read_line(path).stations] == ["A", "B", "C"]


@each("checkpoint-*.bin")
def test_a_checkpoint_opens_and_finishes_its_day(path):
    line = linefile.read_line(STORED / f"line-{path.stem.rpartition('-')[2]}.toml")
    twin = Twin.restore(line, path.read_bytes())

    assert twin.apply(ReleasePlatform(HELD)) is None
    list(twin.run_day(3600))

    day = twin.view().indicators
    assert (day.trips_completed, day.safety_violations) == (day.trips_planned, 0)


@each("scenario-*")
def test_a_scenario_opens(path):
    assert all(case.steps for case in scenario.read_scenario(path).cases)


@each("drill-*")
def test_a_drill_opens(path):
    assert drill.read_drill(path).required


@each("rates-*")
def test_a_file_of_rates_opens(path):
    assert trial_rates.read_rates(path).hazards


@each("incident-*")
def test_an_incident_opens_and_plays(path, program):
    recording = incidents.store(path.read_bytes(), ensure_user("wei", "dispatcher")).recording

    address = f"/api/v1/recordings/{recording.pk}/frames?t={recording.spans[0][0]}"
    assert program("viewer").get(address).json()[0]["trains"]
