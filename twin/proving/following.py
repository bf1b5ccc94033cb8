"""One train behind another: how near it runs, and whether the two can ever touch.

Both run in the kernel alone. No time-out and no supervision helps the follower, so what keeps it
clear is its protection curve.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from msgspec.structs import replace

from twin.ats.pairs import JOINING
from twin.engine import Twin
from twin.errors import InputError
from twin.kernel import loop
from twin.kernel.noise import DRIFT_SIGMAS
from twin.kernel.radio_state import Defect
from twin.kernel.state import NEVER, Brake, Protection, Reach, Records, ticks
from twin.kernel.world import MUTABLE, TRACE
from twin.line.model import Line
from twin.stc.interlocking import FAR_M
from twin.timetable import Call, Coupling, Timetable, Trip

Mishap = Literal["brake", "link", "link_and_brake", "radio"]
MISHAPS: tuple[Mishap, ...] = "brake", "link", "link_and_brake", "radio"

LEAVES_S, EARLY_S = 8 * 3600, 120
LONGEST_S, AFTER_S = 900.0, 90.0  # of a run, and from its mishap to its end
STEADY_KMH = 1.5
SLOWEST_KMH, MOST_DELAY_S, MOST_LOSS = 15.0, 0.15, 0.2  # the last two of each link and network
SETTLING_S, STOPPING_M = 15.0, 900.0


class Gaps(NamedTuple):
    """The median of the true gap while both trains run at the speed, between two stations."""

    coupled_m: float
    moving_block_m: float
    origin: str
    destination: str


class Run(NamedTuple):
    mishap: Mishap
    speed_mps: float  # of the follower, at the mishap
    least_gap_m: float
    braked_before: bool  # the follower's ATP had acted on delay and loss alone


class Track:
    """A virtual pair that is about to leave a platform, with every route to the next one locked."""

    def __init__(self, line: Line, origin: str, destination: str) -> None:
        calls = Call(origin, None, LEAVES_S), Call(destination, LEAVES_S + 1)
        early = Call(origin, LEAVES_S - EARLY_S, LEAVES_S), calls[1]
        plan = Coupling("virtual", "1", origin, destination)
        timetable = Timetable((Trip("1", early), Trip("2", calls, coupling=plan)))
        twin = self.twin = Twin.start(line, timetable, daily=False)
        self.origin, self.destination = origin, destination
        twin.run_to(twin.tick_at(LEAVES_S))
        while not self._leaving():
            if twin.t > LEAVES_S + LONGEST_S:
                raise InputError.at(f"station {origin}", "two units cannot couple there")
            twin.run_to(twin.tick + 1)
        self.trains = self.leader, self.follower = twin.couplings.pairs.all[0].trains
        for train in self.trains:
            twin.interlocking.lock_routes(train, len(twin.locks.paths[train].routes))
        while (twin.atlas.world.switches["settled_tick"] >= twin.tick).any():
            twin.run_to(twin.tick + 1)
        self.path = twin.locks.paths[self.follower]
        self._starts_m = np.zeros(len(twin.atlas.graph.edges))
        self._starts_m[self.path.edges] = self.path.starts_m[:-1]
        self.save()

    def save(self) -> None:
        """Every run starts from the twin as it is now."""
        atlas = self.twin.atlas
        atlas.world = atlas.world._replace(trace=np.zeros(2 * ticks(LONGEST_S) + 99, TRACE))
        world = atlas.world
        world.tracked["release_m"] = world.tracked["trigger_m"] = FAR_M
        world.onboard["due_tick"] = NEVER
        world.bodies["awake"] &= np.isin(np.arange(len(world.bodies)), self.trains)
        self._saved = {name: getattr(world, name).copy() for name in (*MUTABLE, "radio_cells")}

    def gap_m(self, kmh: float, coupled: bool) -> float | None:
        self._rewind()
        world = self.twin.atlas.world
        world.onboard[self.leader]["level_mps"] = kmh / 3.6
        world.tracked[self.follower]["granted"] = Reach.RELATIVE if coupled else Reach.SHORT
        self._run(self.twin.tick, LONGEST_S)
        leading, following, gaps_m = self._trace()
        speeds_kmh = 3.6 * np.array([leading["speed_mps"], following["speed_mps"]])
        steady = (abs(speeds_kmh - kmh) <= STEADY_KMH).all(axis=0)
        return round(float(np.median(gaps_m[steady])), 1) if steady.sum() >= ticks(10.0) else None

    def run(self, rng: random.Random, disabled: int = 0) -> Run:
        """At a random moment the leader brakes, its link drops, or both. From then on its brake
        is at its strongest, and the follower's at its weakest.
        """
        self._rewind()
        world, (leader, follower) = self.twin.atlas.world, self.trains
        world.control["disabled"], mishap = disabled, rng.choice(MISHAPS)
        world.radio_cells["wired_s"] += rng.uniform(0.0, MOST_DELAY_S)
        for train in self.trains:
            self.twin.units[train].board(rng.random(), rng.gauss(0.0, 0.02))
            world.bodies["seed"][train] = rng.getrandbits(64)
            for modem in world.modems[train]:
                modem["seed"], modem["defective"] = rng.getrandbits(64), True
                modem["defects"][Defect.LOST] = rng.uniform(0.0, MOST_LOSS)
        top_kmh = self.twin.units[leader].vehicle.max_speed_kmh
        world.onboard[leader]["level_mps"] = level_mps = rng.uniform(SLOWEST_KMH, top_kmh) / 3.6
        free_s = (self.path.marks[-1][1] - STOPPING_M) / level_mps
        tick = self._run(self.twin.tick, rng.uniform(SETTLING_S, min(free_s, LONGEST_S / 4)))
        speed_mps = float(world.bodies[follower]["speed_mps"])
        braked = bool(world.onboard[follower]["brake"])

        world.onboard[leader]["unlinked"] = mishap in ("link", "link_and_brake")
        world.modems["broken"][leader] = mishap == "radio"  # it will brake in its silence
        if mishap == "link_and_brake":
            tick = self._run(tick, rng.uniform(0.0, 3.0))
        if mishap in ("brake", "link_and_brake"):
            world.onboard[leader]["brake"] = Brake.DISPATCHER
        for train, sign in (leader, 1), (follower, -1):
            noise = self.twin.units[train].vehicle.brake_noise
            world.bodies[train]["response_error"] = sign * DRIFT_SIGMAS * noise
        self._run(tick, AFTER_S)
        return Run(mishap, speed_mps, float(self._trace()[2].min()), braked)

    def _leaving(self) -> bool:
        pairs, world = self.twin.couplings.pairs.all, self.twin.atlas.world
        coupled = len(pairs) == 1 and pairs[0].step not in JOINING
        return coupled and all(world.onboard[train]["driving"] for train in pairs[0].trains)

    def _rewind(self) -> None:
        world = self.twin.atlas.world
        for name, saved in self._saved.items():
            getattr(world, name)[...] = saved
        world.control["traced"] = world.control["surveyed"] = world.control["disabled"] = 0

    def _run(self, tick: int, seconds: float) -> int:
        until = tick + ticks(seconds)
        while tick < until:
            tick = loop.run(self.twin.atlas.world, tick, until)
        return tick

    def _trace(self) -> tuple[Records, Records, Records]:
        """Of the leader and of the follower, and the true gap between them."""
        world = self.twin.atlas.world
        rows = world.trace[: world.control[0]["traced"]]
        leading, following = (rows[rows["train"] == train] for train in self.trains)
        rear_m = self._starts_m[leading["tail_edge"]] + leading["tail_along_m"]
        return leading, following, rear_m - self._starts_m[following["edge"]] - following["along_m"]


def gaps_at(line: Line, kmh: float) -> Gaps | None:
    """On the longest run between stations on which a pair can couple and hold the speed."""
    hops = sorted(pairwise(line.stations), key=lambda hop: -abs(hop[1].km - hop[0].km))
    for origin, destination in hops[:3]:
        with suppress(InputError):
            track = Track(line, origin.id, destination.id)
            coupled_m, moving_block_m = (track.gap_m(kmh, coupled) for coupled in (True, False))
            if coupled_m and moving_block_m:
                return Gaps(coupled_m, moving_block_m, origin.id, destination.id)
    return None


def hilly(line: Line, rng: random.Random, steepest: float) -> Line:
    """Each long segment rises and falls in waves of its own, and keeps its ends."""
    segments = []
    for segment in line.segments:
        if segment.length_m < STOPPING_M:
            segments.append(segment)
            continue
        old, share = np.array(segment.points), np.linspace(0, 1, int(segment.length_m / 5))
        along_m = np.append(0, np.cumsum(np.linalg.norm(np.diff(old, axis=0), axis=1)))
        points = np.column_stack([np.interp(share * along_m[-1], along_m, x) for x in old.T])
        points[:, 2] = np.interp(share, (0, 1), old[[0, -1], 2])
        spare = steepest - abs(old[-1, 2] - old[0, 2]) / segment.length_m
        waves, gradient = np.pi * rng.randint(1, 2), rng.uniform(-1, 1) * max(spare, 0.0)
        points[:, 2] += gradient * segment.length_m / waves * np.sin(waves * share) ** 2
        segments.append(replace(segment, points=tuple(map(tuple, points.tolist()))))
    return replace(line, segments=tuple(segments))


def braking_runs(
    line: Line, seed: int, tracks: int, runs_each: int, allow_for_age: bool = True
) -> Iterator[Run]:
    """Between the line's first two stations, over other hills and with other brakes on each track.

    On some tracks the follower brakes better than its leader, so that the two come nearest before
    either stands.
    """
    rng, vehicle = random.Random(seed), line.vehicles[0]
    for _ in range(tracks):
        rates = [rng.uniform(vehicle.service_brake_mps2, 1.6) for _ in range(2)]
        kinds = [replace(vehicle, id=f"{n}", emergency_brake_mps2=r) for n, r in enumerate(rates)]
        hills = replace(hilly(line, rng, 0.065), vehicles=(*line.vehicles, *kinds))
        track = Track(hills, line.stations[0].id, line.stations[1].id)
        for train, kind in zip(track.trains, kinds, strict=True):
            track.twin.units[train].take_train_data(
                track.twin.atlas.vehicle_index[kind.id], None, False
            )
            track.twin.interlocking.on_limits(train)
        track.save()
        disabled = 0 if allow_for_age else Protection.MESSAGE_AGE
        yield from (track.run(rng, disabled) for _ in range(runs_each))
