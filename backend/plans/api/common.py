"""What the planning routes share."""

from django.shortcuts import get_object_or_404

from backend.lines.models import Line
from backend.plans import drafts, revisions, trips
from twin.errors import InputError
from twin.timetable import Timetable

FOUND = {404: "No such line, draft, revision or rehearsal"}
WRITTEN = {403: "Not a planner or an admin", **FOUND, 422: "Bad input, with `problems`"}
STALE = {409: "Somebody changed it first: see `by`, `trips` and `version`"}


def find_line(line_id: str) -> Line:
    return get_object_or_404(Line, key=line_id)


def chosen_timetable(
    line: Line, draft_id: int | None, revision_id: int | None
) -> tuple[str, Timetable]:
    """The name and the trips of a body's `timetable` or its `revision`."""
    if bool(revision_id) == bool(draft_id):
        raise InputError.at("body", "give either `timetable` or `revision`")
    if revision_id:
        revision = revisions.of_line(line, revision_id)
        return str(revision), revisions.pinned_timetable(revision.pk)
    draft = drafts.kept().filter(pk=draft_id or 0, line=line).first()
    if draft is None:
        raise InputError.at("timetable", f"line {line} has no draft with the id {draft_id}")
    return draft.name, trips.read(draft)
