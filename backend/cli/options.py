"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from twin.errors import InputError

S = TypeVar("S")
T = TypeVar("T")

DataDir = Annotated[
    Path | None,
    typer.Option(
        help="Holds the database, the secret and the logs.",
        show_default=".data in a checkout, else ~/.local/share/beamtwin",
    ),
]
LineFile = Annotated[Path | None, typer.Option(help="A line file.", show_default="the demo")]
BaseTimetable = Annotated[
    Path | None, typer.Option(help="The one to start from.", show_default="the demo line's")
]
DemandFiles = Annotated[
    list[Path] | None, typer.Option(help="A table of passenger demand. Several add up.")
]
Generated = Annotated[
    bool, typer.Option("--generated", help="Add the generated day that fits the timetable.")
]


def parsed(option: str, parse: Callable[[S], T], given: S) -> T:
    try:
        return parse(given)
    except ValueError as error:
        raise InputError.at(option, str(error)) from None
