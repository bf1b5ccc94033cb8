"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DataDir = Annotated[
    Path | None,
    typer.Option(
        help="Holds the database, the secret and the logs.",
        show_default=".data in a checkout, else ~/.local/share/beamtwin",
    ),
]
