"""Notes each child, so that the next holder of the data folder can end what a killed one left."""

import signal
import time
from contextlib import suppress
from pathlib import Path

import msgspec
import psutil

PATIENCE_S = 15


class Note(msgspec.Struct):
    """Ids are used again, so a process is known by its id and the moment of its start together."""

    pid: int
    started: float
    stop_signal: int


def note(log: Path, pid: int, stop_signal: signal.Signals) -> None:
    with suppress(psutil.NoSuchProcess, OSError):  # a full disk must not keep a server down
        text = msgspec.json.encode(Note(pid, psutil.Process(pid).create_time(), stop_signal))
        log.with_suffix(".pid").write_bytes(text)


def strike_off(log: Path) -> None:
    log.with_suffix(".pid").unlink(missing_ok=True)


def end_all(logs: Path) -> None:
    """Only for the holder of the folder's lock, before it starts anything."""
    files = list(logs.glob("*.pid"))
    orphans = [process for file in files if (process := _ask_to_stop(file))]
    deadline = time.monotonic() + PATIENCE_S
    while (orphans := list(filter(_runs, orphans))) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in orphans:
        with suppress(psutil.Error):
            process.kill()
    for file in files:
        file.unlink()


def _ask_to_stop(file: Path) -> psutil.Process | None:
    with suppress(msgspec.DecodeError, psutil.Error):
        noted = msgspec.json.decode(file.read_bytes(), type=Note)
        process = psutil.Process(noted.pid)
        if process.create_time() == noted.started:
            process.send_signal(noted.stop_signal)
            process.resume()
            return process
    return None


def _runs(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
