"""Sessions: opening one, its seats, its running score, its end and its debrief."""

from datetime import datetime
from typing import Annotated, Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from msgspec import Meta, Raw, Struct
from ninja import Query, Router
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from backend.accounts.auth import ApiRequest
from backend.accounts.models import User
from backend.core import bodies
from backend.core.openapi import answers, takes
from backend.core.paging import Page
from backend.core.problems import json_response
from backend.drills import catalogue
from backend.drills.api import STAFF_ONLY, instructor
from backend.live import runs
from backend.live.api import UNKNOWN
from backend.live.models import LiveTwin
from backend.sandboxes import tasks
from backend.training import parts, presence, reports, sessions
from backend.training.models import Ending, Phase, Session
from backend.training.results_api import ResultEntry, result_entry, visible_results
from backend.training.rewinding import Rewind
from backend.training.sessions import Seating
from twin.commands import Role
from twin.errors import Problem
from twin.scenario.model import Text
from twin.training.model import STAFF

router = Router(tags=["training"])
LONGEST_COMMENT = 4000
FOUND = {404: "No such session, or you have no part in it"}
OWN = {403: "You are not its instructor", **FOUND}


class SessionRequest(Struct, forbid_unknown_fields=True):
    """`drill` is a drill's key."""

    drill: str
    seats: list[Seating]


class Comment(Struct, forbid_unknown_fields=True):
    """For the whole team, or for one `trainee` alone. An empty one removes it."""

    text: Annotated[str, Meta(max_length=LONGEST_COMMENT)]
    trainee: str | None = None


class Account(Struct):
    name: str
    role: Role


class SeatEntry(Seating):
    present: bool


class SessionEntry(Struct, kw_only=True):
    """`twin` is its sandbox, while there is one, and `source` the monitored twin."""

    id: int
    drill: str
    title: Text
    phase: Phase
    instructor: str
    seats: list[SeatEntry]
    twin: str | None
    source: str
    created_at: datetime
    ended_at: datetime | None
    ending: Ending | None


class SessionDetails(SessionEntry, kw_only=True):
    """Until the end, only one who `instructs` gets the `report`.

    `recording` replays it. That is there once it is no longer `keeping`, unless it has been lost.
    """

    instructs: bool
    problems: list[Problem]
    rewinds: list[Rewind]
    report: reports.Report | None
    results: list[ResultEntry]
    comment: str
    keeping: bool
    recording: int | None


def _visible(request: ApiRequest) -> QuerySet[Session]:
    rows = Session.objects.select_related("instructor", "sandbox")
    rows = rows.prefetch_related("seat_set__trainee")
    if request.auth.role in STAFF:
        return rows
    user = request.auth.user
    own = Session.objects.filter(Q(seat__trainee=user) | Q(traineeresult__trainee=user))
    return rows.filter(pk__in=own.values("pk"))


def _find(request: ApiRequest, session_id: int) -> Session:
    return get_object_or_404(_visible(request), pk=session_id)


def _instructed(request: ApiRequest, session_id: int) -> Session:
    session = _find(request, session_id)
    if not parts.instructs(session, request.auth):
        raise HttpError(403, "Only its instructor, or an admin who is no trainee in it, may.")
    return session


def _fields(session: Session) -> dict[str, Any]:
    seats = sorted(session.seat_set.all(), key=lambda seat: seat.pk)
    return {
        "id": session.pk,
        "drill": session.key,
        "title": Text(session.title, session.title_zh),
        "phase": session.phase,
        "instructor": session.instructor.username,
        "seats": [
            SeatEntry(seat.trainee.username, seat.read_roles(), presence.is_present(seat))
            for seat in seats
        ],
        "twin": session.sandbox_id,
        "source": session.source,
        "created_at": session.created_at,
        "ended_at": session.ended_at,
        "ending": session.ending or None,
    }


def _running_report(session: Session) -> reports.Report | None:
    twin = LiveTwin.objects.select_related("run").filter(pk=session.twin_id).first()
    marks = session.read_marks()
    if twin is None or marks is None:
        return None
    return reports.report_on(session, twin.run, marks, runs.time_s(twin.run))


def _details(request: ApiRequest, session_id: int, status: int = 200) -> HttpResponse:
    session = _find(request, session_id)
    instructs, ended = parts.instructs(session, request.auth), session.ended_at is not None
    stored: dict[str, Any] = {
        "problems": Raw(session.sandbox.problems if session.sandbox else "[]"),
        "report": _running_report(session) if instructs and not ended else Raw(session.report),
    }
    results = visible_results(request).filter(session=session).order_by("-pk")
    details = SessionDetails(
        instructs=instructs,
        rewinds=session.rewinds,
        results=[result_entry(result) for result in results],
        comment=session.comment,
        keeping=session.keeping,
        recording=session.recording_id,
        **stored | _fields(session),
    )
    return json_response(details, status)


