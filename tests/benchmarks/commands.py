"""How soon a command shows: `.venv/bin/python -m tests.benchmarks.commands`.

On a real `beamtwin up` in the demo's morning peak, commands go over REST or the WebSocket, each
at a random moment between two frames. The time runs from sending a command, or the first of its two
steps, until a frame arrives that shows its effect. The exit status is 1 unless 99% take at most
0.5 s.
"""

import argparse
import json
import math
import os
import queue
import random
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from websockets.sync.client import connect

from tests.support.stack import PATIENCE_S, Stack

TARGET_S, TARGET_SHARE = 0.5, 0.99
NEVER_S = 5  # an effect that has not shown by then counts as never showing
FRAME_S = 0.2

# The argument, a command and its opposite, where the frame lists the effect, and more arguments.
TOGGLES = [
    ("platform", "platform.hold", "platform.release", "held", {}),
    ("platform", "platform.skip", "platform.unskip", "skipped_platforms", {}),
    ("platform", "platform.dwell", "platform.dwell", "dwells_s", {"seconds": 45}),
    ("platform", "platform.emergency_stop", "platform.reset_stop", "stopped_platforms", {}),
    ("signal", "signal.block", "signal.unblock", "blocked_signals", {}),
    ("signal", "routing.manual", "routing.automatic", "manual_signals", {}),
    ("switch", "switch.lock", "switch.unlock", "locked_switches", {}),
    ("switch", "switch.block", "switch.unblock", "blocked_switches", {}),
    ("section", "section.block", "section.unblock", "blocked_sections", {}),
    ("section", "speed_limit.set", "speed_limit.cancel", "limits_kmh", {"kmh": 80}),
]


class Workstation:
    """One socket, whose frames are stamped as they arrive."""

    def __init__(self, stack, socket):
        self.stack, self.socket = stack, socket
        self.frames, self.answers = queue.SimpleQueue(), queue.SimpleQueue()
        self.seconds, self.refused = defaultdict(list), Counter()
        self.given = 0
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        for text in self.socket:
            arrived, message = time.perf_counter(), json.loads(text)
            if message["type"] == "answer":
                self.answers.put(message)
            else:
                self.frames.put((arrived, message | message["controls"]))

    def frame(self):
        """The next one to arrive."""
        while not self.frames.empty():
            self.frames.get()
        return self.frames.get(timeout=PATIENCE_S)[1]

    def time(self, shows, kind, **arguments):
        """Gives a command, unless its effect is there already. Returns whether it was applied."""
        if shows(self.frame()):
            return False
        time.sleep(random.uniform(0, FRAME_S))
        channel, send = random.choice([("rest", self._post), ("websocket", self._say)])
        command, sent = {"kind": kind, **arguments}, time.perf_counter()
        answer = send(command, None)
        if answer.get("confirmation"):
            answer = send(command, answer["confirmation"])
        if answer["result"] not in ("applied", "pending"):
            self.refused[f"{kind}: {answer.get('blocker') or answer['result']}"] += 1
            return False
        self.given += 1
        self.seconds[kind, channel].append(self._shown_at(shows, sent) - sent)
        return True

    def _shown_at(self, shows, sent):
        while True:
            arrived, frame = self.frames.get(timeout=PATIENCE_S)
            if arrived > sent and shows(frame):
                return arrived
            if arrived > sent + NEVER_S:
                return math.inf

    def _post(self, command, confirmation):
        headers = {"Confirmation": confirmation} if confirmation else {}
        return self.stack.api("/twins/demo/commands", command, headers).json()

    def _say(self, command, confirmation):
        message = {"type": "command", "id": 1, "command": command, "confirmation": confirmation}
        self.socket.send(json.dumps(message))
        return self.answers.get(timeout=PATIENCE_S)


def toggle(desk, names, argument, do, undo, listing, more):
    name = random.choice(names[argument])
    if desk.time(lambda frame: name in frame.get(listing, ()), do, **{argument: name}, **more):
        desk.time(lambda frame: name not in frame.get(listing, ()), undo, **{argument: name})


def work_the_track(desk, names):
    frame, switch = desk.frame(), random.choice(names["switch"])

    def lie(frame):
        return next((each["position"] for each in frame["switches"] if each["id"] == switch), 0)

    if (before := lie(frame)) in (0, 1):
        position = "normal" if before else "reverse"
        desk.time(
            lambda frame: lie(frame) != before, "switch.move", switch=switch, position=position
        )

    route = random.choice(names["route"])

    def is_set(frame):
        return route["id"] in [each["id"] for each in frame["routes"]]

    if desk.time(is_set, "route.set", route=route["id"]):
        desk.time(lambda frame: not is_set(frame), "route.cancel", route=route["id"])
        desk.stack.command("routing.automatic", signal=route["signal"])


