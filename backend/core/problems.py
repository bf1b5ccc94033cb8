"""JSON answers, and errors as application/problem+json (RFC 9457)."""

from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

import msgspec
from django.http import HttpResponse
from msgspec import Struct

from twin.commands import Blocker
from twin.errors import Problem

PROBLEM_TYPE = "application/problem+json"


class ProblemDetails(Struct, omit_defaults=True):
    """`problems` come with a 422; `command` and `result` with a command that was logged but not
    applied; `blocker`, `subject` and `train` with a refused one; `confirmation` and `expires_s`
    with a 428; `version`, `by` and `trips` with a change that somebody else's came before;
    `retry_after_s` with a 429.
    """

    status: int
    title: str
    detail: str
    problems: tuple[Problem, ...] = ()
    blocker: Blocker | None = None
    subject: str | None = None
    train: str | None = None
    command: int | None = None
    result: str | None = None
    confirmation: str | None = None
    expires_s: int | None = None
    version: int | None = None
    by: str | None = None
    trips: list[str] | None = None
    retry_after_s: int | None = None


class Stale(Exception):
    """A change would overwrite another, made `by` somebody after the version that was read."""

    def __init__(self, detail: str, version: int, by: str, trips: Sequence[str] = ()) -> None:
        super().__init__(detail)
        self.version, self.by, self.trips = version, by, list(trips)


def json_response(body: object, status: int = 200, kind: str = "application/json") -> HttpResponse:
    return HttpResponse(msgspec.json.encode(body), status=status, content_type=kind)


def details(status: int, detail: str, **fields: Any) -> ProblemDetails:
    return ProblemDetails(status, HTTPStatus(status).phrase, detail, **fields)


def problem(status: int, detail: str, **fields: Any) -> HttpResponse:
    return json_response(details(status, detail, **fields), status, PROBLEM_TYPE)


def not_signed_in() -> HttpResponse:
    response = problem(401, "Sign in, or send a valid token as `Authorization: Bearer TOKEN`.")
    response["WWW-Authenticate"] = "Bearer"
    return response
