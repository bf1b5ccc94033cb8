"""A thousand viewers of the demo's peak: `.venv/bin/python -m tests.benchmarks.viewers`.

On a real `beamtwin up`, all connect at once over loopback: a tenth with sessions, a fifth with
tokens, each as a user of their own, and the rest as guests of one link, with both of a guest's
sockets. Some more connect and never read. A frame's delay runs from its `sent_at` until a viewer
has inflated it, and one that a viewer never gets is late. The exit status is 1 unless 99% take at
most 0.5 s, nobody gets 30 kB/s, the twin keeps its pace and the stalled are dropped.
"""

import argparse
import json
import math
import os
import sys
import tempfile
import threading
import time
from contextlib import ExitStack
from http.cookies import SimpleCookie
from pathlib import Path

import numpy as np
import psutil
from websockets.sync.client import connect

from backend.launch.web import allow_many_files
from tests.benchmarks.crowd import AS_CHROMIUM, Client, Crowd
from tests.support.stack import LINK, PATIENCE_S, Stack

TARGET_S, TARGET_SHARE, TARGET_KB_S = 0.5, 0.99, 30
FRAMES_PER_S = 5
DROPPED_WITHIN_S = 50  # the buffers fill, and then the server's patience ends
FRAMES = "/ws/twins/demo"
PARTS = {
    "backend.launch.web": "web",
    "--queues=live": "live worker",
    "celery": "other workers",
    "postgres": "PostgreSQL",
    "valkey": "Valkey",
}


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def session(stack, user):
    answer = stack.request("GET", f"/sign-in?link={stack._grant(LINK, user, 'viewer')}")
    cookies = SimpleCookie("; ".join(answer.headers.get_all("Set-Cookie")))
    (name,) = (name for name in cookies if "session" in name)
    return {"Origin": stack.url, "Cookie": f"{name}={cookies[name].value}"}


