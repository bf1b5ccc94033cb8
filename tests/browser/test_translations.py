"""Every code that the engine can send has words in both languages."""

import json
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

from twin.commands import Blocker, Role
from twin.events import AlarmCode, BrakeCause, Level, Violation
from twin.line.model import BerthKind
from twin.view import Activity, Doors, TrainView

TEXTS = Path(__file__).parents[2] / "frontend" / "src" / "i18n"
FAMILIES = {
    "activity": get_args(Activity),
    "alarm": AlarmCode,
    "alarm_detail": AlarmCode,
    "berth": get_args(BerthKind),
    "blocker": Blocker,
    "brake": get_args(BrakeCause),
    "doors": get_args(Doors),
    "level": get_args(Level),
    "mode": get_args(get_type_hints(TrainView)["mode"]),
    "role": Role,
    "violation": get_args(Violation),
}


@pytest.mark.parametrize("language", ["en", "zh-hans"])
@pytest.mark.parametrize("family", FAMILIES)
def test_every_code_has_text(language, family):
    texts = json.loads((TEXTS / f"{language}.json").read_text(encoding="utf-8"))
    wanted = {f"{family}.{code}" for code in FAMILIES[family]}

    assert wanted
    assert sorted(key for key in wanted if not texts.get(key)) == []
