"""Conditions are a small part of Python's expressions. They are checked first, and never executed:
each becomes a tree of closures over a `Look`.
"""

import ast
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from twin.events import Kind
from twin.scenario.finders import EVENTS, FINDERS, event_fields
from twin.scenario.look import Look, field_of
from twin.scenario.mistakes import Mistake, hint
from twin.scenario.model import Text
from twin.scenario.shapes import ANY, NUMBER, TEXT, THINGS, TRUTH, Shape, shape_of, thing
from twin.scenario.wording import found_text, value_text
from twin.view import TwinView

Reader = Callable[[Look], Any]

LONGEST, LARGEST = 600, 1e15
CONSTANTS = {"true": True, "false": False, "none": None}
INDEXES = {f"{name}s": name for name in THINGS} | {"trips": "train"}
FUNCTIONS: dict[str, Callable[[Any], Any]] = {"abs": abs, "len": len}
RESERVED = frozenset(("view", "t", *CONSTANTS, *INDEXES, *FUNCTIONS))
_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
_ORDERS = {ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge}
_NO_ROLES = Text("; a case with a `site` has roles", "；指定 `site` 后才有角色名")


class Term(NamedTuple):
    """`label` is how the record names a value that is read from the twin."""

    shape: Shape
    read: Reader
    label: Callable[[Look], str] | None = None
    asked: tuple[str, ...] | None = None  # of a search


def _unfit(source: str, shape: Shape, en: str, zh: str) -> Mistake:
    return Mistake(f"{source} is {shape.words.en}, {en}", f"{source} 是{shape.words.zh}，{zh}")


def _no_field(source: str, name: str, fields: Mapping[str, Shape]) -> Mistake:
    return Mistake(f"{source} has no field {name}", f"{source} 没有字段 {name}", hint(name, fields))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) <= LARGEST


def _of_kind(events: Callable[[Look], Sequence[Any]], kind: Kind) -> Callable[[Look], list[Any]]:
    """Much quicker than comparing by `field_of`, and a long case has many events."""
    return lambda look: [event for event in events(look) if event.kind is kind]


