#!/usr/bin/env python3
"""Reads GTFS Realtime vehicle positions, and pushes them to a shadow twin.

    export BEAMTWIN_TOKEN=$(./run token feeder --role maintainer)
    python examples/feeder.py --source demo --shadow real --lose 0.1 --reorder 0.1

It needs only Python's standard library. To follow a real line, replace `read`.
"""

import argparse
import json
import os
import random
import sys
import time
from http.client import HTTPException
from itertools import count
from urllib.error import HTTPError
from urllib.parse import quote
from urllib.request import Request, urlopen

TIMEOUT_S = 30
HOPELESS = {401, 403, 404, 409}  # trying again would not help


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--url", default="http://127.0.0.1:8000", help="of Beamtwin (default: %(default)s)")
    add("--source", default="demo", help="the twin to read (default: %(default)s)")
    add("--shadow", required=True, help="the shadow twin to push to")
    add("--every", type=float, default=2.0, metavar="S", help="seconds (default: %(default)s)")
    add("--lose", type=float, default=0.0, metavar="SHARE", help="of the messages, to drop")
    add("--reorder", type=float, default=0.0, metavar="SHARE", help="to send after the next")
    add("--seed", type=int, help="of those choices")
    add("--count", type=int, help="stop after reading this many messages")
    chosen = parser.parse_args()
    if not (chosen.every > 0 and 0 <= chosen.lose <= 1 and 0 <= chosen.reorder <= 1):
        parser.error("--every must be above 0, and --lose and --reorder between 0 and 1")
    if not os.environ.get("BEAMTWIN_TOKEN"):
        parser.error("set BEAMTWIN_TOKEN to the token of a maintainer or an admin")
    return chosen


def call(url: str, twin: str, path: str, body: bytes | None = None) -> bytes | None:
    """The answer. After a failure that may pass, it says why and returns None."""
    address = f"{url.rstrip('/')}/api/v1/twins/{quote(twin)}/{path}"
    headers = {
        "Authorization": f"Bearer {os.environ['BEAMTWIN_TOKEN'].strip()}",
        "Content-Type": "application/x-protobuf",
    }
    try:
        with urlopen(Request(address, body, headers), timeout=TIMEOUT_S) as answer:
            return bytes(answer.read())
    except HTTPError as error:
        print(f"{address}: {error.read(400).decode(errors='replace')}", file=sys.stderr)
        if error.code in HOPELESS:
            sys.exit(1)
    except (OSError, HTTPException) as error:
        print(f"{address}: {error}", file=sys.stderr)
    return None


def read(chosen: argparse.Namespace) -> bytes | None:
    return call(chosen.url, chosen.source, "gtfs-rt/vehicle-positions")


def push(chosen: argparse.Namespace, message: bytes) -> None:
    if answer := call(chosen.url, chosen.shadow, "reports/gtfs-rt", message):
        receipt = json.loads(answer)
        print(f"{receipt['accepted']} positions accepted", flush=True)
        for problem in receipt["problems"]:
            print(f"{problem['place']}: {problem['cause']}", file=sys.stderr)


def main() -> None:
    chosen = options()
    chance, held = random.Random(chosen.seed), list[bytes]()
    for _ in count() if chosen.count is None else range(chosen.count):
        due = time.monotonic() + chosen.every
        message = read(chosen)
        if message and chance.random() >= chosen.lose:
            if not held and chance.random() < chosen.reorder:
                held = [message]
            else:
                for each in message, *held:
                    push(chosen, each)
                held = []
        time.sleep(max(due - time.monotonic(), 0.0))
    for each in held:
        push(chosen, each)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(0)
