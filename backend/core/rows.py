"""Maps the engine's structs onto rows and back, by field name.

A struct's `id` is the column `key`. A field that names a reverse relation is a list of rows, kept
in order by their `position`. Any other field is the column of the same name.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, ClassVar, TypeVar

import msgspec
from django.core.exceptions import ValidationError
from django.db import models
from msgspec import Struct

from backend.core.columns import NestedField, whole
from twin.errors import InputError

S = TypeVar("S", bound=Struct)


class StructRow(models.Model):
    struct: ClassVar[type[Struct]]

    class Meta:
        abstract = True

    def clean(self) -> None:
        faults = {}
        for field in _fields(self.struct):
            column = self._meta.get_field(_column(field))
            if isinstance(column, NestedField) and (text := getattr(self, column.name)):
                try:
                    msgspec.json.decode(text, type=field.type)
                except msgspec.MsgspecError as error:
                    faults[column.name] = str(error)
        if faults:
            raise ValidationError(faults)


class ListedRow(StructRow):
    """One of a list. Rows without a position come last."""

    position = whole("order", "顺序", null=True, blank=True)

    class Meta:
        abstract = True
        ordering = ("position", "pk")


def columns_of(model: type[StructRow], item: Struct) -> dict[str, Any]:
    """The values of an item's own row."""
    values = {}
    for field in _fields(model.struct):
        column = model._meta.get_field(_column(field))
        if not column.is_relation:
            value = _stored(column, getattr(item, field.name))
            if (isinstance(value, str) and "\0" in value) or (
                isinstance(value, int) and abs(value) >= 2**63
            ):
                place = f"{model.struct.__name__.lower()} {getattr(item, 'id', '')!r}"
                raise InputError.at(place, f"{field.name} {value!r} cannot be stored")
            values[column.name] = value
    return values


def defaults_of(model: type[StructRow]) -> dict[str, Any]:
    """What a file means by leaving a field out."""
    return {
        _column(field): _stored(model._meta.get_field(_column(field)), field.default)
        for field in _fields(model.struct)
        if field.default is not msgspec.NODEFAULT
    }


def replace_lists(rows: Sequence[StructRow], items: Sequence[Struct]) -> None:
    """Replace all that lies below each row with the lists of its item. One insert a table."""
    for name, model, parent in _lists(type(rows[0])) if rows else ():
        model._default_manager.filter(**{f"{parent}__in": rows}).delete()
        children = [
            (model(**{parent: row, "position": position}, **columns_of(model, child)), child)
            for row, item in zip(rows, items, strict=True)
            for position, child in enumerate(getattr(item, name))
        ]
        created = model._default_manager.bulk_create([row for row, _ in children], 2000)
        replace_lists(created, [child for _, child in children])


def to_struct(row: StructRow, struct: type[S]) -> S:
    """Read a row afresh, with all that lies below it. One query a table."""
    model = type(row)
    fresh = model._default_manager.prefetch_related(*_paths(model)).get(pk=row.pk)
    return msgspec.convert(_plain(fresh), struct)


def _plain(row: StructRow) -> dict[str, Any]:
    values = {}
    for field in _fields(row.struct):
        column = row._meta.get_field(_column(field))
        value = getattr(row, column.name)
        if column.is_relation:
            value = [_plain(child) for child in value.all()]
        elif isinstance(column, NestedField):
            value = msgspec.json.decode(value)
        values[field.encode_name] = value
    return values


def _stored(column: object, value: Any) -> Any:
    return msgspec.json.encode(value).decode() if isinstance(column, NestedField) else value


def _lists(model: type[StructRow]) -> Iterator[tuple[str, type[StructRow], str]]:
    for field in _fields(model.struct):
        relation: Any = model._meta.get_field(_column(field))
        if relation.is_relation:
            yield field.name, relation.related_model, relation.field.name


def _paths(model: type[StructRow]) -> Iterator[str]:
    for name, child, _ in _lists(model):
        yield name
        yield from (f"{name}__{path}" for path in _paths(child))


def _column(field: msgspec.structs.FieldInfo) -> str:
    return "key" if field.name == "id" else field.name


@cache
def _fields(struct: type[Struct]) -> tuple[msgspec.structs.FieldInfo, ...]:
    return msgspec.structs.fields(struct)
