"""A backup is checked before anything is touched."""

import io
import zipfile

import pytest

from backend.backup import archive, restoring
from backend.cli.backup import backup, restore
from backend.live.models import LiveTwin
from tests.backend.samples.write import STORED
from twin.errors import InputError

SAMPLE = min(STORED.glob("backup-*"))


def repacked(change):
    """`change` gives each member's new bytes, or None to leave it out."""
    out = io.BytesIO()
    with zipfile.ZipFile(SAMPLE) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            if (data := change(name, old.read(name))) is not None:
                new.writestr(name, data)
    return out.getvalue()


BAD_FILES = {
    "no Beamtwin backup": lambda: b"PK, but no zip",
    "or is damaged": lambda: SAMPLE.read_bytes()[:-100],
    "damaged in tables/live_run": lambda: repacked(
        lambda name, data: None if name == "tables/live_run" else data
    ),
    "damaged in tables/": lambda: repacked(lambda _, data: data).replace(b"Ash Gr", b"Elm Gr", 1),
    "has format 9": lambda: repacked(lambda _, data: data.replace(b'"format":1', b'"format":9')),
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_file_is_refused_before_the_data_folder_is_made(cause, tmp_path):
    (tmp_path / "bad").write_bytes(BAD_FILES[cause]())

    with pytest.raises(InputError, match=cause):
        restore(tmp_path / "bad", data_dir=tmp_path / "data")
    assert not (tmp_path / "data").exists()


def test_an_installation_is_kept_unless_told_and_from_a_later_version(runner):
    manifest = archive.check(SAMPLE)
    with pytest.raises(InputError, match="--overwrite"):
        restoring.restore(SAMPLE, manifest, overwrite=False)

    manifest.migrations.append(("live", "9999_of_the_future"))
    with pytest.raises(InputError, match="upgrade first"):
        restoring.restore(SAMPLE, manifest, overwrite=True)
    assert LiveTwin.home() == "demo"


def test_a_backup_replaces_no_file_unless_told_and_makes_no_installation(tmp_path, monkeypatch):
    monkeypatch.delenv("DATABASE_URL", raising=False)
    with pytest.raises(InputError, match="exists"):
        backup(SAMPLE, data_dir=tmp_path)
    with pytest.raises(InputError, match="no data folder"):
        backup(tmp_path / "new.zip", data_dir=tmp_path / "mistyped")
    assert not any(tmp_path.iterdir())
