"""Takes measured samples, and sets them beside the model."""

from datetime import datetime
from math import ceil
from typing import Any, Literal

from django.db.models import Count, Max, Min, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from msgspec import Struct
from msgspec.structs import asdict
from ninja import Router
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, measurer
from backend.core import bodies
from backend.core.openapi import answers, content
from backend.core.problems import json_response
from backend.lines.models import Line
from backend.lines.store import newest_revision_id, pinned_line
from backend.live.api import run_of
from backend.radio import store
from backend.radio.models import Batch, Measurement
from backend.radio.surveys import survey_of
from twin.errors import InputError
from twin.formats.drive_test import MAX_SAMPLES, parse_drive_test, parse_samples
from twin.network.comparison import ComparedSample, Deviation, deviations

router = Router(tags=["network"])
MAX_SHOWN = 5000


class NewSample(Struct, forbid_unknown_fields=True):
    """Needs at least one of the last three. `time` is ISO 8601; `km` may be text like K12+300."""

    time: str
    km: float | str
    cell: str
    rsrp_dbm: float | None = None
    sinr_db: float | None = None
    delay_ms: float | None = None


class MeasuredBatch(Struct):
    id: int
    name: str
    count: int
    from_time: datetime
    to_time: datetime
    created_at: datetime
    created_by: str | None
    source: Literal["measured"] = "measured"


class StoredBatch(MeasuredBatch, kw_only=True):
    """`count` is of the whole batch. `added` is 0 when the same samples were sent before."""

    added: int


class MeasuredAgainstModel(Struct):
    """`total` counts the stored samples. `errors` are measured less simulated, by quantity."""

    samples: list[ComparedSample]
    total: int
    errors: dict[str, Deviation]


def _summaries(batches: QuerySet[Batch]) -> list[MeasuredBatch]:
    rows = batches.annotate(
        count=Count("samples"), first=Min("samples__time"), last=Max("samples__time")
    ).order_by("-pk")
    columns = "pk", "name", "count", "first", "last", "created_at", "created_by__username"
    return [MeasuredBatch(*row) for row in rows.values_list(*columns)]


_NO_LINE = {404: "No such line"}
_FORBIDDEN = {403: "Not a maintainer, planner, dispatcher or admin"}
_STORED = {201: "Stored", **_FORBIDDEN, **_NO_LINE, 422: "Every problem; nothing was stored"}
_FORM = {
    "type": "object",
    "required": ["file"],
    "properties": {"file": {"type": "string", "format": "binary"}, "name": {"type": "string"}},
}
_BODIES = content(NewSample | list[NewSample])["content"] | {
    "multipart/form-data": {"schema": _FORM}
}
_ADD = answers(StoredBatch, _STORED) | {"requestBody": {"required": True, "content": _BODIES}}


@router.post("/lines/{path:line_id}/measurements", response={201: None}, openapi_extra=_ADD)
def add_measurements(request: ApiRequest, line_id: str, name: str = "") -> HttpResponse:
    """One sample, a list, or a drive test's CSV. Single samples gather in a batch for each day."""
    user, row = measurer(request), get_object_or_404(Line, key=line_id)
    line, zone = pinned_line(newest_revision_id(row)), timezone.get_default_timezone()
    document = None
    if request.content_type == "multipart/form-data":
        files = request.FILES.getlist("file")
        if len(files) != 1:
            raise InputError.at("file", "send one, as a form field, under a file name in UTF-8")
        samples = parse_drive_test(files[0].read(), line, zone)
        name = name or request.POST.get("name") or (files[0].name or "")[: bodies.MAX_NAME_LENGTH]
    else:
        document = bodies.decode(request.body, Any)
        samples = parse_samples(document, line, zone)
    if isinstance(document, dict):
        batch, added = store.add_single(row, samples[0], user)
    else:
        name = name or f"{timezone.localtime(min(s.time for s in samples)):%Y-%m-%d %H:%M:%S}"
        batch, added = store.add_batch(row, bodies.clean_name(name), samples, user)
    for summary in _summaries(Batch.objects.filter(pk=batch.pk)):
        return json_response(StoredBatch(**asdict(summary), added=added), 201)
    raise Http404("The batch has just been deleted.")


_LIST = answers(list[MeasuredBatch], {200: "Newest first", **_NO_LINE})


@router.get("/lines/{path:line_id}/measurements", openapi_extra=_LIST)
def list_measurements(request: ApiRequest, line_id: str) -> HttpResponse:
    line = get_object_or_404(Line, key=line_id)
    return json_response(_summaries(Batch.objects.filter(line=line)))


_DELETE = answers(None, {204: "Deleted", **_FORBIDDEN, 404: "No such batch"})


@router.delete("/measurements/{batch_id}", response={204: None}, openapi_extra=_DELETE)
def delete_measurements(request: ApiRequest, batch_id: int) -> HttpResponse:
    """Delete a batch and its samples."""
    measurer(request)
    get_object_or_404(Batch, pk=batch_id).delete()
    return HttpResponse(status=204)


_COMPARED = answers(MeasuredAgainstModel, {200: "In order of time", 404: "No such twin or batch"})


@router.get(
    "/twins/{twin_id}/network/measured",
    description=f"The samples of one batch or of all, each beside the model's values. They are "
    f"thinned evenly to {MAX_SHOWN} at most, and `errors` come from up to {MAX_SAMPLES}.",
    openapi_extra=_COMPARED,
)
@decorate_view(gzip_page, cache_control(no_store=True))
def measured(request: ApiRequest, twin_id: str, batch: int | None = None) -> HttpResponse:
    revision_id = run_of(twin_id).line_revision_id
    batches = Batch.objects.filter(line__revisions=revision_id)
    chosen = batches if batch is None else [get_object_or_404(batches, pk=batch)]
    samples, total = store.read(Measurement.objects.filter(batch__in=chosen), MAX_SAMPLES)
    compared = survey_of(revision_id).comparison.compare(samples, timezone.get_default_timezone())
    shown = sorted(compared[:: ceil(len(compared) / MAX_SHOWN) or 1], key=lambda each: each.time)
    return json_response(MeasuredAgainstModel(shown, total, deviations(compared)))
