"""Incidents: exporting, keeping, uploading and deleting them."""

import datetime

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Struct
from ninja import File, Router, UploadedFile
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest, owner_or_admin
from backend.accounts.models import User
from backend.core import bodies
from backend.core.downloads import download
from backend.core.openapi import answers, answers_file, takes
from backend.core.problems import json_response
from backend.replay import files, incidents
from backend.replay.api import FIRST_T, LAST_T, Time, find
from backend.replay.models import Incident
from backend.replay.records import Second
from twin.commands import Role

router = Router(tags=["replay"])


class IncidentEntry(Struct):
    """`id` is that of its recording."""

    id: int
    name: str
    line_name: str
    line_name_zh: str
    date: datetime.date
    from_t: float
    until_t: float
    size: int
    owner: str
    created_at: datetime.datetime


class Stretch(Struct, forbid_unknown_fields=True):
    """By default, the whole recording."""

    from_t: Second = FIRST_T
    until_t: Second = LAST_T
    name: str = ""


def _entry(incident: Incident) -> IncidentEntry:
    recording = incident.recording
    return IncidentEntry(
        id=recording.pk,
        name=incident.name,
        line_name=incident.line_name,
        line_name_zh=incident.line_name_zh,
        date=recording.date,
        from_t=recording.spans[0][0],
        until_t=recording.spans[-1][1],
        size=recording.size,
        owner=incident.owner.username,
        created_at=incident.created_at,
    )


def _keeper(request: ApiRequest) -> User:
    if request.auth.role == Role.VIEWER:
        raise HttpError(403, "The role viewer may not store incidents.")
    return request.auth.user


_BAD_STRETCH = {404: "No such recording", 422: "Nothing was recorded then, or it is too long"}
_STORED = {201: "Stored", 403: "A viewer may not", 429: "There are too many incidents"}


@router.get(
    "/recordings/{recording_id}/file",
    openapi_extra=answers_file(files.MEDIA_TYPE, {200: "The incident file", **_BAD_STRETCH}),
)
def export_incident(
    request: ApiRequest,
    recording_id: int,
    from_t: Time = FIRST_T,
    until_t: Time = LAST_T,
    name: str = "",
) -> HttpResponse:
    """A stretch as one file, with all that another installation needs to replay it."""
    recording = find(recording_id)
    name = name or ("" if recording.run else recording.incident.name)
    data, dossier = incidents.export(recording, from_t, until_t, name)
    return download(data, dossier.name + files.SUFFIX, files.MEDIA_TYPE)


@router.post(
    "/recordings/{recording_id}/incidents",
    response={201: None},
    openapi_extra=answers(IncidentEntry, _STORED | _BAD_STRETCH) | takes(Stretch),
)
def keep_incident(request: ApiRequest, recording_id: int) -> HttpResponse:
    """Keep a stretch here, beyond the retention or the end of its sandbox."""
    owner, recording = _keeper(request), find(recording_id)
    wish: Stretch = bodies.decode(request.body, Stretch)
    kept = incidents.keep(recording, owner, wish.from_t, wish.until_t, wish.name)
    return json_response(_entry(kept), 201)


_UPLOAD = answers(IncidentEntry, {**_STORED, 422: "What is wrong with the file"})


@router.post("/incidents", response={201: None}, openapi_extra=_UPLOAD)
def upload_incident(request: ApiRequest, file: File[UploadedFile]) -> HttpResponse:
    """Check and store an incident file. Its line is not added to this installation's."""
    owner = _keeper(request)
    return json_response(_entry(incidents.store(file.read(), owner)), 201)


@router.get("/incidents", openapi_extra=answers(list[IncidentEntry], {200: "Newest first"}))
def list_incidents(request: ApiRequest) -> HttpResponse:
    rows = Incident.objects.select_related("recording", "owner").defer("dossier")
    return json_response([_entry(row) for row in rows.order_by("-pk")])


_DELETE = answers(None, {204: "Deleted", 403: "Not its owner or an admin", 404: "No such incident"})


@router.delete("/incidents/{incident_id}", response={204: None}, openapi_extra=_DELETE)
def delete_incident(request: ApiRequest, incident_id: int) -> HttpResponse:
    incident = get_object_or_404(Incident.objects.defer("dossier"), recording_id=incident_id)
    owner_or_admin(request, incident.owner_id)
    incident.recording.delete()
    return HttpResponse(status=204)
