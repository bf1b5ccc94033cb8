"""Describes routes in OpenAPI straight from the structs that they read and write."""

from typing import Any

import msgspec

from backend.core.problems import PROBLEM_TYPE, ProblemDetails

components: dict[str, Any] = {}  # every struct described so far


def content(kind: Any, media_type: str = "application/json") -> dict[str, Any]:
    where = "#/components/schemas/{name}"
    (schema,), found = msgspec.json.schema_components([kind], ref_template=where)
    for name, component in found.items():
        components.setdefault(name, component)
    return {"content": {media_type: {"schema": schema}}}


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
