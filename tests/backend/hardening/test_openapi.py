"""The API keeps its word to the clients of the stored schema."""

import pytest

from tools.openapi_snapshot import breaks, current, stored

TEXT, WHOLE, NUMBER, NULL = ({"type": kind} for kind in ("string", "integer", "number", "null"))


def test_the_api_breaks_no_client_of_the_stored_schema():
    assert breaks(stored(), current()) == [], "if meant: tools/openapi_snapshot.py --breaking"


def test_the_stored_schema_holds_every_command():
    changed = stored()
    del changed["components"]["schemas"]["HoldPlatform"]["properties"]["platform"]

    gone = "POST /api/v1/twins/{twin_id}/commands, body(platform.hold).platform is gone"
    assert gone in breaks(stored(), changed)


def struct(*required, **fields):
    return {"type": "object", "properties": fields, "required": list(required)}


def either(*choices):
    return {"anyOf": list(choices)}


def command(kind, **fields):
    return struct("kind", kind={"enum": [kind]}, **fields)


def route(body=None, answer=None, method="post", path="/a", required=False, status="200", **query):
    def content(schema):
        return {"content": {"application/json": {"schema": schema}}} if schema else {}

    parameters = [
        {"in": "query", "name": name, "schema": schema, "required": required}
        for name, schema in query.items()
    ]
    operation = {"parameters": parameters, "requestBody": content(body)}
    return {"paths": {path: {method: operation | {"responses": {status: content(answer)}}}}}


GO, STOP = command("go"), command("stop")
# Each is harmless from left to right, and breaks clients from right to left.
ADDITIONS = [
    ({"paths": {}}, route(), " is gone"),
    (route(), route(q=TEXT), ", parameters.query q is gone"),
    (route(q=TEXT, required=True), route(q=TEXT), ", parameters.query q is now required"),
    (route(struct()), route(struct(a=TEXT)), ", body.a is gone"),
    (route(struct("a", a=TEXT)), route(struct(a=TEXT)), ", body.a is now required"),
    (route(GO), route(either(GO, STOP)), ", body can no longer be stop"),
    (route({"enum": ["a"]}), route({"enum": ["a", "b"]}), ", body can no longer be b"),
    (route(WHOLE), route(NUMBER), ", body can no longer be number"),
    (route(TEXT), route(either(TEXT, NULL)), ", body can no longer be null"),
    (route(WHOLE | {"maximum": 5}), route(WHOLE | {"maximum": 6}), ", body now has the maximum 5"),
    (route(TEXT | {"minLength": 1}), route(TEXT), ", body now has the minLength 1"),
    (route({"items": WHOLE}), route({"items": NUMBER}), ", body[] can no longer be number"),
    (
        route(either(GO, STOP)),
        route(either(GO, command("stop", at=TEXT))),
        ", body(stop).at is gone",
    ),
    (route(answer=struct()), route(answer=struct("a", a=TEXT)), ", answer.a is gone"),
    (route(answer=either(TEXT, NULL)), route(answer=TEXT), ", answer may now be null"),
    (
        route(answer=struct(a=TEXT)),
        route(answer=struct("a", a=TEXT)),
        ", answer.a may now be missing",
    ),
]


@pytest.mark.parametrize(("less", "more", "cause"), ADDITIONS, ids=[each[2] for each in ADDITIONS])
def test_an_addition_passes_and_taking_it_back_fails(less, more, cause):
    assert breaks(less, more) == []
    assert breaks(more, less) == [f"POST /a{cause}"]


def test_another_method_status_or_type_of_answer_fails():
    assert breaks(route(), route(method="put")) == ["POST /a is gone"]
    assert breaks(route(), route(status="201")) == ["POST /a, answer 200 is gone"]
    assert breaks(route(answer=WHOLE), route(answer=TEXT)) == ["POST /a, answer may now be string"]


def test_a_struct_may_be_renamed_and_may_hold_itself():
    def tree(name, **fields):
        itself = {"$ref": f"#/components/schemas/{name}"}
        return route(itself) | {"components": {"schemas": {name: struct(next=itself, **fields)}}}

    assert breaks(tree("Old"), tree("New")) == []
    assert breaks(tree("Old", a=TEXT), tree("New")) == ["POST /a, body.a is gone"]
