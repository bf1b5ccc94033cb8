"""The commands that run one process each, against the servers that the environment names."""

import os
import sys
import time
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from backend.cli.options import DataDir
from backend.launch import commands
from backend.launch.folder import DataFolder
from backend.launch.process import LaunchError
from backend.launch.web import MOST_PROCESSES, Address, serve

PULSE = "pulse"
LONGEST_SILENCE_S = 30


def setup(
    line: Annotated[Path | None, typer.Option(help="A line file; needs --timetable.")] = None,
    timetable: Annotated[Path | None, typer.Option(help="A timetable for the line.")] = None,
    data_dir: DataDir = None,
) -> None:
    """Migrate an external database, compile the engine, and make the first twin and `admin`."""
    from backend.launch import cluster, site
    from backend.live.inputs import given_inputs
    from twin.commands import Role
    from twin.kernel.compile import warm_up

    environment = cluster.environment(DataFolder.open(data_dir))
    inputs = given_inputs(line, timetable)
    with site.django_set_up(environment, migrate=True):
        from backend.accounts import credentials
        from backend.live.demo import prepare_demo

        warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
        print(prepare_demo(inputs), file=sys.stderr)
        credentials.ensure_user("admin", Role.ADMIN)
    print("Set up. `beamtwin link` prints a link that signs you in.", file=sys.stderr)


def web(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8000,
    processes: Annotated[int, typer.Option(min=1, max=MOST_PROCESSES)] = 1,
    data_dir: DataDir = None,
) -> None:
    """Serve the pages, the API and the WebSockets."""
    from django.core.management import call_command

    from backend.launch import cluster, site

    folder = DataFolder.open(data_dir)
    environment, address = cluster.environment(folder), Address(host, port)
    environment["BEAMTWIN_DATA_DIR"] = str(folder.path / f"web-{port}")  # for its own static files
    os.environ["BEAMTWIN_URL"] = os.environ.get("BEAMTWIN_URL") or address.url
    hosts = os.environ.get("BEAMTWIN_ALLOWED_HOSTS") or address.allowed_hosts
    with site.django_set_up(environment | {"BEAMTWIN_ALLOWED_HOSTS": hosts}, migrate=False):
        site.require_migrated()
        call_command("collectstatic", interactive=False, clear=True, ignore=["*.map"], verbosity=0)
    address.listen()
    serve(address.socket.detach(), processes)


def worker(queue: commands.Queue, data_dir: DataDir = None) -> None:
    """Run the monitored twins, or the sandboxes and forecasts, or the batch jobs."""
    _become(commands.worker(queue), data_dir)


def scheduler(data_dir: DataDir = None) -> None:
    """Send the periodic tasks, such as the pruning of old records, to the batch workers."""
    _become(commands.scheduler(), data_dir)


def _become(command: list[str], data_dir: Path | None) -> NoReturn:
    from backend.launch import cluster

    folder = DataFolder.open(data_dir)
    own = cluster.environment(folder) | {"BEAMTWIN_PULSE": str(folder.path / PULSE)}
    (folder.path / PULSE).unlink(missing_ok=True)
    os.chdir(folder.path)
    os.execvpe(command[0], command, os.environ | own)


def probe(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Ask the web process on this port.")
    ] = None,
    data_dir: DataDir = None,
) -> None:
    """Exit with 0 if the worker or scheduler on a data folder, or a web process, is well."""
    if port:
        _ask_web(port)
        return
    pulse = DataFolder.open(data_dir).path / PULSE
    if not pulse.exists() or time.time() - pulse.stat().st_mtime > LONGEST_SILENCE_S:
        raise LaunchError(f"No worker or scheduler has touched {pulse} for {LONGEST_SILENCE_S} s.")


def _ask_web(port: int) -> None:
    connection = HTTPConnection("127.0.0.1", port, timeout=8)
    try:
        connection.request("GET", "/healthz")
        answer = connection.getresponse()
        if answer.status != 200:
            raise LaunchError(f"{answer.status}: {answer.read(500).decode(errors='replace')}")
    except (OSError, HTTPException) as error:
        raise LaunchError(f"Port {port} does not answer: {error}") from None
    finally:
        connection.close()
