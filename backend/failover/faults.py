"""Three ways in which a twin leaves its primary. Each yields while the primary is out of use."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple

import psutil

from backend.failover.rig import TWIN, Rig, surely, until
from backend.failover.witness import Witness

PATIENCE_S = 60.0
FREEZE_TRIES = 2000
_IN_TRANSACTION = """SELECT FROM pg_stat_activity
    WHERE application_name = %s AND state = 'idle in transaction' AND backend_xid IS NOT NULL"""


class Pair(NamedTuple):
    primary: str
    standby: str


class Takeover(NamedTuple):
    done: bool
    gap_s: float


Fault = Callable[[Rig, str], AbstractContextManager[None]]


@contextmanager
def kill(rig: Rig, worker: str) -> Iterator[None]:
    rig.worker(worker).kill()
    yield


@contextmanager
def freeze(rig: Rig, worker: str) -> Iterator[None]:
    with _thawed_afterwards(rig.worker(worker)) as process:
        process.suspend()
        yield


@contextmanager
def freeze_in_transaction(rig: Rig, worker: str) -> Iterator[None]:
    """Stops it again and again, until it is caught with the twin's row locked."""
    with _thawed_afterwards(rig.worker(worker)) as process, rig.database() as database:
        for _ in range(FREEZE_TRIES):
            process.resume()
            time.sleep(0.002)
            process.suspend()
            time.sleep(0.001)
            if database.execute(_IN_TRANSACTION, [worker]).rowcount:
                break
        yield


@contextmanager
def switch_by_hand(rig: Rig, worker: str) -> Iterator[None]:
    surely(lambda: rig.ask(f"/twins/{TWIN}/switchover", b"").status == 202, "a standby")
    yield


def warm_pair(rig: Rig) -> Pair:
    twin = surely(lambda: each if (each := rig.twin())["warm"] else None, "a warm standby")
    return Pair(twin["holder"], twin["standby"])


def take_over(
    rig: Rig, witness: Witness, pair: Pair, fault: Fault, patience_s: float = PATIENCE_S
) -> Takeover:
    """Whether the standby came to make the frames, and the longest wait for one meanwhile."""
    since = time.monotonic()
    with fault(rig, pair.primary):
        taken = until(lambda: rig.twin()["holder"] == pair.standby, patience_s)
        done = bool(taken) and witness.sees_frames(patience_s)
        return Takeover(done, witness.longest_gap_s(since))


@contextmanager
def _thawed_afterwards(process: psutil.Process) -> Iterator[psutil.Process]:
    try:
        yield process
    finally:
        process.resume()
