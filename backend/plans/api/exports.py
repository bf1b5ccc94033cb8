from typing import Literal

from django.http import HttpResponse
from ninja import Query, Router, Schema

from backend.accounts.auth import ApiRequest
from backend.core.downloads import download
from backend.core.openapi import answers_file
from backend.lines.models import Line
from backend.lines.store import newest_revision_id, pinned_line
from backend.plans import drafts, revisions, trips
from backend.plans.api.common import FOUND
from backend.plans.api.revisions import find_revision
from twin.errors import InputError
from twin.formats.export import Form, export_timetable
from twin.timetable import Timetable

router = Router(tags=["exports"])

_FILE = answers_file(
    "*/*",
    {200: "A file of the form's own media type", **FOUND, 422: "It cannot be written so"},
)


class Wish(Schema):
    form: Form = "csv"
    language: Literal["en", "zh", "zh-hans"] = "en"


def _export(timetable: Timetable, line: Line, title: str, wish: Wish) -> HttpResponse:
    track = pinned_line(newest_revision_id(line))
    if not timetable.trips:
        raise InputError.at("timetable", "has no trips to export")
    trips.vet(timetable.trips, track)  # the line may have lost a station since
    file = export_timetable(timetable, track, wish.form, title=title, language=wish.language)
    return download(file.data, title[:80] + file.suffix, file.media_type)


@router.get("/timetables/{draft_id}/export", openapi_extra=_FILE)
def export_draft(request: ApiRequest, draft_id: int, wish: Query[Wish]) -> HttpResponse:
    draft = drafts.find(draft_id)
    return _export(trips.read(draft), draft.line, draft.name, wish)


@router.get("/revisions/{revision_id}/export", openapi_extra=_FILE)
def export_revision(request: ApiRequest, revision_id: int, wish: Query[Wish]) -> HttpResponse:
    row = find_revision(revision_id)
    return _export(revisions.pinned_timetable(row.pk), row.timetable.line, str(row), wish)
