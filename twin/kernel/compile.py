"""Compiles the kernel ahead of its first use, so that the wait can be shown."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from twin.kernel.display import curves, follower_curves
from twin.kernel.loop import run
from twin.kernel.modem import survey_links
from twin.kernel.pacing import flat_out_s
from twin.kernel.propagation import survey_signal
from twin.kernel.protection import fill_permitted
from twin.kernel.tables import empty_world
from twin.kernel.track import gap_m, point_ahead


class _Announcer(event.Listener):
    def __init__(self, progress: Callable[[str], None]) -> None:
        self.progress = progress
        self.seen: set[str] = set()

    def on_start(self, started: Any) -> None:
        package, _, module = started.data["dispatcher"].py_func.__module__.rpartition(".")
        if package == __package__ and module not in self.seen:
            self.seen.add(module)
            self.progress(module.replace("_", " "))

    def on_end(self, _: Any) -> None:
        """Only starts are announced."""


def warm_up(progress: Callable[[str], None] | None = None) -> None:
    """Loads the kernel from its cache, or compiles it and names each part as that begins."""
    world = empty_world(0, 0, 0, 0, 0, 0)
    calls: list[tuple[Any, tuple[Any, ...]]] = [
        (fill_permitted, (world.vehicles, world.cells, world.heights_m)),
        (curves, (world.onboard, 0, world.vehicles, world.cells)),
        (follower_curves, (world.onboard, 0, world.vehicles, world.cells)),
        (gap_m, (world.bodies, world.edges, world.switches, 0, 0, 0.0)),
        (point_ahead, (world.edges, world.switches, 0, 0.0, 0.0)),
        (flat_out_s, (world.onboard, world.vehicles, world.cells)),
        (
            survey_signal,
            (
                world.carriers,
                world.radio_cells,
                world.heights_m,
                world.neighbours[:, 0].copy(),
                world.points_m,
                world.receptions.reshape(-1),
                world.points_m,
            ),
        ),
        (
            survey_links,
            (
                world.modems.reshape(-1),
                world.carriers,
                world.radio_cells,
                world.heights_m,
                world.heights_m,
                world.neighbours[:, 0].copy(),
                world.points_m,
                world.neighbours.reshape(-1),
                world.heights_m,
                world.receptions.reshape(-1),
                world.points_m,
            ),
        ),
        (run, (world, 0, 0)),
    ]
    with event.install_listener("numba:compile", _Announcer(progress or (lambda _: None))):
        for function, arguments in calls:
            function.compile(tuple(map(numba.typeof, arguments)))
