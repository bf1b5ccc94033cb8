"""How much room the database has left, and what is given up as it runs out."""

import shutil
from typing import Literal

from django.conf import settings

Level = Literal["ok", "low", "tight", "full"]

# Below so many reserves of free room. Low warns, tight stops recording, and full refuses writes.
_LEVELS: tuple[tuple[int, Level], ...] = ((1, "full"), (2, "tight"), (4, "low"))


def free_bytes() -> int | None:
    """None if no volume is watched, or it cannot be asked."""
    try:
        return shutil.disk_usage(settings.DISK_PATH).free if settings.DISK_PATH else None
    except OSError:
        return None


def level() -> Level:
    free = free_bytes()
    for reserves, name in _LEVELS:
        if free is not None and free < reserves * settings.DISK_RESERVE_BYTES:
            return name
    return "ok"


def is_alarming() -> bool:
    """Whether something is being given up."""
    return level() in ("tight", "full")


def explained(failure: str) -> str:
    """With its likely cause, if that is the disk. This needs no database."""
    return f"{failure} The server's disk is full." if level() == "full" else failure
