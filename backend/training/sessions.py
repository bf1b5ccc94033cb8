"""Opens a session in a sandbox, seats its trainees, comments on it, and calls it off."""

from collections.abc import Sequence

import msgspec
from django.db import transaction
from msgspec import Struct

from backend.accounts.models import User
from backend.core.jobs import Full
from backend.live.models import LiveTwin, Sandbox
from backend.sandboxes import lifecycle
from backend.sandboxes.purposes import PlayDrill
from backend.training.models import Seat, Session
from twin.commands import Role
from twin.errors import InputError, Problem
from twin.training.model import TRAINEE_ROLES, Drill

MOST_SEATS = 12
PER_INSTRUCTOR = 2
MOST_UNDER_WAY = Sandbox.MOST - 2  # so that some are always left for other uses


class Seating(Struct, forbid_unknown_fields=True):
    """A trainee may hold several roles, so that a small class can fill a team."""

    user: str
    roles: list[Role]


@transaction.atomic
def open_session(
    source: LiveTwin, instructor: User, key: str, drill: Drill, seats: Sequence[Seating]
) -> Session:
    """Its sandbox has yet to be prepared. Raises InputError or Full."""
    lifecycle.make_room(instructor)
    under_way = Sandbox.objects.filter(lifecycle.HELD, session__ended_at=None)
    if under_way.filter(owner=instructor).count() >= PER_INSTRUCTOR:
        raise Full(f"You have {PER_INSTRUCTOR} drills under way. End one first.")
    if under_way.count() >= MOST_UNDER_WAY:
        raise Full(f"{MOST_UNDER_WAY} drills are under way. Try again when one has ended.")
    sandbox = lifecycle.create(source, instructor, PlayDrill(), paused=True)
    session = Session.objects.create(
        key=key,
        title=drill.title.en,
        title_zh=drill.title.zh,
        drill=msgspec.json.encode(drill).decode(),
        instructor=instructor,
        twin_id=sandbox.pk,
        source=sandbox.source,
        sandbox=sandbox,
    )
    seat(session, seats)
    return session


@transaction.atomic
def seat(session: Session, seats: Sequence[Seating]) -> None:
    """These take the place of the seats that there were. Raises InputError."""
    users = User.objects.filter(is_active=True).in_bulk(
        [each.user for each in seats], field_name="username"
    )
    if problems := _problems(seats, users):
        raise InputError(problems)
    session.seat_set.exclude(trainee__in=users.values()).delete()
    for each in seats:
        roles = {"roles": list(dict.fromkeys(each.roles))}
        Seat.objects.update_or_create(session=session, trainee=users[each.user], defaults=roles)


def comment(session: Session, text: str, trainee: str | None) -> None:
    if trainee is None:
        Session.objects.filter(pk=session.pk).update(comment=text)
    elif not session.traineeresult_set.filter(trainee__username=trainee).update(comment=text):
        raise InputError.at("trainee", f"{trainee!r} has no result in this drill")


@transaction.atomic
def call_off(session: Session) -> None:
    """With its sandbox, and any results. A recording that was kept stays among the incidents."""
    lifecycle.remove(Sandbox.objects.filter(pk=session.twin_id))
    session.delete()


def _problems(seats: Sequence[Seating], users: dict[str, User]) -> list[Problem]:
    if not 0 < len(seats) <= MOST_SEATS:
        return [Problem("seats", f"a drill has 1 to {MOST_SEATS} trainees")]
    problems, names = [], [each.user for each in seats]
    for index, each in enumerate(seats):
        place = f"seat {index + 1}"
        if each.user not in users:
            problems.append(Problem(place, f"there is no active user {each.user!r}"))
        elif each.user in names[:index]:
            problems.append(Problem(place, f"{each.user} already has a seat"))
        if not each.roles or set(each.roles) - set(TRAINEE_ROLES):
            problems.append(Problem(place, f"needs one or more of {', '.join(TRAINEE_ROLES)}"))
    return problems
