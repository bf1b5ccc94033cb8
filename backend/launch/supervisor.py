"""Brings an installation up in order, watches it, and takes it down in reverse."""

import os
import sys
from contextlib import ExitStack, closing, suppress

from rich.console import Console

from backend.launch import site
from backend.launch.folder import DataFolder, Holder
from backend.launch.process import Child, defer_stop_signals, pause, running, wait_until
from backend.launch.web import Address
from backend.live.inputs import Inputs
from twin.errors import InputError
from twin.kernel.compile import warm_up

PYTHON = [sys.executable, "-P", "-m"]  # -P: a `backend` in the current folder is not ours
# Threads share the loaded kernel, and the twin that one slice leaves for the next.
WORKER = [*PYTHON, "celery", "--app=backend.celery", "--quiet", "--skip-checks", "worker"]
WORKER += ["--pool=threads", "--loglevel=warning"]
WORKER += ["--without-gossip", "--without-mingle", "--without-heartbeat"]
LIVE_WORKER = [*WORKER, "--queues=live", "--concurrency=4", "--hostname=live@%h"]
# A process of its own, or a rehearsal would hold the interpreter's lock against the frames.
BATCH_WORKER = [*WORKER, "--queues=batch", "--concurrency=1", "--hostname=batch@%h"]
# Sandboxes too, and with a lower priority, so that they cannot starve a monitored twin.
SANDBOX_WORKER = ["nice", *WORKER, "--queues=sandbox", "--hostname=sandbox@%h"]

console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)


def supervise(address: Address, folder: DataFolder, inputs: Inputs | None) -> None:
    """Run until a stop signal comes, or raise LaunchError when a server fails."""
    defer_stop_signals()
    with suppress(KeyboardInterrupt), closing(address.socket), ExitStack() as stack:
        if holder := stack.enter_context(site.claimed(folder, "up")):
            cause = f"already in use by `beamtwin up` (process {holder.pid})"
            raise InputError.at(str(folder.path), f"{cause}; choose another --data-dir")
        children = _start(stack, address, folder, inputs)
        while True:
            pause(0.2)
            for child in children:
                child.check()


def _start(
    stack: ExitStack, address: Address, folder: DataFolder, inputs: Inputs | None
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
        from backend.live.models import Sandbox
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
        serve = [*PYTHON, "backend.launch.web", str(descriptor)]
        log = folder.log("worker")  # Celery imports from its current folder, whatever -P says
        worker = stack.enter_context(running("The worker", LIVE_WORKER, log, cwd=log.parent))
        web = stack.enter_context(
            running("The web server", serve, folder.log("web"), pass_fds=[descriptor])
        )
        wait_until(address.is_healthy, worker, web, *children)
        batch = stack.enter_context(
            running("The batch worker", BATCH_WORKER, folder.log("batch"), cwd=log.parent)
        )
        play = [*SANDBOX_WORKER, f"--concurrency={Sandbox.MOST + 5}"]  # some to look ahead
        sandboxes = stack.enter_context(
            running("The sandbox worker", play, folder.log("sandbox"), cwd=log.parent)
        )
        for each in (worker, batch):
            stack.callback(each.process.terminate)  # so that all workers wind down at once

    console.print(f"Beamtwin is running at {address.url}. Ctrl-C stops it.")
    admin = credentials.ensure_user("admin", Role.ADMIN)
    if admin.is_active:
        print(f"Sign in (the link works once): {credentials.new_link(admin)}", flush=True)
    return [*children, worker, web, batch, sandboxes]
