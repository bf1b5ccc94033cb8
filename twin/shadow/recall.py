"""Brings an engine to what a shadow twin showed at some moment, without the reports."""

from twin.engine import TICK_S, Twin
from twin.shadow.equipment import EquipmentState
from twin.shadow.reports import Batch, EquipmentKind, Reading, Sighting, Spot
from twin.shadow.shadow import Shadow, ShadowState
from twin.view import TwinView


def run_up_to(engine: Twin, shown: TwinView) -> None:
    """The engine is that shadow's, from earlier in the day. It joins as it would join a feed."""
    graph, tick = engine.atlas.graph, engine.tick_at(shown.t, shown.day)
    had, has, time_s = _failures(engine.view()), _failures(shown), tick * TICK_S
    equipment = EquipmentState(failed={f"{kind}/{id}": state for (kind, id), state in had.items()})
    # Nobody knows when within the time between they failed, or were repaired.
    readings = [Reading(*key, time_s - 1, state) for key, state in has.items()]
    readings += [Reading(*key, engine.tick * TICK_S, "sound") for key in had if key not in has]
    sightings = []
    for train in shown.trains:
        if train.observed and train.observed.vehicle and train.observed.state == "fresh":
            edge = graph.edge(train.track, "forward" if train.direction == 1 else "backward")
            spots = (Spot(edge, graph.along_m(edge, train.offset_m)),)
            sightings.append(
                Sighting(train.observed.vehicle, time_s, spots, train.speed_mps, train.trip)
            )
    shadow = Shadow(engine, ShadowState(origin_s=0.0, equipment=equipment))
    shadow.take(Batch(time_s, tuple(sightings), tuple(readings)))
    shadow.run_to(tick)
    shadow.equipment.take_over(time_s)


def _failures(view: TwinView) -> dict[tuple[EquipmentKind, str], str]:
    """In a shadow twin each of these comes from a reading."""
    found: dict[tuple[EquipmentKind, str], str] = {}
    for name in view.controls.closed_signals:
        found["signal", name] = "failed"
    for name in view.controls.blocked_sections:
        found["section", name] = "blocked"
    for fault in view.faults:
        kinds: dict[EquipmentKind, str] = {
            "switch": "undetected",
            "section": "failed",
            "platform": "failed",
            "supply": "dead",
        }
        for kind, state in kinds.items():
            if subject := getattr(fault.command, kind, None):
                found[kind, subject] = state
    return found
