"""Moves timetables between files, rows and revisions."""

from django.db import transaction

from backend.core import revisions, rows
from backend.lines.models import Line
from backend.lines.store import pinned_line
from backend.plans.models import Timetable, TimetableRevision
from twin import timetable as plan
from twin.errors import InputError
from twin.formats.timetable import dump_timetable, parse_timetable


@transaction.atomic
def import_timetable(line: Line, name: str, timetable: plan.Timetable) -> TimetableRevision:
    """Store a checked timetable beside the line's others, unless one of them had this text."""
    text = dump_timetable(timetable)
    if known := TimetableRevision.objects.filter(timetable__line=line, text=text).first():
        return known
    row = Timetable.objects.create(line=line, name=name)
    rows.replace_lists([row], [timetable])
    return revisions.revise(TimetableRevision, text, timetable=row)


def export_timetable(row: Timetable) -> str:
    return dump_timetable(rows.to_struct(row, plan.Timetable))


def revise_timetable(row: Timetable) -> TimetableRevision:
    """Make a revision of the rows, or raise InputError if they do not suit the newest line."""
    line_revision = row.line.revisions.first()
    if line_revision is None:
        raise InputError.at(f"line {row.line}", "has no revision yet")
    for trip in row.trips.filter(calls=None)[:1]:  # a file would leave it out without a word
        raise InputError.at(f"trip {trip}", "has no calls")
    text = export_timetable(row)
    parse_timetable(text.encode(), pinned_line(line_revision.pk))
    return revisions.revise(TimetableRevision, text, timetable=row)
