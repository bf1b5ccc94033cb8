"""The line and the timetable of a headless run."""

from pathlib import Path

from twin.errors import InputError
from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.timetable import read_timetable
from twin.line.model import Line
from twin.timetable import Timetable


def line_and_timetable(line: Path | None, timetable: Path | None) -> tuple[Line, Timetable]:
    """The demo's by default. Its timetable also serves an edited copy of its line."""
    checked = read_line(line or DEMO_LINE)
    if line and not timetable and checked.stations != read_line(DEMO_LINE).stations:
        cause = "this line needs one; `beamtwin timetable new` makes one"
        raise InputError.at("--timetable", cause)
    return checked, read_timetable(timetable or DEMO_TIMETABLE, checked)
