"""Moves lines between files, rows and revisions."""

from functools import lru_cache

from django.db import transaction

from backend.core import revisions, rows
from backend.lines.models import Line, LineRevision
from twin.errors import InputError
from twin.formats.linefile import dump_line, parse_line
from twin.line import model


@transaction.atomic
def import_line(line: model.Line) -> LineRevision:
    """Store a checked line, in place of the rows of any line with its id."""
    row = Line.objects.select_for_update().filter(key=line.id).first()
    if row and not row.revisions.filter(text=(text := export_line(row))).exists():
        row.drafts.create(text=text)
    columns = rows.columns_of(Line, line)
    row, _ = Line.objects.update_or_create(key=line.id, defaults=columns)
    rows.replace_lists([row], [line])
    return revisions.revise(LineRevision, dump_line(line), line=row)


def export_line(row: Line) -> str:
    """The rows as a line file, whether or not they pass the check."""
    return dump_line(rows.to_struct(row, model.Line))


def revise_line(row: Line) -> LineRevision:
    """Make a revision of the rows, or raise InputError with what `check_line` finds."""
    text = export_line(row)
    parse_line(text.encode())
    return revisions.revise(LineRevision, text, line=row)


def newest_revision_id(row: Line) -> int:
    revision_id = row.revisions.values_list("pk", flat=True).first()
    if revision_id is None:
        raise InputError.at(f"line {row}", "has no revision yet")
    return revision_id


@lru_cache(maxsize=8)
def pinned_line(revision_id: int) -> model.Line:
    return parse_line(LineRevision.objects.get(pk=revision_id).text.encode())
