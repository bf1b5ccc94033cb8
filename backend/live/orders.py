"""All that a live twin can be told: the engine's commands, and those of its clock."""

from typing import Annotated, get_args

import msgspec
from msgspec import Meta

from twin import commands
from twin.commands import BaseCommand, Role
from twin.errors import InputError
from twin.timetable import DAY_S

MAX_SPEED = 60
MAX_BODY_BYTES = 10_000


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
Order = commands.Command | ClockCommand

_CLOCK_ROLES = frozenset({Role.DISPATCHER, Role.INSTRUCTOR, Role.ADMIN})
ROLES: dict[type[BaseCommand], frozenset[Role]] = {
    **commands.ROLES,
    **dict.fromkeys(get_args(ClockCommand), _CLOCK_ROLES),
}


def kind_of(command: type[BaseCommand]) -> str:
    return str(command.__struct_config__.tag)


def kinds_for(role: Role) -> list[str]:
    return [kind_of(command) for command, roles in ROLES.items() if role in roles]


def parse_order(body: bytes) -> Order:
    if len(body) > MAX_BODY_BYTES:
        raise InputError.at("body", f"a command may have at most {MAX_BODY_BYTES} bytes")
    try:
        order: Order = msgspec.json.decode(body, type=Order)
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
        known = f"; the kinds are {', '.join(map(kind_of, ROLES))}" if "kind`" in str(error) else ""
        raise InputError.at("body", f"{error}{known}") from None
    if rb"\u0000" in msgspec.json.encode(order).replace(rb"\\", b""):
        raise InputError.at("body", "text may not hold a NUL character")
    return order


def stored_order(body: object) -> Order:
    order: Order = msgspec.convert(body, Order)
    return order
