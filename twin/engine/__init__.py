"""The engine, put together: start a twin, run it, command it, look at it, save and restore it."""

from twin.engine.twin import Twin
from twin.kernel.state import TICK_S, Protection

__all__ = ["TICK_S", "Protection", "Twin"]
