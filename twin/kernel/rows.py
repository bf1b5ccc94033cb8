"""The records that Python reads and writes most, as objects over the kernel's own memory.

A field of these is reached ten times as fast as one of a NumPy record, and is a plain number.
"""

import ctypes
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np

from twin.kernel.records import Record, Records
from twin.kernel.world import World


@cache
def _structure(dtype: np.dtype[Any]) -> Any:
    """With no room for other attributes, so that a misspelt field is an error."""
    laid_out: Any = np.ctypeslib.as_ctypes_type(dtype)
    return type("Row", (ctypes.Structure,), {"__slots__": (), "_fields_": laid_out._fields_})


def _rows(table: Records) -> list[Record]:
    if table.ndim > 1:
        return [_rows(part) for part in table]
    return list((_structure(table.dtype) * len(table)).from_buffer(table))


def stored_row(data: bytes, dtype: np.dtype[Any], index: int) -> Record:
    """A copy of one record, from the bytes of an array."""
    return _structure(dtype).from_buffer_copy(data, index * dtype.itemsize)


class Rows(NamedTuple):
    """Each is the world's array of the same name."""

    edges: list[Record]
    bodies: list[Record]
    switches: list[Record]
    passings: list[Record]
    watches: list[Record]
    onboard: list[Record]
    tracked: list[Record]
    train_meters: list[list[Record]]
    cell_meters: list[Record]
    slice_meters: list[list[Record]]

    @classmethod
    def of(cls, world: World) -> Self:
        return cls(*(_rows(getattr(world, name)) for name in cls._fields))
