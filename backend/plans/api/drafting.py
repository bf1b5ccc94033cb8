"""What the routes of jobs that make a draft share: proposals, and energy optimisations."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Raw, Struct

from backend.accounts.auth import ApiRequest, planner
from backend.core.jobs import J, Jobs, State
from backend.core.problems import json_response
from backend.plans.api.common import find_line
from twin.errors import Problem


class DraftingJob(Struct):
    id: int
    base: str
    demand: str
    state: State
    progress: float
    created_at: datetime
    created_by: str
    draft: int | None
    problems: list[Problem]


@dataclass(frozen=True)
class Drafting(Generic[J]):
    """Answers for one kind of job. `own` gives the fields that its `view` adds."""

    jobs: Jobs[J]
    view: type[DraftingJob]
    own: Callable[[J], dict[str, Any]]

    def one(self, job_id: int, status: int = 200) -> HttpResponse:
        return json_response(self._shown(get_object_or_404(self._rows(), pk=job_id)), status)

    def of_line(self, line_id: str) -> HttpResponse:
        rows = self._rows().filter(line=find_line(line_id))
        return json_response([self._shown(row) for row in rows])

    def cancel(self, request: ApiRequest, job_id: int) -> HttpResponse:
        planner(request)
        self.jobs.cancel(job_id)
        return self.one(job_id)

    def _rows(self) -> QuerySet[Any]:
        self.jobs.give_up_lost()
        return self.jobs.rows.select_related("created_by", "draft").defer("inputs")

    def _shown(self, row: Any) -> DraftingJob:
        stored: dict[str, Any] = {"problems": Raw(row.problems), **self.own(row)}
        return self.view(
            id=row.pk,
            base=row.base,
            demand=row.demand,
            state=State(row.state),
            progress=row.progress,
            created_at=row.created_at,
            created_by=row.created_by.username,
            draft=row.draft_id if row.draft and not row.draft.discarded else None,
            **stored,
        )
