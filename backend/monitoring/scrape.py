"""The metrics of the whole installation, as prometheus_client collects them."""

from collections.abc import Iterator
from importlib.metadata import version

import redis
from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, InfoMetricFamily
from prometheus_client.registry import Collector

from backend.availability import disk, roster
from backend.monitoring import backlog, breaks, exchange


class Installation(Collector):
    """Without the broker, it still gives what the database knows."""

    def collect(self) -> Iterator[Metric]:
        yield InfoMetricFamily("beamtwin", "Its version", {"version": version("beamtwin")})
        crew = roster.read()
        yield from _twins(crew)
        yield from _jobs()
        if (free := disk.free_bytes()) is not None:
            yield GaugeMetricFamily("beamtwin_disk_free_bytes", "On the database's volume", free)
            yield GaugeMetricFamily("beamtwin_disk_alarm", "Whether it is full", disk.is_alarming())
        try:
            from_broker = [_queues(), *_breaks(crew), *exchange.merged(exchange.reports())]
        except redis.RedisError:
            from_broker = []
        yield GaugeMetricFamily("beamtwin_broker_up", "Whether it answers", bool(from_broker))
        yield from from_broker


def _twins(crew: roster.Roster) -> Iterator[Metric]:
    alive = sum(worker.alive for worker in crew.workers)
    yield GaugeMetricFamily("beamtwin_live_workers", "Those that are alive", alive)
    age = GaugeMetricFamily("beamtwin_frame_age_seconds", "Since its last frame", labels=["twin"])
    warm = GaugeMetricFamily("beamtwin_standby_ready", "Whether one is warm", labels=["twin"])
    commands = CounterMetricFamily(
        "beamtwin_commands", "Commands with a final result", labels=["twin", "result"]
    )
    for twin in crew.twins:
        if twin.frame_age_s is not None:
            age.add_metric([twin.id], twin.frame_age_s)
        warm.add_metric([twin.id], twin.warm)
        for result, count in backlog.answered_commands(twin.id).items():
            commands.add_metric([twin.id, result], count)
    yield from (age, warm, commands)


def _breaks(crew: roster.Roster) -> Iterator[Metric]:
    for name, meaning, causes in (
        ("beamtwin_takeovers", "Changes of the worker that runs it", breaks.TAKEOVERS),
        ("beamtwin_breaks", "Other breaks in its frames", breaks.OTHERS),
    ):
        family = CounterMetricFamily(name, meaning, labels=["twin", "cause"])
        for twin in crew.twins:
            for cause, count in breaks.counts(twin.id, causes).items():
                family.add_metric([twin.id, cause], count)
        yield family


def _jobs() -> Iterator[Metric]:
    jobs = GaugeMetricFamily("beamtwin_jobs", "Stored jobs", labels=["kind", "state"])
    for kind, states in backlog.jobs().items():
        for state, count in states.items():
            jobs.add_metric([kind, state], count)
    yield jobs
    pending = backlog.pending_commands()
    yield GaugeMetricFamily("beamtwin_commands_pending", "Stored, but not yet taken", pending)


def _queues() -> Metric:
    lengths = GaugeMetricFamily("beamtwin_queue_length", "Tasks not yet fetched", labels=["queue"])
    for queue, length in backlog.queue_lengths().items():
        lengths.add_metric([queue], length)
    return lengths
