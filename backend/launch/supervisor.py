"""Brings an installation up in order, restarts what dies, and takes it down in reverse."""

import os
import time
from contextlib import ExitStack, closing, suppress
from typing import Any

from rich.console import Console

from backend.launch import commands, site
from backend.launch.folder import DataFolder, Holder
from backend.launch.process import Child, defer_stop_signals, pause, running, wait_until
from backend.launch.revival import Revival
from backend.launch.web import Address
from backend.live.inputs import Inputs
from twin.errors import InputError
from twin.kernel.compile import warm_up

WEB = "The web server"

console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)


def supervise(
    address: Address, folder: DataFolder, inputs: Inputs | None, *, standby: bool, web: int
) -> None:
    """Run until a stop signal comes. Raises LaunchError if a server fails to start."""
    defer_stop_signals()
    with suppress(KeyboardInterrupt), closing(address.socket), ExitStack() as stack:
        if holder := stack.enter_context(site.claimed(folder, "up")):
            cause = f"already in use by `beamtwin up` (process {holder.pid})"
            raise InputError.at(str(folder.path), f"{cause}; choose another --data-dir")
        _watch(_start(stack, address, folder, inputs, standby, web), address)


def _watch(children: list[Child], address: Address) -> None:
    """The workers log their own breaks, but none of them sees the web server's."""
    from backend.availability.logbook import note_web_gap

    revivals, web_lost_at = [Revival(child, console.print) for child in children], None
    while True:
        pause(0.2)
        dead = [revival.child.name for revival in revivals if revival.look()]
        if WEB in dead:
            web_lost_at = web_lost_at or time.monotonic()
        elif web_lost_at and address.is_healthy():
            note_web_gap(time.monotonic() - web_lost_at)
            web_lost_at = None


def _start(
    stack: ExitStack,
    address: Address,
    folder: DataFolder,
    inputs: Inputs | None,
    standby: bool,
    web: int,
) -> list[Child]:
    with console.status("Starting") as status:

        def step(text: str) -> None:
            pause(0)
            status.update(text)
            if not console.is_terminal:
                console.print(text)

        step("Starting the database")
        environment, children = stack.enter_context(site.servers(folder))
        environment["BEAMTWIN_URL"] = os.environ.get("BEAMTWIN_URL") or address.url
        environment["BEAMTWIN_ALLOWED_HOSTS"] = (
            os.environ.get("BEAMTWIN_ALLOWED_HOSTS") or address.allowed_hosts
        )
        stack.enter_context(site.django_set_up(environment, migrate=True))
        folder.announce(Holder(os.getpid(), "up", environment))

        from django.core.management import call_command

        from backend.accounts import credentials
        from backend.live.demo import prepare_demo
        from twin.commands import Role

        step("Preparing the pages")
        call_command("collectstatic", interactive=False, clear=True, ignore=["*.map"], verbosity=0)
        step("Loading the engine")
        warm_up(lambda part: step(f"Compiling the engine, once only: {part}"))
        pause(0)
        console.print(prepare_demo(inputs))

        step("Starting the twin")
        address.listen()
        descriptor = address.socket.fileno()
        serve = [*commands.PYTHON, "backend.launch.web", str(descriptor)]

        def start(name: str, command: list[str], log: str, **popen: Any) -> Child:
            child = running(name, command, folder.log(log), cwd=folder.path / "logs", **popen)
            return stack.enter_context(child)

        workers = [start("The worker", commands.worker("live"), "worker")]
        web_logs = ["web", *(f"web-{number}" for number in range(2, web + 1))]
        servers = [start(WEB, serve, log, pass_fds=[descriptor]) for log in web_logs]
        wait_until(address.is_healthy, *workers, *servers, *children)
        if standby:
            second = commands.worker("live", name="standby")
            workers.append(start("The standby worker", second, "standby"))
        workers += [
            start("The batch worker", commands.worker("batch"), "batch"),
            start("The sandbox worker", commands.worker("sandbox"), "sandbox"),
            start("The scheduler", commands.scheduler(), "scheduler"),
        ]
        for each in workers:
            stack.callback(each.ask_to_stop)  # so that all wind down at once

    console.print(f"Beamtwin is running at {address.url}. Ctrl-C stops it.")
    admin = credentials.ensure_user("admin", Role.ADMIN)
    if admin.is_active:
        print(f"Sign in (the link works once): {credentials.new_link(admin)}", flush=True)
    return [*children, *servers, *workers]
