"""What a drill's author can choose from."""

from functools import cache

import msgspec
from msgspec import Struct

from twin.commands import ROLES, Role
from twin.scenario.finders import COMMANDS
from twin.scenario.model import Text
from twin.scenario.roles import PLACES, TRAINS
from twin.scenario.shapes import THINGS, Shape, Sort, shape_of
from twin.scenario.venue import SITES
from twin.training.model import TRAINEE_ROLES
from twin.training.patterns import CAUSES

# The fields that take a role of another name.
_THING_IN = {"leader": "train", "casualty": "train"}
_ROLES_IN = {"place": ("siding", "turnback", "berth", "free_berth"), "signal": ("starter",)}


class Argument(Struct):
    """`offers` are its values, or the site's roles that fit it."""

    name: str
    sort: Sort
    needed: bool
    offers: list[str]


class CommandForm(Struct):
    """One that is a `cause` makes or ends a fault or an incident."""

    kind: str
    cause: bool
    roles: list[Role]
    arguments: list[Argument]


class Vocabulary(Struct):
    roles: tuple[Role, ...]
    sites: dict[str, Text]
    commands: list[CommandForm]


@cache
def vocabulary() -> Vocabulary:
    commands = [
        CommandForm(
            kind,
            kind in CAUSES,
            [role for role in TRAINEE_ROLES if role in ROLES[command]],
            [_argument(field) for field in msgspec.structs.fields(command)],
        )
        for kind, command in COMMANDS.items()
    ]
    return Vocabulary(TRAINEE_ROLES, {name: site.what for name, site in SITES.items()}, commands)


def _argument(field: msgspec.structs.FieldInfo) -> Argument:
    shape = shape_of(field.type)
    return Argument(field.name, shape.sort, field.required, _offers(field.name, shape))


def _offers(name: str, shape: Shape) -> list[str]:
    if shape.values:
        return sorted(shape.values)
    if shape.sort == "truth":
        return ["true", "false"]
    if name == "station":  # the role of that name is a sector
        return ["$platform.station"]
    roles, thing = TRAINS | PLACES, _THING_IN.get(name, name)
    if thing in THINGS:
        return [f"${role}" for role, each in roles.items() if each.shape.thing == thing]
    return [f"${role}" for role in _ROLES_IN.get(name, (name,)) if role in roles]
