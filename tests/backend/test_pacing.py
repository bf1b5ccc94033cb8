import pytest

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
