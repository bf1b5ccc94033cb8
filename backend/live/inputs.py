"""The files that a twin starts from. Reading them needs neither Django nor a server."""

from dataclasses import dataclass
from pathlib import Path

from twin.engine import Twin
from twin.errors import InputError
from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.timetable import read_timetable
from twin.line.model import Line
from twin.timetable import Timetable


@dataclass(frozen=True)
class Inputs:
    line: Line
    timetable: Timetable
    timetable_name: str


def read_inputs(line_file: Path | None = None, timetable_file: Path | None = None) -> Inputs:
    """Read the files, the demo's by default, and make sure that the line can run the timetable."""
    line = read_line(line_file or DEMO_LINE)
    timetable_file = timetable_file or DEMO_TIMETABLE
    timetable = read_timetable(timetable_file, line)
    Twin.start(line, timetable)
    return Inputs(line, timetable, timetable_file.stem.encode(errors="replace").decode())


def given_inputs(line: Path | None, timetable: Path | None) -> Inputs | None:
    """What the options `--line` and `--timetable` name, if anything."""
    if line and not timetable:
        raise InputError.at("--line", "needs --timetable too; `beamtwin timetable new` makes one")
    return read_inputs(line, timetable) if timetable else None