class Compiler:
    """`names` are the roles and what `let` has named. It notes those that are used, and the ids."""

    def __init__(self, names: Mapping[str, Shape]) -> None:
        self.names = dict(names)
        self.used: set[str] = set()
        self.ids: list[tuple[str, str]] = []

    def compile(self, text: str) -> Term:
        if len(text) > LONGEST:
            raise Mistake(
                f"is longer than {LONGEST} characters; split it", f"超过 {LONGEST} 个字符；请拆分"
            )
        try:
            return self._noted(ast.parse(" ".join(text.split("\n")).strip(), mode="eval").body)
        except SyntaxError as error:
            advice = Text("; compare with ==", "；比较请用 ==") if " = " in text else Text()
            raise Mistake(
                f"cannot read {text!r}: {error.msg}", f"{text!r} 有语法错误", advice
            ) from None
        except (RecursionError, MemoryError):
            raise Mistake("is nested too deeply", "嵌套过深") from None

    def _noted(self, node: ast.expr) -> Term:
        shape, read, label, asked = self._term(node)
        if label is None:
            return Term(shape, read)

        def noting(look: Look) -> Any:
            value = read(look)
            look.notes[label(look)] = value if asked is None else found_text(value, asked)
            return value

        return Term(shape, noting)

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(value=None | bool() | int() | float() | str() as value):
                return self._constant(value)
            case ast.Name(id=name):
                return self._name(name)
            case ast.Attribute(value=owner, attr=name):
                return self._field(self._term(owner), name, ast.unparse(owner))
            case ast.Subscript(value=ast.Name(id=index), slice=key) if index in INDEXES:
                return self._indexed(index, key)
            case ast.Subscript(value=owner, slice=key):
                return self._item(self._term(owner), self._term(key), ast.unparse(owner))
            case ast.List(elts=nodes) | ast.Tuple(elts=nodes):
                items = [self._noted(item).read for item in nodes]
                return Term(Shape("list", item=ANY), lambda look: [item(look) for item in items])
            case ast.BoolOp(op=op, values=nodes):
                parts = [self._noted(part).read for part in nodes]
                join = all if isinstance(op, ast.And) else any
                return Term(TRUTH, lambda look: join(part(look) for part in parts))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                read = self._noted(operand).read
                return Term(TRUTH, lambda look: not read(look))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return self._numeric(NUMBER, operator.neg, operand)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
                return self._numeric(NUMBER, _ARITHMETIC[type(op)], left, right)
            case ast.Compare(left=left, ops=ops, comparators=others):
                pairs = zip([left, *others], ops, others, strict=False)
                tests = [self._comparison(*pair) for pair in pairs]
                return Term(TRUTH, lambda look: all(test(look) for test in tests))
            case ast.Call(func=ast.Name(id="abs"), args=[argument], keywords=[]):
                return self._numeric(NUMBER, abs, argument)
            case ast.Call(func=ast.Name(id="len"), args=[argument], keywords=[]):
                counted = self._noted(argument)
                if counted.shape.sort not in ("list", "table"):
                    source = ast.unparse(argument)
                    raise Mistake(
                        f"{source} is no list, so it has no len", f"{source} 不是列表，没有长度"
                    )
                return Term(NUMBER, lambda look: len(counted.read(look) or ()))
            case ast.Call(func=ast.Name(id=name)) if name not in FUNCTIONS:
                return self._search(name, node)
        source = ast.unparse(node)
        raise Mistake(f"{source} cannot be used in a condition", f"条件中不能使用 {source}")

    def _constant(self, value: Any) -> Term:
        if isinstance(value, int | float) and not _is_number(value):
            raise Mistake(f"a number may be {LARGEST:g} at most", f"数值最大为 {LARGEST:g}")
        shapes = {bool: TRUTH, int: NUMBER, float: NUMBER, str: TEXT}
        return Term(shapes.get(type(value), ANY), lambda _: value)

    def _name(self, name: str) -> Term:
        if name in CONSTANTS:
            return self._constant(CONSTANTS[name])
        if name == "view":
            return Term(shape_of(TwinView), lambda look: look.view, lambda _: "view")
        if name == "t":
            return Term(NUMBER, lambda look: look.twin.t)
        if name not in self.names:
            known = (*self.names, "view", "t", *CONSTANTS)
            advice = hint(name, known) if self.names else _NO_ROLES
            raise Mistake(
                f"nothing is named {name}{advice.en} (a text needs 'quotes')",
                f"没有名称 {name}{advice.zh}（文本须加 '引号'）",
            )
        self.used.add(name)
        return Term(self.names[name], lambda look: look.names.get(name))

    def _indexed(self, index: str, key: ast.expr) -> Term:
        name = self._term(key)
        if isinstance(key, ast.Constant):
            self.ids.append((index.removesuffix("s"), str(key.value)))
        elif index != "trips":
            example = f"{index}['A']"
            raise Mistake(f"write an id in quotes, as in {example}", f"编号须加引号，如 {example}")
        if index == "trips":
            return Term(thing("train"), lambda look: look.working(name.read(look)))
        return Term(thing(INDEXES[index]), name.read)

    def _field(self, owner: Term, name: str, source: str) -> Term:
        """A field of what a search found is that of the newest."""
        newest = owner.asked is not None
        shape = owner.shape.item if newest and owner.shape.item else owner.shape
        fields, kind = shape.fields(), shape.thing
        if name not in fields:
            raise _no_field(source, name, fields)

        def read(look: Look) -> Any:
            value = owner.read(look)
            if kind:
                return look.field(kind, value, name)
            return field_of((value[-1] if value else None) if newest else value, name)

        def label(look: Look) -> str:
            before = owner.label(look) if owner.label else owner.read(look) if kind else source
            return f"{before}.{name}".removeprefix("view.")

        return Term(fields[name], read, label)

    def _item(self, owner: Term, key: Term, source: str) -> Term:
        if owner.shape.item is None:
            raise _unfit(source, owner.shape, "and has no items", "没有元素")

        def read(look: Look) -> Any:
            try:
                return owner.read(look)[key.read(look)]
            except (LookupError, TypeError):
                return None

        def label(look: Look) -> str:
            return f"{owner.label(look) if owner.label else source}[{key.read(look)}]"

        return Term(owner.shape.item, read, label)

    def _numeric(self, shape: Shape, apply: Callable[..., Any], *nodes: ast.expr) -> Term:
        """What is missing gives nothing, and so is neither greater nor less than anything."""
        terms = [self._noted(node) for node in nodes]
        for node, term in zip(nodes, terms, strict=True):
            if term.shape.sort not in ("number", "any"):
                raise _unfit(ast.unparse(node), term.shape, "not a number", "不是数值")

        def read(look: Look) -> Any:
            values = [term.read(look) for term in terms]
            result = apply(*values) if all(map(_is_number, values)) else None
            return result if _is_number(result) else None

        return Term(shape, read)

    def _comparison(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> Reader:
        if type(op) in _ORDERS:
            return self._numeric(TRUTH, _ORDERS[type(op)], left, right).read
        if isinstance(op, ast.Is | ast.IsNot):
            raise Mistake("compare with == or !=", "比较请用 == 或 !=")
        one, other = self._noted(left), self._noted(right)
        wanted = isinstance(op, ast.Eq | ast.In)
        if isinstance(op, ast.Eq | ast.NotEq):
            self._match(one.shape, ast.unparse(left), right, other.shape)
            self._match(other.shape, ast.unparse(right), left, one.shape)
            return lambda look: (one.read(look) == other.read(look)) is wanted
        if other.shape.item is None:
            raise _unfit(ast.unparse(right), other.shape, "not a list", "不是列表")
        if isinstance(right, ast.List | ast.Tuple):
            for option in right.elts:
                self._match(one.shape, ast.unparse(left), option, self._term(option).shape)
        else:
            item = other.shape.item if other.shape.sort == "list" else ANY
            self._match(item, f"an item of {ast.unparse(right)}", left, one.shape)
        return lambda look: (one.read(look) in list(other.read(look) or ())) is wanted

    def _match(self, shape: Shape, source: str, node: ast.expr, its: Shape) -> None:
        """Refuses a comparison that could never hold."""
        if "any" not in (shape.sort, its.sort) and shape.sort != its.sort:
            other, words = ast.unparse(node), its.words
            raise _unfit(source, shape, f"but {other} is {words.en}", f"而 {other} 是{words.zh}")
        if shape.item and isinstance(node, ast.List):
            for item in node.elts:
                self._match(shape.item, f"an item of {source}", item, self._term(item).shape)
        if isinstance(node, ast.Constant) and isinstance(value := node.value, str):
            if shape.values and value not in shape.values:
                advice = hint(value, shape.values)
                raise Mistake(f"{source} is never {value!r}", f"{source} 不会是 {value!r}", advice)
            if shape.thing:
                self.ids.append((shape.thing, value))

    def _search(self, name: str, call: ast.Call) -> Term:
        if name not in FINDERS:
            advice = hint(name, [*FINDERS, *FUNCTIONS])
            raise Mistake(f"there is no function {name}", f"没有函数 {name}", advice)
        items, keys, fields = FINDERS[name]
        if len(call.args) > len(keys):
            raise Mistake(
                f"{name} takes {len(keys)} arguments in order; name the others",
                f"{name} 只有 {len(keys)} 个按顺序的参数；其余须写出名称",
            )
        asked = dict(zip(keys, call.args, strict=False)) | {
            str(keyword.arg): keyword.value for keyword in call.keywords
        }
        if fields is None:
            kind = getattr(asked.get("kind"), "value", None)
            if not isinstance(kind, str) or kind not in EVENTS:
                raise Mistake(
                    f"there is no event {kind!r}", f"没有事件 {kind!r}", hint(kind, EVENTS)
                )
            fields, items = event_fields(kind), _of_kind(items, Kind(kind))
        wanted = {key: self._term(node) for key, node in asked.items()}
        for key, node in asked.items():
            if key not in fields:
                raise _no_field(ast.unparse(call), key, fields)
            self._match(fields[key], key, node, wanted[key].shape)

        def read(look: Look) -> list[Any]:
            found = list(items(look))
            for key, term in wanted.items():
                value = term.read(look)
                found = [item for item in found if field_of(item, key) == value]
            return found

        def label(look: Look) -> str:
            texts = (
                ("" if key in keys else f"{key}=") + value_text(term.read(look))
                for key, term in wanted.items()
            )
            return f"{name}({', '.join(texts)})"

        item = Shape("record", record=tuple(fields.items()))
        return Term(Shape("list", item=item), read, label, tuple(wanted))
