"""`beamtwin up`."""

from pathlib import Path
from typing import Annotated

import typer

from backend.cli.options import DataDir
from backend.launch.folder import DataFolder
from backend.launch.web import MOST_PROCESSES, Address


def up(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    data_dir: DataDir = None,
    line: Annotated[Path | None, typer.Option(help="A line file; needs --timetable.")] = None,
    timetable: Annotated[Path | None, typer.Option(help="A timetable for the line.")] = None,
    standby: Annotated[
        bool, typer.Option(envvar="BEAMTWIN_STANDBY", help="Run a second live worker.")
    ] = True,
    web: Annotated[
        int, typer.Option(min=1, max=MOST_PROCESSES, help="How many web processes share the port.")
    ] = 1,
) -> None:
    """Start everything, with a running twin whose id is `demo`."""
    from backend.launch.supervisor import supervise
    from backend.live.inputs import given_inputs

    inputs = given_inputs(line, timetable)
    folder = DataFolder.open(data_dir)
    folder.tidy()  # an orphan may have the port
    supervise(Address(host, port), folder, inputs, standby=standby, web=web)
