"""What the pages derive from a line, for a recorded one that this installation need not have."""

from functools import cached_property, lru_cache

from backend.lines.api import Division, division_of
from backend.live.interlocking import Interlocking, interlocking_for
from backend.plans.checks import Checks, RunningTime
from backend.radio.surveys import Survey
from twin.formats.linefile import parse_line


class Tables:
    def __init__(self, line_file: str) -> None:
        self.line = parse_line(line_file.encode())

    @cached_property
    def division(self) -> Division:
        return division_of(self.line)

    @cached_property
    def interlocking(self) -> Interlocking:
        return interlocking_for(self.line)

    @cached_property
    def running_times(self) -> list[RunningTime]:
        return Checks(self.line).running_times()

    @cached_property
    def survey(self) -> Survey:
        return Survey(self.line)


tables_of = lru_cache(maxsize=4)(Tables)
