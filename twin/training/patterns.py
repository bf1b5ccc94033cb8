"""Whether a logged command is the one that a rule means."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, get_args

from twin.commands import RadioFault, Restore, SetDemand
from twin.commands.alarms import AlarmHandling
from twin.commands.assets import RepairAsset, SetFaultRates, WearAsset
from twin.commands.equipment import ClearFault, Trouble
from twin.commands.incidents import MisjudgeStop, SetWeather
from twin.commands.linked import CallCentre, Linked
from twin.scenario.finders import COMMANDS
from twin.scenario.script import expression, unescaped
from twin.training.model import Pattern

LEFT_OUT = "none"  # `$none` asks that a field is left out


def _kinds(commands: Any) -> frozenset[str]:
    return frozenset(kind for kind, command in COMMANDS.items() if command in get_args(commands))


# They make or end the situation itself, which is the instructor's part.
REPAIRS = _kinds(ClearFault | Restore | RepairAsset)
_FAULTS = _kinds(Trouble | RadioFault | WearAsset | SetFaultRates | MisjudgeStop)
CAUSES = REPAIRS | _FAULTS | _kinds(SetWeather | CallCentre | SetDemand)
_TALK = _kinds(AlarmHandling | Linked) - CAUSES


def is_harmless(kind: str) -> bool:
    """Looking, talking, and whatever the engine does not know, such as the clock's commands."""
    return kind in _TALK or kind not in COMMANDS


def options(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def expressions(patterns: Iterable[Pattern]) -> Iterator[str]:
    values = (option for each in patterns for value in each.values() for option in options(value))
    return filter(None, map(expression, values))


def matches(
    patterns: Iterable[Pattern], command: Mapping[str, Any], values: Mapping[str, Any]
) -> bool:
    """An expression that has no value yet matches nothing."""

    def fits(option: Any, given: Any) -> bool:
        if (text := expression(option)) is None:
            return bool(unescaped(option) == given)
        return given is None if text == LEFT_OUT else text in values and values[text] == given

    return any(
        all(
            any(fits(option, command.get(name)) for option in options(wanted))
            for name, wanted in pattern.items()
        )
        for pattern in patterns
    )
