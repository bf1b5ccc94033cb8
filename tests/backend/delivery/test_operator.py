"""Slips and accidents of an operator who keeps the servers running."""

import msgspec
import psycopg
import pytest

from backend.accounts import credentials
from backend.backup import archive, restoring
from backend.live import frames, reports
from tests.backend.delivery.test_backup_file import SAMPLE, repacked
from tests.support.stack import beamtwin
from twin.errors import InputError


def test_an_errand_does_not_migrate_an_external_database(servers, tmp_path):
    done = beamtwin("link", "--data-dir", tmp_path, **servers)

    assert (done.returncode, "beamtwin setup" in done.stderr) == (1, True)
    with psycopg.connect(servers["DATABASE_URL"]) as database:
        assert not database.execute("SELECT FROM pg_tables WHERE schemaname = 'public'").rowcount


@pytest.mark.parametrize("password", ["\udcff\udcfelong enough", "l\0o\0n\0g\0 \0o\0n\0e\0"])
def test_a_password_that_nobody_could_type_is_refused(db, password):
    with pytest.raises(InputError, match="cannot be typed"):
        credentials.set_password("wei", "viewer", password)


def test_a_twin_that_counts_its_frames_anew_replaces_the_old_reports(db):
    reports.leave("energy", "red", 500, b"of the removed twin")
    [key] = frames.client().keys()
    frames.client().pexpire(key, reports.KEPT_MS - frames.FRESH_MS)

    reports.leave("energy", "red", 1, b"of the new one")

    assert reports.read("energy", "red")[1] == "of the new one"


def test_a_backup_whose_manifest_misses_a_table_is_refused(tmp_path):
    manifest = archive.check(SAMPLE)
    manifest.tables = [table for table in manifest.tables if table.name != "live_run"]
    text = msgspec.json.encode(manifest)
    (tmp_path / "bad").write_bytes(
        repacked(lambda name, data: text if name == archive.MANIFEST else data)
    )

    with pytest.raises(InputError, match="damaged in tables/live_run"):
        archive.check(tmp_path / "bad")


def test_a_backup_whose_manifest_misses_a_migration_is_refused():
    manifest = archive.check(SAMPLE)
    manifest.migrations.remove(("lines", "0001_initial"))

    with pytest.raises(InputError, match="its list of migrations"):
        restoring.restore(SAMPLE, manifest, overwrite=True)
