"""Makes a TOML text say something else, and keeps its comments and its layout where it can."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import msgspec
import tomli_w
import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT

# A top-level table's header, with the comments just above it.
_HEADER = re.compile(r"^(?:[ \t]*#.*\n)*[ \t]*\[\[?[ \t]*[\w-]+[ \t]*\]", re.MULTILINE)


class _Block(NamedTuple):
    """One `[[table]]` with the tables within it."""

    text: str
    value: Any


def as_json(value: Any) -> Any:
    """TOML's dates and times become texts, and its `inf` and `nan` null."""
    return msgspec.json.decode(msgspec.json.encode(value))


def rewritten(text: str, wanted: dict[str, Any]) -> str:
    """`wanted` is the text's document `as_json`, after any changes.

    A layout that cannot be followed is written afresh, so the result always means `wanted`.
    """
    if _same(as_json(tomllib.loads(text)), wanted):
        return text
    with suppress(TOMLKitError, LookupError, TypeError, ValueError):
        result = _rewritten(text, wanted)
        if _same(as_json(tomllib.loads(result)), wanted):
            return result
    return tomli_w.dumps(_without_nulls(wanted))


def _rewritten(text: str, wanted: dict[str, Any]) -> str:
    head = ""
    lists: dict[str, list[_Block]] = {}
    for piece in _pieces(text):
        name, value = next(iter(tomllib.loads(piece).items()), ("", None))
        if _HEADER.match(piece) and isinstance(value, list):
            lists.setdefault(name, []).append(_Block(piece, as_json(value[0])))
        else:
            head += piece
    in_head = tomllib.loads(head)
    listed = [name for name, value in wanted.items() if name not in in_head and _are_tables(value)]
    parts = [_patched(head, {name: wanted[name] for name in wanted if name not in listed})]
    for name in listed:
        parts += _tables(name, lists.get(name, []), wanted[name])
    return "\n\n".join(part.strip("\n") for part in parts if part.strip()) + "\n"


def _pieces(text: str) -> Iterator[str]:
    """What looks like a header within a text or a list ends no piece, which would not parse."""
    start = 0
    for header in _HEADER.finditer(text):
        with suppress(tomllib.TOMLDecodeError):
            tomllib.loads(text[start : header.start()])
            yield text[start : header.start()]
            start = header.start()
    yield text[start:] + "\n"


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _tables(name: str, blocks: Sequence[_Block], wanted: Sequence[Any]) -> list[str]:
    """An unchanged table moves with its text. A changed one takes the text most like it."""
    free, texts = list(blocks), dict[int, str]()
    for exactly in (True, False):
        for index, table in enumerate(wanted):
            block = max(free, key=lambda block: _likeness(block.value, table), default=None)
            if index in texts or block is None or not _likeness(block.value, table):
                continue
            if not exactly or _same(block.value, table):
                free.remove(block)
                texts[index] = block.text
    spare = [block.text for block in free] if len(blocks) == len(wanted) else []
    return [
        _patched(texts.get(index) or (spare.pop(0) if spare else f"[[{name}]]\n"), {name: [table]})
        for index, table in enumerate(wanted)
    ]


def _likeness(one: dict[str, Any], other: dict[str, Any]) -> float:
    shared = sum(name in other and _same(value, other[name]) for name, value in one.items())
    return shared / len(one.keys() | other.keys()) if shared else float(one == other)


def _patched(text: str, wanted: dict[str, Any]) -> str:
    if _same(old := as_json(tomllib.loads(text)), wanted):
        return text
    document = tomlkit.parse(text.rstrip("\n") + "\n")
    _patch_table(document, old, wanted)
    return document.as_string()


def _patch_table(table: Any, old: dict[str, Any], new: dict[str, Any]) -> None:
    for name, value in new.items():
        if name in old:
            _patch_item(table, name, old[name], value)
        else:
            table[name] = _inline(value)
    for name in old.keys() - new.keys():
        del table[name]


def _patch_list(items: Any, old: list[Any], new: list[Any]) -> None:
    """Takes the change to be in one place, as one edit is."""
    pairs = list(zip(old, new, strict=False))
    first = next((index for index, pair in enumerate(pairs) if not _same(*pair)), len(pairs))
    old = list(old)
    while len(old) > len(new):
        del items[first], old[first]
    for index in range(first, first + len(new) - len(old)):
        items.insert(index, new[index] if isinstance(items, AoT) else _inline(new[index]))
        old.insert(index, new[index])
    for index, value in enumerate(new):
        _patch_item(items, index, old[index], value)


def _patch_item(parent: Any, key: str | int, old: Any, new: Any) -> None:
    if _same(old, new):
        return
    if isinstance(old, dict) and isinstance(new, dict) and (new or isinstance(parent, AoT)):
        _patch_table(parent[key], old, new)
    elif isinstance(old, list) and isinstance(new, list) and new:
        _patch_list(parent[key], old, new)
    else:
        parent[key] = _inline(new)


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({name: _inline(item) for name, item in value.items()})
        return table
    if isinstance(value, list):
        items = tomlkit.array()
        items.extend(map(_inline, value))
        return items.multiline(len(value) > 1 and _are_tables(value))
    return value


def _same(one: Any, other: Any) -> bool:
    """JSON does not tell 1.0 from 1, and Python not 1 from true."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[name], other[name]) for name in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    return bool(one == other) and isinstance(one, bool) == isinstance(other, bool)


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _without_nulls(item) for name, item in value.items() if item is not None}
    if isinstance(value, list):
        return [_without_nulls(item) for item in value if item is not None]
    return value
