"""The installation at a glance."""

import time
from collections.abc import Collection
from importlib.metadata import version

import redis
from django.db import connection
from msgspec import Struct

from backend.availability import disk, roster
from backend.core.jobs import UNFINISHED, State
from backend.live import frames
from backend.monitoring import backlog, exchange, metrics


class ServerStatus(Struct):
    """`size_bytes` is the database's on disk, or the broker's in memory."""

    answer_s: float
    size_bytes: int


class TwinStatus(Struct):
    """`holder` and `standby` are ids of workers. The timings are the worst of the last 5 s."""

    id: str
    holder: str | None
    standby: str | None
    warm: bool
    switching: bool
    frame_age_s: float | None
    tick_lag_s: float | None
    frame_time_s: float | None
    frame_delay_s: float | None
    viewers: int


class ProcessStatus(Struct):
    name: str
    memory_bytes: int | None
    viewers: int


class InstallationStatus(Struct, kw_only=True):
    """While the broker does not answer, it is null, and there are no processes or queues."""

    version: str
    database: ServerStatus
    broker: ServerStatus | None
    disk: disk.Level
    disk_free_bytes: int | None
    twins: list[TwinStatus]
    workers: list[roster.WorkerEntry]
    processes: list[ProcessStatus]
    queues: dict[str, int]
    jobs_queued: int
    jobs_running: int
    commands_pending: int


def read() -> InstallationStatus:
    try:
        broker, reports, queues = _broker(), exchange.reports(), backlog.queue_lengths()
    except redis.RedisError:
        broker, reports, queues = None, {}, {}
    crew, jobs = roster.read(), backlog.jobs().values()
    unfinished = {state: sum(kind[state] for kind in jobs) for state in UNFINISHED}
    return InstallationStatus(
        version=version("beamtwin"),
        database=_database(),
        broker=broker,
        disk=disk.level(),
        disk_free_bytes=disk.free_bytes(),
        twins=[_twin(twin, reports.values()) for twin in crew.twins],
        workers=crew.workers,
        processes=[_process(name, report) for name, report in reports.items()],
        queues=queues,
        jobs_queued=unfinished[State.QUEUED],
        jobs_running=unfinished[State.RUNNING],
        commands_pending=backlog.pending_commands(),
    )


def _database() -> ServerStatus:
    with connection.cursor() as cursor:
        began = time.monotonic()
        cursor.execute("SELECT 1")
        answer_s = time.monotonic() - began
        cursor.execute("SELECT pg_database_size(current_database())")
        return ServerStatus(answer_s, cursor.fetchone()[0])


def _broker() -> ServerStatus:
    began = time.monotonic()
    memory = frames.client().info("memory")
    return ServerStatus(time.monotonic() - began, memory["used_memory"])


def _twin(twin: roster.TwinEntry, reports: Collection[exchange.Report]) -> TwinStatus:
    def values(name: str) -> list[float]:
        return [value for report in reports for value in report.values(name, twin=twin.id)]

    return TwinStatus(
        id=twin.id,
        holder=None if twin.orphaned else twin.holder,
        standby=twin.standby,
        warm=twin.warm,
        switching=twin.successor is not None,
        frame_age_s=twin.frame_age_s,
        tick_lag_s=max(values(metrics.TICK_LAG.worst_name), default=None),
        frame_time_s=max(values(metrics.FRAME_TIME.worst_name), default=None),
        frame_delay_s=max(values(metrics.FRAME_DELAY.worst_name), default=None),
        viewers=int(sum(values(metrics.VIEWERS))),
    )


def _process(name: str, report: exchange.Report) -> ProcessStatus:
    memory = report.values("process_resident_memory_bytes")  # only Linux tells
    viewers = int(sum(report.values(metrics.VIEWERS)))
    return ProcessStatus(name, int(memory[0]) if memory else None, viewers)
