"""Renews the stored OpenAPI schema that tests hold the API to. It refuses a breaking change."""

import argparse
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]

SNAPSHOT = Path(__file__).parents[1] / "tests/backend/hardening/stored/openapi.json"
PROSE = "description", "summary", "title", "tags", "operationId", "info"
LEAST = "minimum", "exclusiveMinimum", "minLength", "minItems"
MOST = "maximum", "exclusiveMaximum", "maxLength", "maxItems"


def current() -> Json:
    from backend.api import api

    schema: Json = _bare(json.loads(json.dumps(api.get_openapi_schema())))
    for operations in schema["paths"].values():
        for operation in operations.values():
            operation.pop("security", None)
            answers = operation["responses"].items()
            operation["responses"] = {status: each for status, each in answers if status < "300"}
    return schema


def _bare(node: Any, are_names: bool = False) -> Any:
    """Without its prose. A field may be named `title` too."""
    if isinstance(node, list):
        return [_bare(each) for each in node]
    if not isinstance(node, dict):
        return node
    return {
        key: _bare(value, key == "properties" and not are_names)
        for key, value in node.items()
        if are_names or key not in PROSE
    }


def stored() -> Json:
    schema: Json = json.loads(SNAPSHOT.read_text(encoding="utf-8"))
    return schema


def _text(node: Any, depth: int = 3) -> str:
    """One line for each operation and each struct."""
    if not (depth and isinstance(node, dict)):
        return json.dumps(node, sort_keys=True, ensure_ascii=False)
    pairs = (f"{json.dumps(key)}: {_text(node[key], depth - 1)}" for key in sorted(node))
    return "{\n" + ",\n".join(pairs) + "\n}"


def breaks(old: Json, new: Json) -> list[str]:
    """What would stop a client of the old schema from working with the new one."""
    found = []
    sides = Comparison(old, new, sent=True), Comparison(old, new, sent=False)
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            after = new["paths"].get(path, {}).get(method)
            causes = _operation_breaks(*sides, before, after) if after else [" is gone"]
            found += [f"{method.upper()} {path}{cause}" for cause in causes]
    return found


def _operation_breaks(
    request: "Comparison", answer: "Comparison", before: Json, after: Json
) -> Iterator[str]:
    yield from request.breaks(_parameters(before), _parameters(after), ", parameters")
    body, new_body = before.get("requestBody", {}), after.get("requestBody", {})
    if new_body.get("required") and not body.get("required"):
        yield ", body is now required"
    yield from request.content_breaks(body, new_body, ", body")
    for status, response in before["responses"].items():
        if status in after["responses"]:
            yield from answer.content_breaks(response, after["responses"][status], ", answer")
        else:
            yield f", answer {status} is gone"


def _parameters(operation: Json) -> Json:
    """As the fields of one object."""
    named = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", ())}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


