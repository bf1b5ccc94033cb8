"""The shipped drills and the instructors' own. They hold the answers, so trainees see none."""

from datetime import datetime
from typing import Any

from django.http import Http404, HttpResponse
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from ninja import File, Router, UploadedFile
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest
from backend.accounts.models import User
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.problems import json_response
from backend.drills import catalogue, store
from backend.drills.catalogue import Source
from twin.commands import Role
from twin.errors import Problem
from twin.formats.drill import MAX_BYTES, check_size, rewrite_drill, title_in
from twin.formats.text import decode_text
from twin.scenario.model import Text
from twin.training.model import STAFF
from twin.training.vocabulary import Vocabulary, vocabulary

router = Router(tags=["drills"])

STAFF_ONLY = {403: "You are no instructor or admin"}
_FOUND = {**STAFF_ONLY, 404: "No such drill"}
_OVERTAKEN = {409: "Somebody has changed it since that version"}
_STORED = {201: "Stored, with any mistakes", 422: "It is too large, or no text", 429: "Too many"}


class DrillEntry(Struct, kw_only=True):
    """One that is not `valid` cannot be run, and may lack all but its key."""

    key: str
    shipped: bool
    valid: bool
    title: Text
    briefing: Text = Text()
    roles: tuple[Role, ...] = ()
    limit_s: float = 0
    changed_by: str | None
    changed_at: datetime | None


class DrillText(Struct, forbid_unknown_fields=True):
    text: str


class DrillChange(DrillText):
    """`version` is the one that was read."""

    version: bodies.Version


class DrillDraft(DrillText):
    """With a `document`, the text is first rewritten to say that. Its comments stay."""

    document: dict[str, Any] | None = None


class CheckedDrill(Struct):
    """`document` is the text as JSON, unless it is not TOML."""

    text: str
    document: dict[str, Any] | None
    problems: tuple[Problem, ...]


class StoredDrill(CheckedDrill):
    key: str
    shipped: bool
    version: int


def instructor(request: ApiRequest) -> User:
    if request.auth.role not in STAFF:
        raise HttpError(403, f"The role {request.auth.role} may not read, change or run drills.")
    return request.auth.user


def _entry(source: Source) -> DrillEntry:
    document, drill, _ = catalogue.reading(source.text)
    entry = DrillEntry(
        key=source.key,
        shipped=catalogue.is_shipped(source.key),
        valid=drill is not None,
        title=title_in(document or {}) or Text(source.key, source.key),
        changed_by=source.changed_by,
        changed_at=source.changed_at,
    )
    if drill:
        entry.briefing, entry.roles, entry.limit_s = drill.briefing, drill.roles, drill.limit_s
    return entry


def _answer(source: Source, status: int = 200) -> HttpResponse:
    document, _, problems = catalogue.reading(source.text)
    shipped = catalogue.is_shipped(source.key)
    stored = StoredDrill(source.text, document, problems, source.key, shipped, source.version)
    return json_response(stored, status)


_LIST = answers(list[DrillEntry], {200: "The shipped ones first", **STAFF_ONLY})


@router.get("/drills", openapi_extra=_LIST)
@decorate_view(gzip_page)
def list_drills(request: ApiRequest) -> HttpResponse:
    instructor(request)
    return json_response([_entry(source) for source in catalogue.sources()])


_CREATE = answers(StoredDrill, _STORED | STAFF_ONLY)


@router.post("/drills", response={201: None}, openapi_extra=_CREATE | takes(DrillText))
def create_drill(request: ApiRequest) -> HttpResponse:
    user = instructor(request)
    return _answer(store.create(bodies.decode(request.body, DrillText).text, user), 201)


@router.post("/drills/upload", response={201: None}, openapi_extra=_CREATE)
def upload_drill(request: ApiRequest, file: File[UploadedFile]) -> HttpResponse:
    """Store a file, in any common encoding, as a new drill."""
    user, data = instructor(request), file.read(MAX_BYTES + 1)
    check_size(data)
    return _answer(store.create(decode_text(data), user), 201)


_CHECK = answers(CheckedDrill, {200: "With every mistake", **STAFF_ONLY, 422: "It is too large"})


@router.post("/drills/check", openapi_extra=_CHECK | takes(DrillDraft))
def check_drill(request: ApiRequest) -> HttpResponse:
    """Find the mistakes that show without a line. Nothing is stored."""
    instructor(request)
    draft: DrillDraft = bodies.decode(request.body, DrillDraft)
    text = draft.text if draft.document is None else rewrite_drill(draft.text, draft.document)
    check_size(text.encode())
    document, _, problems = catalogue.reading(text)
    return json_response(CheckedDrill(text, document, problems))


_WORDS = answers(Vocabulary, {200: "The roles, the sites and the commands", **STAFF_ONLY})


@router.get("/drills/vocabulary", openapi_extra=_WORDS)
@decorate_view(gzip_page)
def drill_vocabulary(request: ApiRequest) -> HttpResponse:
    instructor(request)
    return json_response(vocabulary())


@router.get("/drills/{key}", openapi_extra=answers(StoredDrill, {200: "The drill", **_FOUND}))
def read_drill(request: ApiRequest, key: str) -> HttpResponse:
    instructor(request)
    if (source := catalogue.source(key)) is None:
        raise Http404("There is no such drill.")
    return _answer(source)


_CHANGE = answers(StoredDrill, {200: _STORED[201], **_FOUND, **_OVERTAKEN, 422: _STORED[422]})


@router.put("/drills/{key}", openapi_extra=_CHANGE | takes(DrillChange))
def change_drill(request: ApiRequest, key: str) -> HttpResponse:
    """Runs that have begun keep the drill as it was."""
    user = instructor(request)
    change: DrillChange = bodies.decode(request.body, DrillChange)
    return _answer(store.change(key, change.version, change.text, user))


_DELETE = answers(None, {204: "Deleted; its results stay", **_FOUND, **_OVERTAKEN})


@router.delete("/drills/{key}", response={204: None}, openapi_extra=_DELETE)
def delete_drill(request: ApiRequest, key: str, version: int) -> HttpResponse:
    instructor(request)
    store.delete(key, version)
    return HttpResponse(status=204)
