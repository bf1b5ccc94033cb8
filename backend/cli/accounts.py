"""`beamtwin token`, `link` and `password`. They work whether or not `up` is running."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Annotated

import typer

from backend.cli.options import DataDir
from twin.commands import Role

UserName = Annotated[str, typer.Argument(metavar="USER")]
NewRole = Annotated[Role | None, typer.Option(help="Creates the user, with this role, if need be.")]


@contextmanager
def _credentials(data_dir: Path | None) -> Iterator[ModuleType]:
    from backend.launch.site import errand

    with errand(data_dir):
        from backend.accounts import credentials

        yield credentials


def token(
    user: UserName,
    role: Annotated[Role, typer.Option(help="What the token may do.")],
    data_dir: DataDir = None,
) -> None:
    """Print a new API token, creating the user if need be."""
    with _credentials(data_dir) as credentials:
        print(credentials.new_token(credentials.ensure_user(user, role), role))


def link(user: UserName = "admin", role: NewRole = None, data_dir: DataDir = None) -> None:
    """Print a link that signs a user in once."""
    with _credentials(data_dir) as credentials:
        print(credentials.new_link(credentials.user_with_role(user, role)))


def password(user: UserName, role: NewRole = None, data_dir: DataDir = None) -> None:
    """Set a user's password, from a prompt or from standard input."""
    if sys.stdin.isatty():
        secret = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        secret = sys.stdin.buffer.readline().decode("utf-8-sig", "surrogateescape").rstrip("\r\n")
    with _credentials(data_dir) as credentials:
        credentials.set_password(user, role, secret)
    print(f"The password of {user} is set.", file=sys.stderr)
