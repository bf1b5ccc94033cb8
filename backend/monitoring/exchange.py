"""Each process leaves its metrics in Redis, so that any web process can serve those of all.

They may run on other hosts, which rules out prometheus_client's own shared folder.
"""

import logging
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import cast

import msgspec
import redis
from prometheus_client import Metric

from backend.live import frames
from backend.monitoring import logs, metrics

EVERY_S = 2
KEPT_S = 10  # a process that has been silent for this long is gone
_KEY = "beamtwin:metrics"

log = logging.getLogger(__name__)


class Family(msgspec.Struct):
    name: str
    meaning: str
    kind: str
    samples: list[tuple[str, dict[str, str], float]]


class Report(msgspec.Struct):
    at: float  # by the broker's clock
    families: list[Family]

    def values(self, name: str, **labels: str) -> list[float]:
        samples = (sample for family in self.families for sample in family.samples)
        return [
            value for each, own, value in samples if each == name and labels.items() <= own.items()
        ]


def begin() -> None:
    """Report for as long as this process lives."""
    log.info("Started")
    threading.Thread(target=_keep_reporting, name="metrics", daemon=True).start()


def leave_report() -> None:
    metrics.review(time.monotonic())
    report = Report(_now(), [_family(metric) for metric in metrics.registry.collect()])
    frames.client().hset(_KEY, logs.process_name(), msgspec.json.encode(report))


def reports() -> dict[str, Report]:
    """Those of the living processes, by name. The others are deleted."""
    stored, oldest = cast(dict[str, str], frames.client().hgetall(_KEY)), _now() - KEPT_S
    found = {name: msgspec.json.decode(stored[name], type=Report) for name in sorted(stored)}
    if gone := [name for name, report in found.items() if report.at < oldest]:
        frames.client().hdel(_KEY, *gone)
    return {name: report for name, report in found.items() if name not in gone}


def merged(by_process: dict[str, Report]) -> Iterable[Metric]:
    """Each series gets the label `process`, so that a restart of one resets no other's counter."""
    families: dict[str, Metric] = {}
    for process, report in by_process.items():
        for each in report.families:
            family = families.setdefault(each.name, Metric(each.name, each.meaning, each.kind))
            for name, labels, value in each.samples:
                family.add_sample(name, {**labels, "process": process}, value)
    return families.values()


def _keep_reporting() -> None:
    with suppress(redis.RedisError):
        reports()  # clears out its forerunners, even if nobody ever scrapes
    while True:
        with suppress(redis.RedisError):  # those who need the broker more will say so
            leave_report()
        time.sleep(EVERY_S)


def _family(metric: Metric) -> Family:
    kept = (each for each in metric.samples if not each.name.endswith("_created"))
    samples = [(each.name, each.labels, each.value) for each in kept]
    return Family(metric.name, metric.documentation, metric.type, samples)


def _now() -> float:
    seconds, microseconds = frames.client().time()
    return seconds + microseconds / 1e6
