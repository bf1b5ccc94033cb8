from functools import lru_cache

from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control
from msgspec import Struct
from ninja import File, Router, UploadedFile
from ninja.decorators import decorate_view

from backend.accounts.auth import ApiRequest, planner
from backend.core.downloads import download, unless_cached
from backend.core.openapi import answers, answers_file
from backend.core.problems import json_response
from backend.lines import store
from backend.lines.models import Line
from backend.live.models import LiveTwin
from twin.formats.linefile import parse_line
from twin.line import model
from twin.line.graph import Graph
from twin.line.sectors import Sector, Sectors, Supply
from twin.line.vehicle import DOORS_PER_CAR

router = Router(tags=["lines"])


class StoredLine(Struct):
    """`revision` is the number of the newest."""

    id: str
    name: str
    name_zh: str
    revision: int | None


@router.get("/lines", openapi_extra=answers(list[StoredLine], {200: "The lines, by id"}))
def list_lines(request: ApiRequest) -> HttpResponse:
    lines = Line.objects.annotate(newest=Max("revisions__number")).order_by("key")
    found = lines.values_list("key", "name", "name_zh", "newest")
    return json_response([StoredLine(*each) for each in found])


_IMPORT = {201: "Stored", 403: "Not a planner or an admin", 422: "Every problem of the file"}


@router.post("/lines", response={201: None}, openapi_extra=answers(StoredLine, _IMPORT))
def import_line(request: ApiRequest, file: File[UploadedFile]) -> HttpResponse:
    """Check and store a line file. A known id gets a new revision; running twins keep theirs."""
    planner(request)
    line = parse_line(file.read())
    revision = store.import_line(line)
    return json_response(StoredLine(line.id, line.name, line.name_zh, revision.number), 201)


_FILE = answers_file("application/toml", {200: "The line file", 404: "No such line or revision"})


@router.get("/lines/{path:line_id}/file", openapi_extra=_FILE)
def export_line(request: ApiRequest, line_id: str, revision: int | None = None) -> HttpResponse:
    """The line's rows as a TOML line file, or one of its revisions."""
    line = get_object_or_404(Line, key=line_id)
    if revision is None:
        text = store.export_line(line)
    else:
        text = get_object_or_404(line.revisions, number=revision).text
    return download(text, f"{line.key}.toml", "application/toml")


class Division(Struct):
    """`platform_doors` counts each platform's. A car has `doors_per_car` on each side."""

    sectors: list[Sector]
    supplies: list[Supply]
    platform_doors: dict[str, int]
    doors_per_car: int


@lru_cache(maxsize=8)
def _division_of(revision_id: int) -> Division:
    return division_of(store.pinned_line(revision_id))


def division_of(line: model.Line) -> Division:
    sectors = Sectors(Graph(line))
    return Division(
        list(sectors.by_id.values()),
        list(sectors.supplies.values()),
        {platform.id: sectors.platform_doors(platform) for platform in line.platforms},
        DOORS_PER_CAR,
    )


_DIVISION = answers(Division, {200: "The tables", 404: "No such twin"})


@router.get("/twins/{twin_id}/sectors", openapi_extra=_DIVISION)
@decorate_view(cache_control(private=True, no_cache=True))
def list_sectors(request: ApiRequest, twin_id: str) -> HttpResponse:
    """The sectors, supply sections and doors of a twin's line. Honours `If-None-Match`."""
    twin = get_object_or_404(LiveTwin.objects.select_related("run"), pk=twin_id)
    return unless_cached(request, json_response(_division_of(twin.run.line_revision_id)))
