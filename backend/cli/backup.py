"""`beamtwin backup` and `restore`."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated

import typer

from backend.backup import archive
from backend.cli.options import DataDir
from backend.launch import site
from backend.launch.folder import DataFolder, default_path
from twin.errors import InputError

File = Annotated[Path, typer.Argument(metavar="FILE")]


def backup(
    file: File,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Save the whole database in one file. The twins may go on running."""
    if file.exists() and not (overwrite and file.is_file()):
        advice = "--overwrite replaces it" if file.is_file() else "name a file"
        raise InputError.at(str(file), f"exists; {advice}")
    folder = data_dir or default_path()
    if not (os.environ.get("DATABASE_URL") or (folder / "lock").exists()):
        raise InputError.at(str(folder), "is no data folder; give --data-dir or set DATABASE_URL")
    with site.errand(data_dir, migrate=False):  # one made before an upgrade must change nothing
        from backend.backup.saving import save

        rows = sum(table.rows for table in save(file).tables)
    print(f"Wrote {file}: {rows} rows, {file.stat().st_size / 1e6:.1f} MB", file=sys.stderr)


def restore(
    file: File,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an installation that is there.")
    ] = False,
    check: Annotated[bool, typer.Option("--check", help="Only check the file.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Make the database what it was at a backup. Stop `up`, or web and the workers, first."""
    manifest = archive.check(file)
    made = f"Beamtwin {manifest.version} at {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC"
    print(f"{file} is whole. It was made by {made}.", file=sys.stderr)
    if check:
        return
    with _alone_on(DataFolder.open(data_dir)):
        from backend.backup import restoring

        restoring.restore(file, manifest, overwrite=overwrite)
    print("Restored. The twins resume at the next start; users sign in again.", file=sys.stderr)


@contextmanager
def _alone_on(folder: DataFolder) -> Iterator[None]:
    with ExitStack() as stack:
        if holder := stack.enter_context(site.claimed(folder, "errand")):
            cause = f"is in use by `beamtwin up` (process {holder.pid}); stop it first"
            raise InputError.at(str(folder.path), cause)
        environment = stack.enter_context(site.servers(folder))[0]
        own_name = {"PGAPPNAME": f"beamtwin-restore-{os.getpid()}"}
        with site.django_set_up(environment | own_name, migrate=False):
            yield
