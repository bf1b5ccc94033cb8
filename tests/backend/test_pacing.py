import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from backend.live.hub import Viewer
from backend.live.pacing import Pacer


def delays(*times):
    clock = iter((0.0, *times))
    pacer = Pacer(lambda: next(clock))
    return [pacer.next_delay_s() for _ in times]


def test_work_on_one_frame_does_not_delay_the_next():
    assert delays(0.0, 0.05, 0.35) == pytest.approx([0, 0.15, 0.05])


def test_a_short_hold_up_is_made_good():
    assert delays(0.0, 0.5, 0.51, 0.52) == pytest.approx([0, 0, 0, 0.08])


def test_a_long_hold_up_is_not():
    assert delays(0.0, 30.0, 30.01) == pytest.approx([0, 0, 0.19])


def test_a_slow_viewer_skips_to_a_snapshot():
    async def watch(*bursts):
        viewer, seen = Viewer(), []
        for burst in bursts:
            for seq in burst:
                params = {"type": "frame"}
                frame = {"alarms": [{"params": params}], "type": "frame", "seq": seq}
                viewer.offer(json.dumps(frame, separators=(",", ":")))
            message = json.loads(await viewer.next_message())
            assert message["alarms"] == [{"params": params}]
            seen.append((message["type"], message["seq"]))
        return seen

    # A thread of its own, as Playwright may have left an event loop running in this one.
    with ThreadPoolExecutor() as pool:
        seen = pool.submit(asyncio.run, watch([1], [2], [3, 4, 5], [6])).result()

    assert seen == [("snapshot", 1), ("frame", 2), ("snapshot", 5), ("frame", 6)]
