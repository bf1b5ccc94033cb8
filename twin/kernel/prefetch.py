"""Asks the processor for a record before it is needed.

Each train reads its own way through large tables, which is more streams than a processor follows.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from twin.kernel.records import Record

_LINE_BYTES = 64
_READ, _KEEP, _DATA = (ir.IntType(32)(flag) for flag in (0, 3, 1))


def _prefetch(_: Any, record: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        start = builder.bitcast(arguments[0], ir.IntType(8).as_pointer())
        kind = ir.FunctionType(ir.VoidType(), [start.type, *[ir.IntType(32)] * 3])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        for offset in range(0, record.size + _LINE_BYTES - 1, _LINE_BYTES):
            line = builder.gep(start, [ir.IntType(64)(offset)])
            builder.call(function, [line, _READ, _KEEP, _DATA])

    return types.void(record), emit


# It reads nothing, so the record may lie outside its array.
prefetch = cast(Callable[[Record], None], intrinsic(_prefetch))