def passes(stack, link, count):
    """For each viewer, the headers and the paths of their sockets."""
    sessions = [session(stack, f"reader{n}") for n in range(count // 10)]
    tokens = [bearer(stack.token(f"program{n}", "viewer")) for n in range(count // 5)]
    users = [(headers, [FRAMES]) for headers in sessions + tokens]
    guest = bearer(link["secret"]), [FRAMES, f"/ws/shares/{link['id']}/audience"]
    return users + [guest] * (count - len(users))


def present(stack, link, stop):
    """Moves the camera ten times a second."""
    address = f"ws://127.0.0.1:{stack.port}/ws/shares/{link['id']}/presenter"
    headers = bearer(stack.token("robot", "admin"))
    with connect(address, additional_headers=headers, proxy=None, max_queue=None) as socket:
        while not stop.wait(0.1):
            camera = {"position": [time.time() % 1000, 120.5, 80.25], "target": [0, 0, 0]}
            socket.send(json.dumps({"type": "scene", "twin": "demo", "camera": camera}))


def usage(stack):
    """The name, the processor time and the memory of each process, by its id."""
    found = {}
    for process in (psutil.Process(), *stack.processes()):
        try:
            command = " ".join(process.cmdline())
            name = next((PARTS[word] for word in PARTS if word in command), "load generator")
            found[process.pid] = name, sum(process.cpu_times()[:2]), process.memory_info().rss
        except psutil.NoSuchProcess:
            continue
    return found


def print_usage(before, after, seconds, delivered):
    print(f"{'':16}share of a core   µs a delivered frame   MB before, after")
    for part in (*PARTS.values(), "load generator"):
        own = [pid for pid in after if pid in before and after[pid][0] == part]
        for pids in [[pid] for pid in own] if part in ("web", "live worker") else [own]:
            used_s = sum(after[pid][1] - before[pid][1] for pid in pids)
            then, now = (sum(each[pid][2] for pid in pids) / 1e6 for each in (before, after))
            share, each_us = used_s / seconds, used_s / delivered * 1e6
            print(f"{part:16}{share:15.1%}{each_us:23.1f}{then:12.0f}{now:7.0f}")


def let_in(stack, crowd, viewers):
    before, began = usage(stack), time.monotonic()
    pages = [
        [crowd.add(Client(stack.port, path, headers | AS_CHROMIUM)) for path in paths]
        for headers, paths in viewers
    ]
    while not all(page[0].delays_s and page[-1].messages for page in pages):
        assert time.monotonic() - began < PATIENCE_S, "not all were let in"
        crowd.listen(0.1)
    sockets, took_s = sum(map(len, pages)), time.monotonic() - began
    print(f"{len(pages)} viewers with {sockets} sockets were in after {took_s:.1f} s")
    used_s = sum(now[1] - before[pid][1] for pid, now in usage(stack).items() if now[0] == "web")
    print(f"Meanwhile the web processes used {used_s:.1f} s of the processor")
    return pages


def measure(stack, crowd, pages, seconds):
    """Prints the figures, and returns whether they meet the targets."""

    def newest_seq():
        return max(next(reversed(page[0].delays_s)) for page in pages)

    def wire_bytes():
        return np.array([sum(client.wire_bytes for client in page) for page in pages])

    before = usage(stack)
    first, bytes_before = newest_seq() + 1, wire_bytes()
    crowd.listen(seconds)
    made, kb_s = range(first, newest_seq() + 1), (wire_bytes() - bytes_before) / seconds / 1000
    crowd.listen(2 * TARGET_S)
    after = usage(stack)
    delays = np.array([[page[0].delays_s.get(seq, math.inf) for seq in made] for page in pages])
    figures = np.percentile(delays, (50, 99, 100), method="inverted_cdf")
    share, missed = np.mean(delays <= TARGET_S), np.isinf(delays).sum()
    print(f"{len(made)} frames in {seconds} s; of {delays.size} deliveries {missed} were skipped")
    print("Delay: p50 {:.3f} s, p99 {:.3f} s, max {:.3f} s".format(*figures))
    print(f"Within {TARGET_S} s: {share:.2%}")
    print(f"On the wire for each viewer: mean {kb_s.mean():.1f} kB/s, max {kb_s.max():.1f} kB/s")
    whole_s = seconds + 2 * TARGET_S
    print_usage(before, after, whole_s, (delays.size - missed) * whole_s / seconds)
    in_pace = len(made) >= 0.98 * FRAMES_PER_S * seconds
    return share >= TARGET_SHARE and kb_s.max() < TARGET_KB_S and in_pace


def trial(stack, options):
    link = stack.api("/twins/demo/shares", {}).json()
    link["secret"] = link["url"].rpartition("#")[2]
    viewers, crowd = passes(stack, link, options.viewers), Crowd()
    stalled = [
        Client(stack.port, FRAMES, bearer(link["secret"]) | (AS_CHROMIUM if n % 2 else {}), 4096)
        for n in range(options.stalled)
    ]
    pages = let_in(stack, crowd, viewers)
    with ExitStack() as cleanup:
        if options.presenting:
            stop = threading.Event()
            cleanup.callback(stop.set)
            threading.Thread(target=present, args=(stack, link, stop)).start()
        crowd.listen(2)
        met = measure(stack, crowd, pages, options.seconds)
    if options.seconds >= DROPPED_WITHIN_S:
        dropped = sum(client.was_dropped() for client in stalled)
        print(f"Of {len(stalled)} stalled viewers, {dropped} were dropped")
        met = met and dropped == len(stalled)
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viewers", type=int, default=1000)
    parser.add_argument("--stalled", type=int, default=20, help="besides the viewers")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--web", type=int, default=1, help="web processes")
    parser.add_argument("--presenting", action="store_true", help="the guests follow a camera too")
    options = parser.parse_args()
    allow_many_files()
    as_shipped = {"BEAMTWIN_FORECAST_S": "", "BEAMTWIN_STANDBY": "1"}
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(Path(folder), "--web", options.web, **as_shipped) as stack,
    ):
        met = trial(stack, options)
    print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}")
    return not met


if __name__ == "__main__":
    sys.exit(int(main()))
