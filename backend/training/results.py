"""Ends a session: its report is stored, and each trainee's result."""

from collections.abc import Iterator

import msgspec
from django.utils import timezone

from backend.accounts.models import User
from backend.live.models import Run
from backend.training.models import Ending, Session, TraineeResult
from backend.training.reports import Report, report_on
from twin.training.model import STAFF
from twin.training.outcome import Marks


def conclude(session_id: int, run: Run, marks: Marks, now_t: float, ending: Ending) -> None:
    """Call it in a transaction under the twin's lease."""
    session = Session.objects.select_for_update().get(pk=session_id)
    report = report_on(session, run, marks, now_t, stopped=True)
    session.report = msgspec.json.encode(report).decode()
    session.ended_at, session.ending, session.keeping = timezone.now(), ending, True
    session.save()
    TraineeResult.objects.bulk_create(_results(session, report))


def _results(session: Session, report: Report) -> Iterator[TraineeResult]:
    """One who has given up a role, or their seat, still answers for the commands that they gave."""
    seats = {seat.trainee_id: seat for seat in session.seat_set.all()}
    for user in User.objects.filter(username__in=report.trainees).order_by("-username"):
        seat = seats.get(user.pk)
        own = (action for action in report.actions if action.user == user.username)
        acted_as = [action.role for action in own if action.role not in STAFF]
        yield TraineeResult(
            session=session,
            trainee=user,
            roles=list(dict.fromkeys([*(seat.roles if seat else ()), *acted_as])),
            attended=bool(acted_as or (seat and seat.seen_at)),
            **msgspec.structs.asdict(report.trainees[user.username]),
        )
