"""Describes routes in OpenAPI straight from the structs that they read and write."""

import json
from typing import Any

import msgspec

from backend.core.problems import PROBLEM_TYPE, ProblemDetails

_WHERE = "#/components/schemas/{name}"

components: dict[str, Any] = {}  # every struct described so far


def content(kind: Any, media_type: str = "application/json") -> dict[str, Any]:
    (schema,), found = msgspec.json.schema_components([kind], ref_template=_WHERE)
    while name := _taken(found):
        found[f"{name}_"] = found.pop(name)
        text = json.dumps([schema, found]).replace(_ref(name), _ref(f"{name}_"))
        schema, found = json.loads(text)
    components.update(found)
    return {"content": {media_type: {"schema": schema}}}


def _taken(found: dict[str, Any]) -> str | None:
    """A name that another struct has. Inner ones first: outer ones may differ only by them."""
    taken = {
        n: json.dumps(each) for n, each in found.items() if not _same(components.get(n, each), each)
    }
    return min(taken, key=lambda name: sum(_ref(n) in taken[name] for n in taken), default=None)


def _same(one: Any, other: Any) -> bool:
    return json.dumps(one, sort_keys=True) == json.dumps(other, sort_keys=True)


def _ref(name: str) -> str:
    return json.dumps(_WHERE.format(name=name))


def takes(kind: Any) -> dict[str, Any]:
    """A route's `openapi_extra` for its JSON body."""
    return {"requestBody": {"required": True, **content(kind)}}


def answers(kind: Any, meanings: dict[int, str]) -> dict[str, Any]:
    """A route's `openapi_extra`: a success carries `kind`, anything else a problem."""
    return _responses({} if kind is None else content(kind), meanings)


def answers_file(media_type: str, meanings: dict[int, str]) -> dict[str, Any]:
    schema = {"type": "string", "format": "binary"}
    return _responses({"content": {media_type: {"schema": schema}}}, meanings)


def _responses(success: dict[str, Any], meanings: dict[int, str]) -> dict[str, Any]:
    failure = content(ProblemDetails, PROBLEM_TYPE)
    return {
        "responses": {
            status: {"description": meaning, **(success if status < 300 else failure)}
            for status, meaning in {**meanings, 401: "No valid token or session"}.items()
        }
    }
