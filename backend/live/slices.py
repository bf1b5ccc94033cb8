"""The frame loop of every twin, monitored or not."""

from collections.abc import Callable
from threading import Event

from backend.live.runner import Runner
from backend.monitoring import metrics

SLICE_FRAMES = 50  # ten seconds


def run_slice(
    runner: Runner,
    stop: Event,
    frames: int = SLICE_FRAMES,
    goes_on: Callable[[], bool] = lambda: True,
) -> None:
    """Makes frames as they fall due, and then a checkpoint. `goes_on` is asked after each frame."""
    for _ in range(frames):
        if not runner.pacer.wait(stop):
            break
        with metrics.making_frame(runner.lease.twin_id, runner.pacer.lag_s):
            runner.step()
        if not goes_on():
            break
    runner.save_checkpoint()
