"""Finds what is wrong with a line, and names the element at fault."""

from twin.errors import Problem
from twin.line.check_operation import operation_problems
from twin.line.check_radio import radio_problems
from twin.line.check_shape import shape_problems
from twin.line.check_track import track_problems
from twin.line.check_values import value_problems
from twin.line.model import Line
from twin.line.walk import Walk


def check_line(line: Line) -> list[Problem]:
    """Every problem of the first stage that has any: each stage relies on those before it."""
    if problems := list(value_problems(line)):
        return problems
    walk = Walk(line.segments, line.switches)
    if problems := list(track_problems(line, walk)):
        return problems
    return [*shape_problems(line, walk), *operation_problems(line, walk), *radio_problems(line)]
