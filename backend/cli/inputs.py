"""The line, the timetable and the demand of a headless run."""

from collections.abc import Sequence
from pathlib import Path

from twin.demand import MOST_FLOWS, Demand
from twin.errors import InputError
from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.timetable import read_timetable
from twin.kernel.atlas import Atlas
from twin.line.model import Line
from twin.passengers.pattern import fitting
from twin.plan.fleet import Fleet
from twin.plan.roster import make_roster
from twin.timetable import Timetable


def line_and_timetable(line: Path | None, timetable: Path | None) -> tuple[Line, Timetable]:
    """The demo's by default. Its timetable also serves an edited copy of its line."""
    checked = read_line(line or DEMO_LINE)
    if line and not timetable and checked.stations != read_line(DEMO_LINE).stations:
        cause = "this line needs one; `beamtwin timetable new` makes one"
        raise InputError.at("--timetable", cause)
    return checked, read_timetable(timetable or DEMO_TIMETABLE, checked)


def demand_from(files: Sequence[Path], generated: bool, line: Line, timetable: Timetable) -> Demand:
    from twin.formats.demand import read_demand  # brings the spreadsheet writer

    flows = tuple(flow for file in files for flow in read_demand(file, line).flows)
    if len(flows) > MOST_FLOWS:
        raise InputError.at("--demand", f"the tables have more than {MOST_FLOWS} rows together")
    pattern = fitting(line, make_roster(Fleet(Atlas(line)), timetable)) if generated else None
    return Demand(flows, pattern)
