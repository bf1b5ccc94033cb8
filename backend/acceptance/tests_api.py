"""The list of tests, and users' own scenario files."""

from datetime import datetime
from functools import lru_cache

import msgspec
from django.http import Http404, HttpResponse
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from ninja import File, Router, UploadedFile
from ninja.decorators import decorate_view

from backend.acceptance import catalogue
from backend.acceptance.models import ScenarioFile
from backend.acceptance.venues import venue
from backend.accounts.auth import ApiRequest
from backend.core.openapi import answers
from backend.core.problems import json_response
from backend.live.api import UNKNOWN, run_of
from twin.errors import InputError
from twin.formats.scenario import read_suite
from twin.scenario.model import Scenario, Text
from twin.scenario.outcome import CaseListing
from twin.scenario.suite import listing

router = Router(tags=["acceptance"])


class TestEntry(Struct, kw_only=True):
    """`key` names it in requests. A `reason` says why this line cannot host a test or a case.

    An acceptance test has its `standard` and `clause`; an upload its `file` and `changed_at`.
    """

    key: str
    id: str
    title: Text
    cases: list[CaseListing]
    hostable: bool
    reason: Text | None
    standard: str | None = None
    clause: str | None = None
    file: str | None = None
    changed_at: datetime | None = None


Revisions = tuple[int, int]  # of the line and of the timetable


def _revisions(twin_id: str) -> Revisions:
    run = run_of(twin_id)
    return run.line_revision_id, run.today_revision_id


def _entry(revisions: Revisions, key: str, scenario: Scenario) -> TestEntry:
    with venue(*revisions, kept=True) as place:
        return TestEntry(key=key, **msgspec.structs.asdict(listing(place, scenario)))


@lru_cache(maxsize=8)
def _suite(revisions: Revisions) -> tuple[TestEntry, ...]:
    entries = tuple(_entry(revisions, scenario.id, scenario) for scenario in read_suite())
    for entry in entries:
        entry.standard, _, entry.clause = entry.id.partition("-")
    return entries


def _file_entry(revisions: Revisions, file: ScenarioFile) -> TestEntry:
    key = catalogue.key_of(file)
    try:
        entry = _entry(revisions, key, catalogue.scenario_in(file))
    except InputError as error:  # an upgrade has dropped something that it names
        name, reason = Text(file.name, file.name), Text(str(error), str(error))
        entry = TestEntry(key=key, id=key, title=name, cases=[], hostable=False, reason=reason)
    entry.file, entry.changed_at = file.name, file.changed_at
    return entry


_TESTS = answers(list[TestEntry], {200: "By clause, and then your files by name", **UNKNOWN})


@router.get("/twins/{twin_id}/acceptance/tests", openapi_extra=_TESTS)
@decorate_view(gzip_page)
def list_tests(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The acceptance tests and your own scenarios, and which of them this twin's line can host."""
    revisions, files = _revisions(twin_id), catalogue.files(request.auth.user)
    return json_response([*_suite(revisions), *(_file_entry(revisions, file) for file in files)])


_UPLOAD = answers(
    TestEntry,
    {201: "Stored", **UNKNOWN, 422: "Every mistake, by step and field", 429: "You have too many"},
)


@router.post("/twins/{twin_id}/acceptance/tests", response={201: None}, openapi_extra=_UPLOAD)
def upload_scenario(request: ApiRequest, twin_id: str, file: File[UploadedFile]) -> HttpResponse:
    """Check and keep a scenario file of your own. It replaces one of yours of the same name."""
    revisions, data = _revisions(twin_id), file.read(catalogue.MAX_FILE_BYTES + 1)
    stored = catalogue.store(catalogue.checked(request.auth.user, file.name or "", data))
    return json_response(_file_entry(revisions, stored), 201)


_DELETE = answers(None, {204: "Deleted; its results stay", 404: "You have no such file"})


@router.delete("/acceptance/tests/{key}", response={204: None}, openapi_extra=_DELETE)
def delete_scenario(request: ApiRequest, key: str) -> HttpResponse:
    if not catalogue.files(request.auth.user, key).delete()[0]:
        raise Http404("You have no such scenario file.")
    return HttpResponse(status=204)
