"""Who is what in a drill. In its sandbox, a user's own role counts for nothing."""

from collections.abc import Mapping
from typing import Any

from backend.accounts.credentials import Caller
from backend.live.models import Sandbox
from backend.live.orders import CLOCK_KINDS, kinds_for
from backend.training.models import Seat, Session
from twin.commands import Role
from twin.training.model import STAFF, Drill
from twin.training.patterns import CAUSES, matches, options


class Part:
    """A trainee's, an instructor's or an onlooker's. An instructor may also take a seat."""

    def __init__(self, session: Session, caller: Caller) -> None:
        self._session, self._drill = session, session.read_drill()
        seated, barred = _seated_as(session, caller), _barred_in(self._drill)
        desk = Role.INSTRUCTOR if instructs(session, caller) else Role.VIEWER
        self._kinds = {role: set(kinds_for(role)) - barred for role in seated}
        self._kinds[desk] = set(kinds_for(desk))
        self.role = next(iter(self._kinds))
        self.kinds = sorted(set().union(*self._kinds.values()))

    def role_for(self, command: Mapping[str, Any]) -> Role:
        """Of the roles that may give it, the one from which the drill expects it, or the first."""
        able = [role for role, kinds in self._kinds.items() if command["kind"] in kinds]
        values = marks.values if (marks := self._session.read_marks()) else {}
        meant = (rule for rule in self._drill.required if matches(rule.do, command, values))
        expected = [role for rule in meant for role in rule.roles if role in able]
        return (*expected, *able, self.role)[0]


def instructs(session: Session, caller: Caller) -> bool:
    """Its own instructor does, and so does an admin who is not one of its trainees."""
    if caller.user.pk == session.instructor_id:
        return caller.role in STAFF
    return caller.role == Role.ADMIN and not _seated_as(session, caller)


def part_in(twin_id: str, caller: Caller) -> Part | None:
    """None unless the twin is a drill's."""
    if not twin_id.startswith(Sandbox.PREFIX):
        return None
    session = Session.objects.defer("report").filter(sandbox=twin_id).first()
    return Part(session, caller) if session else None


def _seated_as(session: Session, caller: Caller) -> list[Role]:
    seat = Seat.objects.filter(session=session, trainee=caller.user).first()
    return seat.read_roles() if seat else []


def _barred_in(drill: Drill) -> frozenset[str]:
    """The clock and the faults are the instructor's, but for repairs that the drill asks for."""
    wanted = (*(pattern for rule in drill.required for pattern in rule.do), *drill.allowed)
    asked = {kind for pattern in wanted for kind in options(pattern["kind"])}
    return CLOCK_KINDS | (CAUSES - asked)
