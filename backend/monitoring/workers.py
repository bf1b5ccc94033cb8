"""Gives Celery's processes our log in place of their own, and has each worker report metrics."""

import logging.config
import os
import sys
from pathlib import Path
from typing import Any

from celery import signals

from backend.monitoring import logs


def monitor_celery() -> None:
    signals.setup_logging.connect(_set_up_logging)
    signals.celeryd_init.connect(_name_worker)
    signals.celeryd_init.connect(_close_standard_output)
    signals.beat_init.connect(_name_scheduler)
    signals.worker_ready.connect(_begin_reporting)
    signals.task_prerun.connect(_note_task)


def _set_up_logging(**_: object) -> None:
    logging.config.dictConfig(logs.configuration())


def _name_worker(sender: str, **_: object) -> None:
    logs.name_process(sender.partition("@")[0])


def _close_standard_output(**_: object) -> None:
    """Even when quiet, Celery writes its shutdown there in plain words, amid the log."""
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
    sys.stdout = sys.stderr


def _name_scheduler(**_: object) -> None:
    logs.name_process("scheduler")


def _begin_reporting(**_: object) -> None:
    from backend.monitoring import exchange  # loads the engine, which the scheduler must not

    exchange.begin()


def _note_task(task: Any, **_: object) -> None:
    logs.change_subject(task=task.name)
