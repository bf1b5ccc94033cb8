"""The `beamtwin` command."""

import sys
from collections.abc import Iterable
from pkgutil import resolve_name

import typer

from backend.launch.collector import collect_seldom
from backend.launch.process import LaunchError
from twin.errors import InputError

# Each is a function or a Typer group. Only the one called is imported, so that `line check` does
# not wait for the compiler, nor `simulate` for Django.
COMMANDS = {
    "up": "backend.cli.up:up",
    "setup": "backend.cli.cluster:setup",
    "web": "backend.cli.cluster:web",
    "worker": "backend.cli.cluster:worker",
    "scheduler": "backend.cli.cluster:scheduler",
    "probe": "backend.cli.cluster:probe",
    "backup": "backend.cli.backup:backup",
    "restore": "backend.cli.backup:restore",
    "token": "backend.cli.accounts:token",
    "link": "backend.cli.accounts:link",
    "password": "backend.cli.accounts:password",
    "twin": "backend.cli.twin:app",
    "line": "backend.cli.line:app",
    "timetable": "backend.cli.timetable:app",
    "demand": "backend.cli.demand:app",
    "network": "backend.cli.network:app",
    "simulate": "backend.cli.simulate:simulate",
    "accept": "backend.cli.accept:accept",
    "drill": "backend.cli.drill:app",
    "runtime": "backend.cli.runtime:runtime",
    "capacity": "backend.cli.capacity:capacity",
    "trial": "backend.cli.trial:trial",
    "sweep": "backend.cli.sweep:sweep",
}


def build_app(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def beamtwin() -> None:
        """A digital twin of a suspended maglev line and its driverless train control."""

    for name in names:
        command = resolve_name(COMMANDS[name])
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main() -> None:
    collect_seldom()
    called = [name for name in sys.argv[1:2] if name in COMMANDS]
    try:
        build_app(called or COMMANDS)(prog_name="beamtwin")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except LaunchError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
