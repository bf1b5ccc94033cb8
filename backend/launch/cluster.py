"""The settings of a process that runs on its own, against servers that the environment names."""

import os
from pathlib import Path

from backend.launch import site
from backend.launch.folder import DataFolder
from twin.errors import InputError, Problem

SHORTEST_SECRET = 50  # Django's own check asks for it
NEEDED = {
    "DATABASE_URL": "postgresql://USER:PASSWORD@HOST/DATABASE",
    "REDIS_URL": "redis://HOST:6379/0",
    "BEAMTWIN_SECRET_KEY": "one secret for all processes, as from `openssl rand -hex 32`",
}


def environment(folder: DataFolder) -> dict[str, str]:
    """Refuses a setting that is missing, and a server that does not answer."""
    if missing := [name for name in NEEDED if not os.environ.get(name)]:
        raise InputError(Problem(name, f"is not set; give it {NEEDED[name]}") for name in missing)
    if len(os.environ["BEAMTWIN_SECRET_KEY"]) < SHORTEST_SECRET:
        raise InputError.at("BEAMTWIN_SECRET_KEY", f"needs at least {SHORTEST_SECRET} characters")
    with site.servers(folder) as (settings, _):  # starts none, as both are named
        return settings


def running_environment(data_dir: Path | None) -> dict[str, str] | None:
    """That of the `up` on a folder, or else of a cluster. It does not keep the folder busy."""
    folder = DataFolder.open(data_dir)
    with site.claimed(folder, "errand") as holder:
        if holder:
            return holder.environment
    return environment(folder) if os.environ.get("DATABASE_URL") else None
