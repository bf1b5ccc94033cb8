"""Brings a train that has stopped short or long to its mark (SMTC 10.5, DB61 6.6)."""

from math import copysign
from typing import Literal

from twin.ats.working import Working
from twin.events import AlarmCode, Kind, Value
from twin.kernel.driving import JOG_REACH_M
from twin.line.model import Platform
from twin.onboard.cab import Cab

MAX_JOGS = 3  # and so at most two changes of direction; DB61 6.6.1 g, SMTC 10.5.4
FAILED_JOG_M = 1.0  # how far a jog that is made to fail goes beyond the mark

Outcome = Literal["stopped", "wait", "run"]


def align(cab: Cab, working: Working, platform: Platform) -> Outcome:
    """For a train at rest: its stop is over for better or worse, or it jogs, or it drives on."""
    unit, journal, name = cab.unit, cab.journal, cab.unit.id
    if unit.belief.jogging:
        return "wait"
    error_m, automatic = unit.stop_error_m, unit.state.mode in ("FAM", "CAM")
    if unit.at_mark or not automatic:
        journal.clear_alarm(AlarmCode.STOP_OFF_MARK, name)
        return "run" if error_m < 0 and not unit.at_mark else "stopped"
    if error_m > JOG_REACH_M or working.jogs == MAX_JOGS:
        journal.clear_alarm(AlarmCode.STOP_OFF_MARK, name)
        journal.raise_alarm(
            AlarmCode.STOP_MISSED, name, platform=platform.id, error_m=round(error_m, 2)
        )
        cab.brake.apply("overshoot" if error_m > JOG_REACH_M else "jog_failed")
        return "stopped"
    place: dict[str, Value] = {"platform": platform.id, "error_m": round(error_m, 2)}
    journal.raise_alarm(AlarmCode.STOP_OFF_MARK, name, None, **place)
    if error_m < -JOG_REACH_M:
        return "run"
    authorised = unit.belief.end_m > unit.belief.stop_m + FAILED_JOG_M
    if authorised and not unit.brake_cause and unit.belief.power_lost < 1.0:
        working.jogs += 1
        journal.emit(Kind.JOG, train=name, number=working.jogs, **place)
        beyond_m = -copysign(FAILED_JOG_M, error_m) * (working.jogs <= unit.state.failing_jogs)
        unit.jog(unit.belief.stop_m + beyond_m)
    return "wait"
