"""A dispatcher at work while things fail: one who watches every frame and keeps giving commands."""

import json
import secrets
import threading
import time
from contextlib import suppress
from itertools import cycle, pairwise
from typing import Any, NamedTuple, Self

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

from backend.failover.rig import TWIN, Answer, Rig, surely, until

COMMANDS = f"/twins/{TWIN}/commands"
AGAIN = (202, 429, 503)  # the answers after which the same request is sent again
PAUSE_S = 0.1
SHOWN_WITHIN_S = 60


class Sighting(NamedTuple):
    at: float
    seq: int
    time: tuple[int, float]  # the twin's day and second


def insist(rig: Rig, path: str, body: bytes, kind: str = "application/json") -> Answer:
    """POST under one `Idempotency-Key`, until there is a final answer."""
    headers = {"Idempotency-Key": secrets.token_hex(8), "Content-Type": kind}

    def final() -> Answer | None:
        answer = rig.ask(path, body, headers)
        return None if answer.status in AGAIN else answer

    return surely(final, f"an answer from {path}")


class Witness:
    """It holds and releases a platform by turns, and looks for each effect in the frames."""

    def __init__(self, rig: Rig) -> None:
        self._rig, self._done = rig, threading.Event()
        self._platform = rig.read(f"/twins/{TWIN}/line")["platforms"][0]["id"]
        self._viewer = threading.Thread(target=self._view, daemon=True)
        self._commander = threading.Thread(target=self._command, daemon=True)
        self.frame: Any = None
        self.sightings: list[Sighting] = []
        self.shown: list[int] = []  # the commands that took effect
        self.lost: list[Answer] = []

    def __enter__(self) -> Self:
        self._viewer.start()
        surely(lambda: self.frame, "the first frame")
        self._commander.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._commander.join(SHOWN_WITHIN_S)

    def sees_frames(self, patience_s: float) -> bool:
        """More than could still be on their way."""
        enough = len(self.sightings) + 3
        return bool(until(lambda: len(self.sightings) >= enough, patience_s))

    def sees_commands_obeyed(self) -> bool:
        """The one under way, and then one given from now on."""
        enough = len(self.shown) + 2
        until(lambda: self.lost or len(self.shown) >= enough, SHOWN_WITHIN_S)
        return len(self.shown) >= enough

    def longest_gap_s(self, since: float) -> float:
        times = [each.at for each in self.sightings] + [time.monotonic()]
        return max(later - earlier for earlier, later in pairwise(times) if later >= since)

    def steps_back(self) -> int:
        pairs = pairwise(self.sightings.copy())
        return sum(later.time < earlier.time or later.seq < earlier.seq for earlier, later in pairs)

    def miscounted(self) -> int:
        """Commands that were lost, and those that the log holds beyond the ones given."""
        with self._rig.database() as database:
            rows = database.execute(
                "SELECT id FROM live_commandrecord WHERE body->>'platform' = %s AND id <= %s",
                [self._platform, max(shown := self.shown.copy(), default=0)],
            )
            return len(self.lost) + len({row[0] for row in rows} ^ set(shown))

    def _view(self) -> None:
        url = f"ws://127.0.0.1:{self._rig.port}/ws/twins/{TWIN}"
        while not self._done.wait(PAUSE_S):
            with (
                suppress(OSError, WebSocketException),
                connect(url, additional_headers=self._rig.headers, proxy=None) as socket,
            ):
                for frame in map(json.loads, socket):
                    moment = frame["day"], frame["t"]
                    self.sightings.append(Sighting(time.monotonic(), frame["seq"], moment))
                    self.frame = frame

    def _command(self) -> None:
        for kind in cycle(("platform.hold", "platform.release")):
            if self._done.wait(PAUSE_S):
                return
            order = json.dumps({"kind": kind, "platform": self._platform}).encode()
            answer = insist(self._rig, COMMANDS, order)
            if answer.status == 200 and self._shows(held=kind == "platform.hold"):
                self.shown.append(answer.body["id"])
            else:
                self.lost.append(answer)

    def _shows(self, *, held: bool) -> bool:
        return bool(until(lambda: (self._platform in self.frame["held"]) == held, SHOWN_WITHIN_S))
