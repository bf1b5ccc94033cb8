"""Every code that the engine can send has words in both languages."""

import json
import re
from pathlib import Path
from typing import Literal, get_args, get_type_hints

import pytest

from backend.foresight.advising import Staleness
from backend.foresight.models import StepState
from backend.live.models import Result
from backend.maintenance.models import Step
from backend.training.models import Ending, Phase
from twin.commands import ROLES, Blocker, MessageFault, RadioFault, Role
from twin.commands.day import WorkState
from twin.commands.doors import Bypass, Side
from twin.commands.emergency import Device, Resettable
from twin.commands.equipment import PlatformPart, ShedPart, StcPart, TrainPart
from twin.commands.incidents import Sky, TrainIncidentKind
from twin.commands.signalling import Desk, Position, SwitchControl
from twin.errors import ProblemCode
from twin.events import AlarmCode, BreakCause, Level, Violation
from twin.foresight.remedies import Family
from twin.kernel.radio_state import Slice
from twin.line.model import BerthKind
from twin.line.sectors import SectorKind
from twin.maintenance.assets import Subsystem
from twin.maintenance.gauges import Quantity
from twin.maintenance.vehicle_states import Health, System, Word
from twin.modes import BrakeCause, Release
from twin.network.condition import ElementKind
from twin.network.health import ElementHealth
from twin.plan.conflicts import ConflictKind
from twin.timetable import CouplingKind
from twin.training.outcome import Failure, Standing, Verdict
from twin.view import (
    Activity,
    CouplingStep,
    CouplingView,
    Diversion,
    Evacuation,
    RouteKind,
    Sighting,
    TrainView,
    WakeStage,
    Zone,
)
from twin.view_linked import Doors, HoldCause, Notice, Plant, ShedDoor

TEXTS = Path(__file__).parents[2] / "frontend" / "src" / "i18n"
FAMILIES = {
    "activity": get_args(Activity),
    "advice": AlarmCode,
    "alarm": AlarmCode,
    "alarm_detail": AlarmCode,
    "argument": {field for command in ROLES for field in command.__struct_fields__},
    "asset_state": get_args(Health),
    "berth": get_args(BerthKind),
    "blocker": Blocker,
    "brake": get_args(BrakeCause),
    "break_cause": get_args(BreakCause),
    "command": [command.__struct_config__.tag for command in ROLES],
    "conflict": get_args(ConflictKind),
    "conflict_detail": get_args(ConflictKind),
    "coupling_kind": get_args(CouplingKind),
    "coupling_role": get_args(get_type_hints(CouplingView)["role"]),
    "coupling_step": get_args(CouplingStep),
    "defect": get_args(get_type_hints(MessageFault)["fault"]),
    "doors": get_args(Doors),
    "drill_ending": Ending.values,
    "drill_failure": get_args(Failure),
    "drill_phase": get_args(Phase),
    "drill_reason": get_args(Literal[Verdict, "missing", "undone"]),
    "drill_verdict": get_args(Literal[Verdict, Standing, "undone"]),
    "element": get_args(ElementKind),
    "element_state": get_args(get_type_hints(ElementHealth)["state"]),
    "evacuation": get_args(Evacuation),
    "fault": [fault.__struct_config__.tag for fault in get_args(RadioFault)],
    "hold": get_args(HoldCause),
    "level": get_args(Level),
    "mode": get_args(get_type_hints(TrainView)["mode"]),
    "notice": get_args(Notice),
    "order_step": Step.values,
    "part": get_args(Literal[TrainPart, StcPart, PlatformPart, ShedPart, Resettable, Device]),
    "plant": get_args(Plant),
    "quantity": get_args(Quantity),
    "release": Release,
    "remedy": get_args(Family),
    "result": Result.values,
    "role": Role,
    "sector": get_args(SectorKind),
    "shed_door": get_args(ShedDoor),
    "sky": get_args(Sky),
    "slice": [kind.name.lower() for kind in Slice],
    "stale": Staleness,
    "step": StepState.values,
    "subsystem": get_args(Subsystem),
    "track_route": get_args(RouteKind),
    "value": get_args(
        Literal[Desk, Position, Side, SwitchControl, get_type_hints(Diversion)["by"]]
    ),
    "vehicle_system": get_args(System),
    "vehicle_word": get_args(Word),
    "violation": get_args(Violation),
    "wake_stage": get_args(WakeStage),
    "what": get_args(Literal[TrainIncidentKind, Sighting, Bypass]),
    "work_state": get_args(WorkState),
    "zone": get_args(get_type_hints(Zone)["cause"]),
}


def read(name):
    return json.loads((TEXTS / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize("language", ["en", "zh-hans"])
@pytest.mark.parametrize("family", FAMILIES)
def test_every_code_has_text(language, family):
    texts = {k: v for file in TEXTS.glob(f"*{language}.json") for k, v in read(file).items()}
    wanted = {f"{family}.{code}" for code in FAMILIES[family]}

    assert wanted
    assert sorted(key for key in wanted if not texts.get(key)) == []


def test_every_import_problem_has_chinese_text_that_uses_only_its_params():
    """In English the page shows the server's own words."""
    texts = read("problems.zh-hans.json")

    assert sorted(texts) == sorted(ProblemCode)
    for code in ProblemCode:
        cause, suggestion = texts[code]
        assert cause
        assert set(re.findall(r"\{(\w+)\}", cause + suggestion)) <= code.params, code
