"""How kernel functions are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing. Without Numba's runtime, passing an array costs no reference count,
# and with every call inlined, passing the whole world costs nothing.
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "forceinline": True,
    "fastmath": {"arcp"},  # multiplies by a constant's inverse; nothing that varies by processor
}


@cache
def cache_folder() -> str:
    """A writable folder named after the kernel's sources.

    Numba alone would miss a change in a function that another file imports.
    """
    digest = hashlib.sha256()
    kernel = Path(__file__).parent
    constants = (kernel.parent / "line" / name for name in ("vehicle.py", "formations.py"))
    for source in [*sorted(kernel.glob("*.py")), *constants]:
        digest.update(source.read_bytes())
    root = os.environ.get("BEAMTWIN_CACHE_DIR") or platformdirs.user_cache_dir("beamtwin")
    folder = Path(root, f"kernel-{digest.hexdigest()[:16]}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return tempfile.mkdtemp(prefix="beamtwin-kernel-")
    return str(folder)


def compiled(function: Function) -> Function:
    """A function that other kernel functions call."""
    return cast(Function, numba.njit(**_OPTIONS)(function))  # type: ignore[call-overload]


def entry(function: Function) -> Function:
    """A function that Python calls. It is cached together with all that it calls."""
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, cache_folder()
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))  # type: ignore[call-overload]
    finally:
        config.CACHE_DIR = previous