@router.get(
    "/training/accounts", openapi_extra=answers(list[Account], {200: "By name", **STAFF_ONLY})
)
def list_accounts(request: ApiRequest) -> HttpResponse:
    """The users who can be given a seat, whatever their own role."""
    instructor(request)
    users = User.objects.filter(is_active=True).order_by("username")
    return json_response([Account(user.username, Role(user.role)) for user in users])


_OPEN = takes(SessionRequest) | answers(
    SessionDetails,
    {
        202: "A worker will prepare it",
        **STAFF_ONLY,
        **UNKNOWN,
        422: "No such drill, or a bad seat",
        429: "Too many are under way",
    },
)


@router.post("/twins/{twin_id}/training/sessions", response={202: None}, openapi_extra=_OPEN)
def open_session(request: ApiRequest, twin_id: str) -> HttpResponse:
    """Open a drill in a sandbox on this twin's line.

    In the sandbox, `clock.resume` starts it, and `clock.jump` to an earlier time rewinds it.
    """
    user, source = instructor(request), get_object_or_404(LiveTwin, pk=twin_id)
    wish: SessionRequest = bodies.decode(request.body, SessionRequest)
    drill = catalogue.find(wish.drill)
    session = sessions.open_session(source, user, wish.drill, drill, wish.seats)
    answer = _details(request, session.pk, 202)
    tasks.ask_to_prepare(session.twin_id)
    return answer


@router.get("/training/sessions", openapi_extra=answers(list[SessionEntry], {200: "Newest first"}))
def list_sessions(request: ApiRequest, page: Query[Page]) -> HttpResponse:
    """Those in which you are a trainee. An instructor or an admin gets everybody's."""
    rows = page.of(_visible(request).defer("drill", "marks", "report"))
    return json_response([SessionEntry(**_fields(session)) for session in rows])


_READ = answers(SessionDetails, {200: "The session", **FOUND})


@router.get("/training/sessions/{session_id}", openapi_extra=_READ)
@decorate_view(gzip_page)
def read_session(request: ApiRequest, session_id: int) -> HttpResponse:
    """With its running score, or its debrief."""
    return _details(request, session_id)


_SEAT = takes(list[Seating]) | answers(
    SessionDetails, {200: "The session", **OWN, 409: "It has ended", 422: "A bad seat"}
)


@router.put("/training/sessions/{session_id}/seats", openapi_extra=_SEAT)
@transaction.atomic
def set_seats(request: ApiRequest, session_id: int) -> HttpResponse:
    """Say anew who the trainees are, and their roles. It holds from their next command on."""
    session = _instructed(request, session_id)
    if not Session.objects.select_for_update().filter(pk=session_id, ended_at=None).exists():
        raise HttpError(409, "The drill has ended.")
    sessions.seat(session, bodies.decode(request.body, list[Seating]))
    return _details(request, session_id)


_END = answers(SessionDetails, {202: "Its worker will end it", **OWN, 409: "It is not running"})


@router.post("/training/sessions/{session_id}/end", response={202: None}, openapi_extra=_END)
def end_session(request: ApiRequest, session_id: int) -> HttpResponse:
    """End it now, and score it as it stands."""
    if (phase := _instructed(request, session_id).phase) not in ("running", "ended"):
        raise HttpError(409, f"The drill is not running, but in the phase {phase}.")
    Session.objects.filter(pk=session_id).update(stop_asked=True)
    return _details(request, session_id, 202)


_COMMENT = takes(Comment) | answers(
    SessionDetails, {200: "The session", **OWN, 409: "It has not ended", 422: "No such trainee"}
)


@router.put("/training/sessions/{session_id}/comment", openapi_extra=_COMMENT)
def set_comment(request: ApiRequest, session_id: int) -> HttpResponse:
    session = _instructed(request, session_id)
    comment: Comment = bodies.decode(request.body, Comment)
    if session.ended_at is None:
        raise HttpError(409, "A drill is commented on once it has ended.")
    sessions.comment(session, comment.text.strip(), comment.trainee)
    return _details(request, session_id)


_DELETE = answers(None, {204: "Deleted", **OWN, 409: "It has results, and you are no admin"})


@router.delete("/training/sessions/{session_id}", response={204: None}, openapi_extra=_DELETE)
def call_off_session(request: ApiRequest, session_id: int) -> HttpResponse:
    """Call it off, with no results. Only an admin may delete one that has ended."""
    session = _instructed(request, session_id)
    if session.ended_at and request.auth.role != Role.ADMIN:
        raise HttpError(409, "The drill has ended. Only an admin may delete its results.")
    sessions.call_off(session)
    return HttpResponse(status=204)
