"""Every code that the engine can send has words in both languages."""

import json
import re
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

from twin.commands import Blocker, MessageFault, RadioFault, Role
from twin.errors import ProblemCode
from twin.events import AlarmCode, BrakeCause, Level, Violation
from twin.kernel.radio_state import Slice
from twin.line.model import BerthKind
from twin.network.condition import ElementKind
from twin.network.health import ElementHealth
from twin.plan.conflicts import ConflictKind
from twin.view import Activity, Doors, TrainView

TEXTS = Path(__file__).parents[2] / "frontend" / "src" / "i18n"
FAMILIES = {
    "activity": get_args(Activity),
    "alarm": AlarmCode,
    "alarm_detail": AlarmCode,
    "berth": get_args(BerthKind),
    "blocker": Blocker,
    "brake": get_args(BrakeCause),
    "conflict": get_args(ConflictKind),
    "conflict_detail": get_args(ConflictKind),
    "defect": get_args(get_type_hints(MessageFault)["fault"]),
    "doors": get_args(Doors),
    "element": get_args(ElementKind),
    "element_state": get_args(get_type_hints(ElementHealth)["state"]),
    "fault": [fault.__struct_config__.tag for fault in get_args(RadioFault)],
    "level": get_args(Level),
    "mode": get_args(get_type_hints(TrainView)["mode"]),
    "role": Role,
    "slice": [kind.name.lower() for kind in Slice],
    "violation": get_args(Violation),
}


@pytest.mark.parametrize("language", ["en", "zh-hans"])
@pytest.mark.parametrize("family", FAMILIES)
def test_every_code_has_text(language, family):
    texts = json.loads((TEXTS / f"{language}.json").read_text(encoding="utf-8"))
    wanted = {f"{family}.{code}" for code in FAMILIES[family]}

    assert wanted
    assert sorted(key for key in wanted if not texts.get(key)) == []


def test_every_import_problem_has_chinese_text_that_uses_only_its_params():
    """In English the page shows the server's own words."""
    texts = json.loads((TEXTS / "problems.zh-hans.json").read_text(encoding="utf-8"))

    assert sorted(texts) == sorted(ProblemCode)
    for code in ProblemCode:
        cause, suggestion = texts[code]
        assert cause
        assert set(re.findall(r"\{(\w+)\}", cause + suggestion)) <= code.params, code
