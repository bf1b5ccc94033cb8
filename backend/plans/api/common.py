"""What the planning routes share."""

from django.shortcuts import get_object_or_404

from backend.lines.models import Line

FOUND = {404: "No such line, draft, revision or rehearsal"}
WRITTEN = {403: "Not a planner or an admin", **FOUND, 422: "Bad input, with `problems`"}
STALE = {409: "Somebody changed it first: see `by`, `trips` and `version`"}


def find_line(line_id: str) -> Line:
    return get_object_or_404(Line, key=line_id)