class Comparison:
    """What is `sent` may only widen. An answer may gain fields, kinds and values, but no type."""

    def __init__(self, old: Json, new: Json, *, sent: bool) -> None:
        self._old, self._new, self._sent = old, new, sent
        self._known: dict[tuple[int, int], list[str]] = {}
        self._kept: list[Json] = []  # so that their ids stay theirs

    def content_breaks(self, before: Json, after: Json, place: str) -> Iterator[str]:
        for media_type, content in before.get("content", {}).items():
            if now := after.get("content", {}).get(media_type):
                yield from self.breaks(content["schema"], now["schema"], place)
            else:
                yield f"{place} as {media_type} is gone"

    def breaks(self, before: Json, after: Json, place: str) -> Iterator[str]:
        olds, news = list(_choices(self._old, before)), list(_choices(self._new, after))
        if not self._sent:
            types = [old.get("type") for old in olds]
            for new in news:
                if not any(_holds(each, new.get("type")) for each in types):
                    yield f"{place} may now be {new.get('type', 'anything')}"
        tagged = [(new, _tag(new)) for new in news]
        for old in olds:
            tag = _tag(old) if len(olds) > 1 else None
            heirs = [new for new, its in tagged if tag in (None, its) and self._is_heir(old, new)]
            inner = f"{place}({tag})" if tag else place
            if heirs:
                yield from min((self._plain_breaks(old, new, inner) for new in heirs), key=len)
            elif tag or self._sent:
                yield f"{place} can no longer be {tag or old.get('type', 'anything')}"

    def _is_heir(self, old: Json, new: Json) -> bool:
        wide, narrow = (new, old) if self._sent else (old, new)
        return _holds(wide.get("type"), narrow.get("type"))

    def _plain_breaks(self, old: Json, new: Json, place: str) -> list[str]:
        if (pair := (id(old), id(new))) not in self._known:
            self._kept += old, new
            self._known[pair] = []  # a struct may hold itself
            narrowed = [f" {cause}" for cause in _narrowings(old, new) if self._sent]
            inner = [*self._field_breaks(old, new), *self._item_breaks(old, new)]
            self._known[pair] = inner + narrowed
        return [place + cause for cause in self._known[pair]]

    def _field_breaks(self, old: Json, new: Json) -> Iterator[str]:
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.breaks(field, new["properties"][name], f".{name}")
            else:
                yield f".{name} is gone"
        was, now = set(old.get("required", ())), set(new.get("required", ()))
        if self._sent:
            yield from (f".{name} is now required" for name in sorted(now - was))
        else:
            optional = (was - now) & set(new.get("properties", ()))
            # A field with a default is always written, as old recordings get it when read.
            missing = (name for name in optional if "default" not in new["properties"][name])
            yield from (f".{name} may now be missing" for name in sorted(missing))

    def _item_breaks(self, old: Json, new: Json) -> Iterator[str]:
        pairs = [(old.get(key), new.get(key)) for key in ("items", "additionalProperties")]
        pairs += zip(old.get("prefixItems", ()), new.get("prefixItems", ()), strict=False)
        for before, after in pairs:
            if isinstance(before, dict) and isinstance(after, dict):
                yield from self.breaks(before, after, "[]")


def _choices(document: Json, schema: Json) -> Iterator[Json]:
    """With references followed and unions opened."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        yield from _choices(document, document["components"]["schemas"][name])
    elif union := schema.get("anyOf") or schema.get("oneOf"):
        for each in union:
            yield from _choices(document, each)
    else:
        yield schema


def _holds(wide: str | None, narrow: str | None) -> bool:
    return wide in (None, narrow) or (wide, narrow) == ("number", "integer")


def _tag(struct: Json) -> str | None:
    """The constant that tells one of a union's structs from the others: a command's kind."""
    values = (field.get("enum", ()) for field in struct.get("properties", {}).values())
    return next((str(each[0]) for each in values if len(each) == 1), None)


def _narrowings(old: Json, new: Json) -> Iterator[str]:
    if "enum" in new:
        lost = [value for value in old.get("enum", ["any value"]) if value not in new["enum"]]
        yield from (f"can no longer be {value}" for value in lost)
    for key, sign in (dict.fromkeys(LEAST, 1) | dict.fromkeys(MOST, -1)).items():
        if key in new and (key not in old or sign * new[key] > sign * old[key]):
            yield f"now has the {key} {new[key]}"
    for key in ("pattern", "format"):
        if new.get(key) not in (None, old.get(key)):
            yield f"now has the {key} {new[key]}"
    if new.get("additionalProperties") is False and old.get("additionalProperties") is not False:
        yield "no longer takes other fields"


def main() -> None:
    import django

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--breaking", action="store_true", help="store it all the same")
    allowed = parser.parse_args().breaking
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.support.settings"
    django.setup()
    schema = current()
    if not allowed and (found := breaks(stored(), schema)):
        sys.exit("\n".join([*found, "These break clients. If they are meant, add --breaking."]))
    SNAPSHOT.write_text(_text(schema) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
