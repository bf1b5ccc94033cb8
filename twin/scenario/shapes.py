"""What a condition may name. The shapes come from the view's own types, and so cannot go stale."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from msgspec import inspect

from twin.scenario.model import Text
from twin.view import TrainView
from twin.view_linked import PlatformView, SectorView, ShedView

Sort = Literal["number", "text", "truth", "list", "table", "record", "any"]

_ENGLISH = {"truth": "true or false", "any": "a value"}
IN_CHINESE = {
    "number": "数值",
    "text": "文本",
    "truth": "真假值",
    "list": "列表",
    "table": "表",
    "record": "记录",
    "any": "任意值",
    "train": "列车",
    "platform": "站台",
    "sector": "区域",
    "shed": "库线",
}


def sort_words(sort: str) -> Text:
    """Of a sort or a thing."""
    return Text(_ENGLISH.get(sort, f"a {sort}"), IN_CHINESE[sort])


@dataclass(frozen=True)
class Shape:
    """A text with a `thing` is the id of a train, a platform and so on, and has its fields."""

    sort: Sort
    values: frozenset[str] | None = None
    item: "Shape | None" = None
    thing: str | None = None
    record: tuple[tuple[str, "Shape"], ...] = ()

    def fields(self) -> dict[str, "Shape"]:
        return thing_fields(self.thing) if self.thing else dict(self.record)

    @property
    def words(self) -> Text:
        return sort_words(self.thing or self.sort)


NUMBER, TEXT, TRUTH, ANY = Shape("number"), Shape("text"), Shape("truth"), Shape("any")


def thing(name: str) -> Shape:
    return Shape("text", thing=name)


def one_of(values: Iterable[str]) -> Shape:
    return Shape("text", frozenset(map(str, values)))


def record(fields: dict[str, Shape]) -> Shape:
    """Each speed can also be read in km/h, and a field that names a thing leads on to it."""
    speeds = {name.removesuffix("mps") + "kmh": NUMBER for name in fields if name.endswith("_mps")}
    things = {name: thing(name) for name in THINGS if fields.get(name) == TEXT}
    return Shape("record", record=tuple((fields | speeds | things).items()))


@cache
def shape_of(annotation: Any) -> Shape:
    return _shape(inspect.type_info(annotation))


def _shape(info: inspect.Type) -> Shape:
    match info:
        case inspect.UnionType():
            options = [_shape(t) for t in info.types if not isinstance(t, inspect.NoneType)]
            if all(option.values for option in options):
                return one_of(value for option in options for value in option.values or ())
            return options[0] if len(set(options)) == 1 else ANY
        case inspect.LiteralType() if all(isinstance(value, str) for value in info.values):
            return one_of(map(str, info.values))
        case inspect.EnumType():
            return one_of(member.value for member in info.cls)
        case inspect.ListType() | inspect.VarTupleType():
            return Shape("list", item=_shape(info.item_type))
        case inspect.DictType():
            return Shape("table", item=_shape(info.value_type))
        case inspect.StructType():
            return record({field.name: _shape(field.type) for field in info.fields})
        case inspect.IntType() | inspect.FloatType() | inspect.LiteralType():
            return NUMBER
    return {inspect.StrType: TEXT, inspect.BoolType: TRUTH}.get(type(info), ANY)


_NAMES = Shape("list", item=TEXT)
# A thing's view, and what the line adds to that.
THINGS: dict[str, tuple[type, dict[str, Shape]]] = {
    "train": (TrainView, {"sector": thing("sector"), "cars": NUMBER}),
    "platform": (PlatformView, {"station": TEXT, "section": TEXT, "segment": TEXT}),
    "sector": (SectorView, {"sections": _NAMES}),
    "shed": (ShedView, {"sections": _NAMES}),
}


@cache
def thing_fields(name: str) -> dict[str, Shape]:
    view, added = THINGS[name]
    return shape_of(view).fields() | added
