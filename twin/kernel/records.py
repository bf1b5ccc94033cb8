"""The building blocks of the kernel's record types."""

from typing import Any

import numpy as np

Record = Any  # one row of a record array
Records = np.ndarray[Any, np.dtype[Any]]

REAL, INT, FLAG, SEED = "<f8", "<i8", "?", "<u8"
ROUGH = "<f4"  # seven digits, for large tables that should stay in the processor's cache


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)
