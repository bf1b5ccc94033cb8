"""Results, by trainee: as a list, and as a file."""

from datetime import datetime
from typing import Any, Literal

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from msgspec import Struct
from ninja import Field, Query, Router, Schema

from backend.accounts.auth import ApiRequest
from backend.accounts.models import ROLES_IN_CHINESE
from backend.core.downloads import download
from backend.core.openapi import answers, answers_file
from backend.core.paging import Page
from backend.core.problems import json_response
from backend.training.models import TraineeResult
from twin.commands import Role
from twin.formats.drill_results import ResultRow, export_results
from twin.scenario.model import Text
from twin.training.model import STAFF
from twin.training.outcome import Failure

router = Router(tags=["training"])


class ResultEntry(Struct, kw_only=True):
    """One trainee's share of a drill. `rewinds` says how often its clock was put back."""

    id: int
    session: int
    drill: str
    title: Text
    ended_at: datetime | None
    instructor: str
    trainee: str
    roles: list[Role]
    attended: bool
    passed: bool
    percent: int
    earned: float
    penalty: float
    available: float
    failures: list[Failure]
    rewinds: int
    comment: str


class ResultSearch(Schema):
    trainee: str = ""
    drill: str = Field("", description="A drill's key")

    def matching(self, results: QuerySet[TraineeResult]) -> QuerySet[TraineeResult]:
        wanted = {"trainee__username": self.trainee, "session__key": self.drill}
        return results.filter(**{column: value for column, value in wanted.items() if value})


class ResultPage(Page, ResultSearch):
    pass


class ResultFile(ResultSearch):
    form: Literal["csv", "xlsx"] = "xlsx"
    language: Literal["en", "zh", "zh-hans"] = "en"


def visible_results(request: ApiRequest) -> QuerySet[TraineeResult]:
    rows = TraineeResult.objects.select_related("trainee", "session__instructor")
    rows = rows.defer(*(f"session__{name}" for name in ("drill", "marks", "report")))
    return rows if request.auth.role in STAFF else rows.filter(trainee=request.auth.user)


def result_entry(result: TraineeResult) -> ResultEntry:
    session = result.session
    own = "attended", "passed", "percent", "earned", "penalty", "available", "failures", "comment"
    return ResultEntry(
        id=result.pk,
        session=session.pk,
        drill=session.key,
        title=Text(session.title, session.title_zh),
        ended_at=session.ended_at,
        instructor=session.instructor.username,
        trainee=result.trainee.username,
        roles=result.read_roles(),
        rewinds=len(session.rewinds),
        **{name: getattr(result, name) for name in own},
    )


def _row(result: TraineeResult, chinese: bool) -> ResultRow:
    entry = result_entry(result)
    roles = [ROLES_IN_CHINESE[role] if chinese else role.replace("_", " ") for role in entry.roles]
    worded: dict[str, Any] = {
        "ended_at": timezone.make_naive(entry.ended_at or result.session.created_at),
        "title": entry.title.zh if chinese else entry.title.en,
        "roles": ("、" if chinese else ", ").join(roles),
        "team_comment": result.session.comment,
    }
    plain = {name: getattr(entry, name) for name in ResultRow._fields if name not in worded}
    return ResultRow(**plain | worded)


@router.get("/training/results", openapi_extra=answers(list[ResultEntry], {200: "Newest first"}))
def list_results(request: ApiRequest, search: Query[ResultPage]) -> HttpResponse:
    """Your own. An instructor or an admin gets everybody's."""
    rows = search.of(search.matching(visible_results(request)))
    return json_response([result_entry(result) for result in rows])


_FILE = answers_file("*/*", {200: "A CSV file or a workbook"})


@router.get("/training/results/file", openapi_extra=_FILE)
def download_results(request: ApiRequest, wish: Query[ResultFile]) -> HttpResponse:
    """All the results that you may see, by trainee and then by time."""
    results = wish.matching(visible_results(request)).order_by("trainee__username", "pk")
    chinese = wish.language != "en"
    file = export_results([_row(result, chinese) for result in results], wish.form, chinese)
    return download(file.data, f"drill-results{file.suffix}", file.media_type)
