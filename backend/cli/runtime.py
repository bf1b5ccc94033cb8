"""`beamtwin runtime`: the least running time of a vehicle on a path."""

from pathlib import Path
from typing import Annotated

import msgspec
import typer

from twin.errors import InputError


def runtime(
    vehicle: Annotated[Path, typer.Option(help="The vehicle, in TOML.")],
    path: Annotated[Path, typer.Option(help="A CSV: position_m, limit_kmh, gradient_permille.")],
    load: Annotated[float, typer.Option(help="The share of a full load, from 0 to 1.")] = 0.0,
) -> None:
    """Print the minimum running time and its energy, from rest to rest, as JSON."""
    from twin.analysis.runtime import minimum_runtime
    from twin.formats.linefile import read_vehicle
    from twin.formats.running_path import read_path

    if not 0 <= load <= 1:
        raise InputError.at("--load", f"must be from 0 to 1, not {load}")
    result = minimum_runtime(read_vehicle(vehicle), read_path(path), load)
    typer.echo(msgspec.json.format(msgspec.json.encode(result)).decode())
