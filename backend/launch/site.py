"""Connects this process to an installation: its servers, its secret and its Django settings."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from zoneinfo import available_timezones

from backend.launch import postgres, valkey
from backend.launch.folder import DataFolder, Holder, Purpose
from backend.launch.process import START_TIMEOUT_S, Child, LaunchError, pause
from twin.errors import InputError

SERVERS = {
    "DATABASE_URL": (postgres.postgres, postgres.connection_fault),
    "REDIS_URL": (valkey.valkey, valkey.connection_fault),
}


@contextmanager
def socket_folder() -> Iterator[Path]:
    """A short path, as a socket's may have only about 100 bytes. Servers make private folders."""
    with tempfile.TemporaryDirectory(prefix="beamtwin-", dir="/tmp") as name:
        Path(name).chmod(0o711)
        yield Path(name)


@contextmanager
def claimed(folder: DataFolder, purpose: Purpose) -> Iterator[Holder | None]:
    """Take the folder and yield None, or yield the `up` that has it. Waits for other errands."""
    deadline = time.monotonic() + START_TIMEOUT_S
    while time.monotonic() < deadline:
        with folder.claim(purpose) as ours:
            if ours:
                yield None
                return
        holder = folder.holder()
        if holder and holder.purpose == "up" and (purpose == "up" or holder.environment):
            yield holder
            return
        pause(0.1)
    raise InputError.at(str(folder.path), "another command keeps this data folder busy")


@contextmanager
def servers(folder: DataFolder) -> Iterator[tuple[dict[str, str], list[Child]]]:
    """Start those servers that the environment does not name. Yields the settings to use."""
    _check_time_zone()
    environment = {
        "BEAMTWIN_DATA_DIR": str(folder.path),
        "BEAMTWIN_SECRET_KEY": os.environ.get("BEAMTWIN_SECRET_KEY") or folder.secret_key(),
    }
    children = []
    with ExitStack() as stack:
        sockets = stack.enter_context(socket_folder())
        for variable, (start, connection_fault) in SERVERS.items():
            if url := os.environ.get(variable):
                if fault := connection_fault(url):
                    raise InputError.at(variable, fault)
            else:
                url, child = stack.enter_context(start(folder, sockets))
                children.append(child)
            environment[variable] = url
        yield environment, children


def _check_time_zone() -> None:
    name = os.environ.get("BEAMTWIN_TIME_ZONE")
    if name and name not in available_timezones():
        cause = f"there is no time zone {name!r}; use a name such as Asia/Shanghai"
        raise InputError.at("BEAMTWIN_TIME_ZONE", cause)


@contextmanager
def django_set_up(environment: dict[str, str], *, migrate: bool) -> Iterator[None]:
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="backend.settings")
    import django
    from django.core.management import call_command
    from django.db import connection

    django.setup()
    try:
        if migrate:
            call_command("migrate", verbosity=0)
        yield
    finally:
        connection.close()
        connection.close_pool()  # type: ignore[attr-defined]


def require_migrated() -> None:
    from django.core.management import call_command

    try:
        call_command("migrate", check_unapplied=True, verbosity=0, skip_checks=True)
    except SystemExit:
        cause = "The database is not up to date. Run `beamtwin setup`, or `beamtwin up`."
        raise LaunchError(cause) from None


@contextmanager
def errand(data_dir: Path | None, *, migrate: bool = True) -> Iterator[None]:
    """Use the servers of the `up` that runs on a folder, or start them for the while.

    An external database is never migrated in passing, as an earlier version may be running on it.
    """
    external = bool(os.environ.get("DATABASE_URL"))
    folder = DataFolder.open(data_dir)
    with ExitStack() as stack:
        holder = stack.enter_context(claimed(folder, "errand"))
        environment = holder.environment if holder else stack.enter_context(servers(folder))[0]
        with django_set_up(environment, migrate=migrate and not (holder or external)):
            if migrate and external:
                require_migrated()
            yield