def work_a_train(desk):
    """It stands at a platform, so that its brake can be released and its mode changed at once."""
    standing = [each for each in desk.frame()["trains"] if each["activity"] == "dwelling"]
    if not standing:
        return
    train = random.choice(standing)["id"]

    def time(field, value, kind, **arguments):
        def shows(frame):
            return next(each for each in frame["trains"] if each["id"] == train).get(field) == value

        return desk.time(shows, kind, train=train, **arguments)

    if time("brake", "dispatcher", "train.emergency_brake"):
        time("brake", None, "train.release_brake")
    if time("mode", "CM", "train.mode", mode="CM"):
        time("handle", -1, "train.drive", handle=-1)
        time("handle", None, "train.drive")
        time("mode", "FAM", "train.mode", mode="FAM")
    time("running_level", 80, "train.running_level", percent=80)
    time("running_level", None, "train.running_level", percent=100)
    time("failed", ["A1"], "fault.train", part="A1")
    desk.time(lambda frame: not frame["faults"], "fault.clear")


def work_the_line(desk, names):
    area = random.choice(names["area"])
    for to in ("station", "centre"):
        desk.time(
            lambda frame, to=to: frame.get("desks", {}).get(area, "centre") == to,
            "control.transfer",
            area=area,
            to=to,
        )
    desk.time(lambda frame: "headway_s" in frame, "regulation.set", by="headway")
    desk.time(lambda frame: "headway_s" not in frame, "regulation.set", by="timetable")
    desk.time(lambda frame: frame["radio_failed"], "radio.outage", network="B")
    desk.time(lambda frame: not frame["radio_failed"], "radio.restore")
    for alarm in [each["id"] for each in desk.frame()["alarms"] if not each["acknowledged"]][:1]:
        desk.time(
            lambda frame, alarm=alarm: all(
                each["acknowledged"] for each in frame["alarms"] if each["id"] == alarm
            ),
            "alarm.acknowledge",
            alarm=alarm,
        )


def names_on(stack):
    line, tables = (stack.api(f"/twins/demo/{part}").json() for part in ("line", "interlocking"))
    lists = {"platform": "platforms", "signal": "signals", "switch": "switches"}
    return {name: [each["id"] for each in line[key]] for name, key in lists.items()} | {
        "section": [section for area in tables["areas"] for section in area["sections"]],
        "area": [area["id"] for area in tables["areas"] if area["stations"]],
        "route": tables["routes"],
    }


def report(desk):
    """Prints the table, and returns the share of all commands that were in time."""
    groups = defaultdict(list)
    for (kind, channel), seconds in sorted(desk.seconds.items()):
        for name in (kind, f"over {channel}", "all"):
            groups[name] += seconds
    print(f"{'':26}count  p50 s  p99 s  max s  within {TARGET_S} s")
    for name in sorted(groups, key=lambda name: ("." not in name, name == "all", name)):
        seconds = np.array(groups[name])
        figures = np.percentile(seconds, (50, 99, 100), method="inverted_cdf")
        share = np.mean(seconds <= TARGET_S)
        print(
            f"{name:26}{len(seconds):5}{''.join(f'{each:7.3f}' for each in figures)}{share:14.1%}"
        )
    print("Refused, and so not timed:", dict(desk.refused) or "none")
    print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}")
    return share


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commands", type=int, default=400, help="at least this many")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--port", type=int, help="by default any free one")
    options = parser.parse_args()
    random.seed(options.seed)
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(Path(folder), port=options.port) as stack,
        connect(
            f"ws://127.0.0.1:{stack.port}/ws/twins/demo",
            additional_headers={"Authorization": f"Bearer {stack.token('robot', 'admin')}"},
            proxy=None,
        ) as socket,
    ):
        names, desk = names_on(stack), Workstation(stack, socket)
        while desk.given < options.commands:
            for each in TOGGLES:
                toggle(desk, names, *each)
            work_the_track(desk, names)
            work_a_train(desk)
            work_the_line(desk, names)
        return report(desk) < TARGET_SHARE


if __name__ == "__main__":
    sys.exit(int(main()))
