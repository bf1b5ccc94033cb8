"""Describes routes in OpenAPI straight from the structs that they read and write."""

import json
from functools import cache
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
    schema = {} if media_type == "*/*" else {"type": "string", "format": "binary"}  # it may be JSON
    return _responses({"content": {media_type: {"schema": schema}}}, meanings)


def add_common_refusals(operation: dict[str, Any]) -> None:
    """Those that come before a route's own code, unless it has better words for them."""
    places = {parameter["in"] for parameter in operation.get("parameters", ())}
    has_body = "requestBody" in operation
    refusals = (
        (400, "The request is malformed", places or has_body),
        (403, "Not for this role or link, or no CSRF token", True),
        (404, "No such thing", "path" in places),
        (413, "The request is too large", has_body),
        (422, "Bad input, with `problems`", places or has_body),
        (503, "The database or the broker does not answer", True),
    )
    meanings = {status: meaning for status, meaning, possible in refusals if possible}
    operation["responses"] = _responses({}, meanings)["responses"] | operation["responses"]


@cache
def _failure() -> dict[str, Any]:
    return content(ProblemDetails, PROBLEM_TYPE)


def _responses(success: dict[str, Any], meanings: dict[int, str]) -> dict[str, Any]:
    return {
        "responses": {
            status: {"description": meaning, **(success if status < 300 else _failure())}
            for status, meaning in {**meanings, 401: "No valid token or session"}.items()
        }
    }
