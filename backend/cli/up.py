"""`beamtwin up`."""

from pathlib import Path
from typing import Annotated

import typer

from backend.cli.options import DataDir
from backend.launch.folder import DataFolder
from backend.launch.web import Address


def up(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    data_dir: DataDir = None,
    line: Annotated[Path | None, typer.Option(help="A line file; needs --timetable.")] = None,
    timetable: Annotated[Path | None, typer.Option(help="A timetable for the line.")] = None,
) -> None:
    """Start everything, with a running twin whose id is `demo`."""
    from backend.launch.supervisor import supervise
    from backend.live.inputs import given_inputs

    inputs = given_inputs(line, timetable)
    supervise(Address(host, port), DataFolder.open(data_dir), inputs)
