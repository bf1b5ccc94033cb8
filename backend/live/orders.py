"""All that a live twin can be told: the engine's commands, and those of its clock."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import msgspec
from msgspec import Meta

from backend.core import bodies
from twin import commands
from twin.commands import BaseCommand, Role
from twin.demand import Demand
from twin.errors import InputError
from twin.timetable import DAY_S

MAX_SPEED = 60
MAX_BODY_BYTES = 10_000


Days = Literal["today", "following", "all"]


class PublishRevision(BaseCommand, frozen=True, tag="plan.publish"):
    """Run a revision: for today's trips not yet started, on the following days, or both."""

    revision: bodies.Id
    days: Days = "all"


class ChooseDemand(BaseCommand, frozen=True, tag="demand.set"):
    """Let passengers come by a stored demand, named by its id, or by a small one; or count none."""

    demand: bodies.Id | Demand | None = None


class Pause(BaseCommand, frozen=True, tag="clock.pause"):
    """Stop the twin's clock. Frames keep coming."""


class Resume(BaseCommand, frozen=True, tag="clock.resume"):
    """Start the clock again."""


class SetSpeed(BaseCommand, frozen=True, tag="clock.speed"):
    """Run this many times as fast as the wall clock."""

    speed: Annotated[int, Meta(ge=1, le=MAX_SPEED)]


class Jump(BaseCommand, frozen=True, tag="clock.jump"):
    """Go to second `t` of the service day. Backwards, the day reruns without its commands."""

    t: Annotated[float, Meta(ge=0, le=2 * DAY_S)]


ClockCommand = Pause | Resume | SetSpeed | Jump
# The engine's `plan.publish` carries every trip. A stored one only names an immutable revision.
_NAMED = commands.PublishTimetable, commands.SetDemand  # and so may a stored `demand.set`
_AS_THEY_ARE = [each for each in get_args(commands.Command) if each not in _NAMED]
if TYPE_CHECKING:
    EngineOrder = commands.Command | PublishRevision | ChooseDemand
else:
    EngineOrder = reduce(or_, _AS_THEY_ARE) | PublishRevision | ChooseDemand
Order = EngineOrder | ClockCommand

_CLOCK_ROLES = frozenset({Role.DISPATCHER, Role.INSTRUCTOR, Role.ADMIN})
ROLES: dict[type[BaseCommand], frozenset[Role]] = {
    **{command: commands.ROLES[command] for command in _AS_THEY_ARE},
    PublishRevision: commands.ROLES[commands.PublishTimetable],
    ChooseDemand: commands.ROLES[commands.SetDemand],
    **dict.fromkeys(get_args(ClockCommand), _CLOCK_ROLES),
}
SAFETY_RELATED = commands.SAFETY_RELATED


def kind_of(command: type[BaseCommand]) -> str:
    return str(command.__struct_config__.tag)


CLOCK_KINDS = frozenset(map(kind_of, get_args(ClockCommand)))


def kinds_for(role: Role) -> list[str]:
    return [kind_of(command) for command, roles in ROLES.items() if role in roles]


def parse_order(body: bytes) -> Order:
    if len(body) > MAX_BODY_BYTES:
        raise InputError.at("body", f"a command may have at most {MAX_BODY_BYTES} bytes")
    try:
        order: Order = bodies.decode(body, Order)
    except InputError as error:
        if "kind`" not in (cause := error.problems[0].cause):
            raise
        kinds = ", ".join(map(kind_of, ROLES))
        raise InputError.at("body", f"{cause}; the kinds are {kinds}") from None
    return order


def stored_order(body: object) -> Order:
    order: Order = msgspec.convert(body, Order)
    return order
