"""`beamtwin twin add`, `list` and `remove`. They work whether or not `up` is running."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from backend.cli.options import DataDir
from backend.launch.site import errand
from twin.errors import InputError

TwinId = Annotated[str, typer.Argument(metavar="ID", help="As in /twins/ID.")]

app = typer.Typer(no_args_is_help=True, help="Add, list and remove monitored twins.")


@app.command()
def add(
    twin_id: TwinId,
    timetable: Annotated[Path, typer.Option(help="A timetable for the line.")],
    line: Annotated[Path | None, typer.Option(help="A line file.", show_default="the demo")] = None,
    data_dir: DataDir = None,
) -> None:
    """Start a further twin, in its morning peak."""
    from backend.live.inputs import read_inputs

    inputs = read_inputs(line, timetable)
    with errand(data_dir):
        from django.conf import settings
        from django.db import transaction

        from backend.core.jobs import Full
        from backend.live import twins

        try:
            with transaction.atomic():
                twins.add(twin_id, *twins.store(inputs))
        except Full as full:
            raise InputError.at(twin_id, str(full)) from None
        print(f"{settings.PUBLIC_URL}/twins/{twin_id}")


@app.command("list")
def list_twins(data_dir: DataDir = None) -> None:
    """Print each twin's id, and its line's id and name, separated by tabs."""
    with errand(data_dir):
        from backend.live.twins_api import listed

        for twin in listed():
            print(twin.id, twin.line, twin.name, sep="\t")


@app.command()
def remove(
    twin_id: TwinId,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Remove a twin with its recordings, logs and maintenance books. Its line stays."""
    if not yes:
        loss = f"{twin_id} goes for good, with its recordings, logs and maintenance books"
        if not sys.stdin.isatty():
            raise InputError.at("--yes", f"is needed, as {loss}")
        typer.confirm(f"{loss}. Go on?", abort=True, err=True)
    with errand(data_dir):
        from backend.live import twins

        twins.remove(twin_id)
    print(f"The twin {twin_id} is removed.", file=sys.stderr)
