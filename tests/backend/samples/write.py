"""Writes a small sample of each versioned format that Beamtwin reads, and of the database.

    python -m tests.backend.samples.write [FOLDER]

A sample is named after its format's number. One that is there is never replaced: it stands for the
files that users have. Run this when a format gets a new number, and commit what it adds.
"""

import os
import sys
import tempfile
from pathlib import Path

from backend.launch.site import errand
from backend.live.inputs import Inputs
from tests.support.lines import small_timetable, three_stations
from twin.commands import HoldPlatform
from twin.engine import Twin, checkpoint
from twin.formats import drill, linefile, scenario, trial_rates
from twin.formats.fixtures import FIXTURES

STORED = Path(__file__).with_name("stored")
TWIN, HELD = "ash", "B-U"


def of_the_engine():
    line = three_stations()
    twin = Twin.start(line, small_timetable(), seed=1, daily=False)
    twin.apply(HoldPlatform(HELD))
    twin.run_to(twin.tick_at(7 * 3600 + 300))
    return {
        f"line-{linefile.FORMAT}.toml": linefile.dump_line(line).encode(),
        f"checkpoint-{checkpoint.FORMAT}-line-{linefile.FORMAT}.bin": twin.checkpoint(),
        f"scenario-{scenario.FORMAT}.toml": (FIXTURES / "scenarios/DB61-6.38.toml").read_bytes(),
        f"drill-{drill.FORMAT}.toml": (FIXTURES / "drills/4-radio-outage.toml").read_bytes(),
        f"rates-{trial_rates.FORMAT}.toml": trial_rates.DEFAULT_RATES.read_bytes(),
    }


def of_the_platform(scratch):
    """The twin `ash` with a held platform, its checkpoints, its command log and its recording."""
    from backend.backup import archive, saving
    from backend.live import twins
    from backend.replay import files, incidents, models
    from tests.support import live

    twins.add(TWIN, *twins.store(Inputs(three_stations(), small_timetable(), "Sample")))
    runner = live.take_over(TWIN)
    live.finish_jump(runner)
    runner.save_checkpoint()
    live.submit("platform.hold", platform=HELD)  # after the checkpoint, so it must be replayed
    live.step(runner, 30)
    recording = models.Recording.objects.get()
    saving.save(scratch / "backup")
    return {
        f"incident-{files.VERSION}.bin": incidents.export(recording, recording.spans[-1][1] - 5)[0],
        f"backup-{archive.FORMAT}-recording-{models.FORMAT}.zip": (scratch / "backup").read_bytes(),
    }


def main(folder):
    for name in ("DATABASE_URL", "REDIS_URL"):  # never anybody's real installation
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as scratch, errand(Path(scratch, "data")):
        samples = of_the_engine() | of_the_platform(Path(scratch))
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in samples.items():
        if not (folder / name).exists():
            (folder / name).write_bytes(data)
            print(f"Wrote {folder / name}: {len(data)} bytes")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else STORED)
