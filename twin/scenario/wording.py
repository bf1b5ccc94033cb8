"""Observed values and commands as short text, the same in every language."""

from collections.abc import Mapping, Sequence
from typing import Any

import msgspec

from twin.events import Alarm, Event
from twin.timetable import clock_text

MOST_SHOWN = 6
_UNSHOWN = "kind", "day", "id", "alarm", "root", "said", "segments", "planned_s", "stopped_s"


def value_text(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{round(value, 2) + 0.0:.10g}"
    if isinstance(value, list | tuple):
        return f"[{_joined([value_text(item) for item in value], ', ')}]"
    if isinstance(value, msgspec.Struct):
        return f"({_pairs(msgspec.to_builtins(value))})"
    return f"({_pairs(value)})" if isinstance(value, dict) else str(value)


def found_text(found: Sequence[Any], asked: Sequence[str]) -> str:
    """The newest of what a search found, without the fields that it asked for."""
    if not found:
        return "none"
    item, when = found[-1], ""
    fields = msgspec.to_builtins(item)
    if isinstance(item, Event | Alarm):
        fields = ({"level": item.level} if isinstance(item, Alarm) else {}) | item.params
        when = clock_text(item.t)
    rest = {k: v for k, v in fields.items() if k not in (*_UNSHOWN, *asked) and v is not None}
    count = f"{len(found)} ×" if len(found) > 1 else ""
    return " ".join(filter(None, (count, when, _pairs(rest)))) or "1 ×"


def command_text(command: Mapping[str, Any]) -> str:
    fields = {k: "…" if isinstance(v, dict) else v for k, v in command.items() if k != "kind"}
    return f"{command['kind']} {_pairs(fields)}".strip()


def remember(seen: dict[str, list[float | str]], notes: Mapping[str, Any]) -> None:
    """Keeps the least and the greatest of a number, and the first few changes of anything else."""
    for label, value in notes.items():
        values = seen.setdefault(label, [])
        if isinstance(value, int | float) and not isinstance(value, bool):
            numbers = [float(value), *(v for v in values if not isinstance(v, str))]
            values[:] = sorted({min(numbers), max(numbers)})
        elif (text := value_text(value)) not in values[-1:]:
            values[MOST_SHOWN - 1 :] = [text]


def seen_text(seen: Mapping[str, Sequence[float | str]]) -> str:
    return "; ".join(
        f"{label} = "
        + (" → " if isinstance(values[0], str) else " … ").join(map(value_text, values))
        for label, values in seen.items()
    )


def _joined(texts: Sequence[str], between: str) -> str:
    return between.join([*texts[:MOST_SHOWN], *["…"] * (len(texts) > MOST_SHOWN)])


def _pairs(fields: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={value_text(value)}" for name, value in fields.items())
