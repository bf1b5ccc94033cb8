"""What TOML can say, but no message, database or checkpoint can hold."""

import re
from typing import Any

from twin.errors import InputError, Problem

DEEPEST = 20
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_ENDLESS_KEY = re.compile(rf"\.(?:{_KEY_PART}\.){{100}}")


def check_keys(text: str) -> None:
    """Before parsing, as tomllib needs memory by the square of a dotted key's length."""
    if found := _ENDLESS_KEY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise _refusal("is nested too deeply", "嵌套过深", f"line {line}")


def check_storable(value: Any, path: tuple[str | int, ...] = ()) -> None:
    if len(path) > DEEPEST:
        raise _refusal("is nested too deeply", "嵌套过深", _dotted(path[:3]))
    if isinstance(value, dict):
        for key, inner in value.items():
            check_storable(key, path)
            check_storable(inner, (*path, key))
    elif isinstance(value, list):
        for number, inner in enumerate(value, 1):
            check_storable(inner, (*path, number))
    elif isinstance(value, str) and "\0" in value:
        raise _refusal("holds a NUL character", "含有 NUL 字符", _dotted(path))
    elif isinstance(value, int) and abs(value) >= 2**63:
        raise _refusal("holds too large a number", "含有过大的数", _dotted(path))


def _dotted(path: tuple[str | int, ...]) -> str:
    return ".".join(map(str, path))[:100] or "a key"


def _refusal(cause: str, cause_zh: str, where: str) -> InputError:
    return InputError([Problem("file", f"{cause} ({where})", cause_zh=f"{cause_zh}（{where}）")])
