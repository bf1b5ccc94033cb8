"""An option as the API takes it: timed commands, and perhaps another timetable."""

from collections.abc import Iterable
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from backend.core import bodies
from backend.lines.models import LineRevision
from backend.live import desk
from backend.live.orders import EngineOrder
from backend.plans import drafts, revisions, trips
from backend.whatif.models import StoredOption
from twin.commands import PublishTimetable
from twin.errors import InputError
from twin.timetable import DAY_S

MOST_STEPS = 200
MAX_BODY_BYTES = 500_000


class TimedCommand(Struct, frozen=True, forbid_unknown_fields=True):
    """Given `after_s` seconds after the fork. Those of one time are given in their order."""

    command: EngineOrder
    after_s: Annotated[float, Meta(ge=0, le=DAY_S)] = 0.0


class Change(Struct, forbid_unknown_fields=True):
    """A `revision` or a `draft` replaces today's trips that have not started, before any step."""

    name: str = ""
    revision: bodies.Id | None = None
    draft: bodies.Id | None = None
    steps: Annotated[tuple[TimedCommand, ...], Meta(max_length=MOST_STEPS)] = ()


def parse(body: bytes, kind: Any) -> Any:
    """No body at all asks for the defaults."""
    if len(body) > MAX_BODY_BYTES:
        raise InputError.at("body", f"may have at most {MAX_BODY_BYTES:,} bytes")
    return bodies.decode(body.strip() or b"{}", kind)


def columns(change: Change, line: LineRevision, place: str = "") -> dict[str, str]:
    """Those of a `StoredOption`. Raises InputError, with `place` before the field at fault."""
    name = bodies.clean_name(change.name, f"{place}name") if change.name.strip() else ""
    for index, step in enumerate(change.steps):
        try:
            desk.vet(line, step.command)
        except InputError as error:
            raise InputError.at(f"{place}steps[{index}]", str(error)) from None
    option = to_json(Change(name, change.revision, change.draft, change.steps))
    if change.revision and change.draft:
        raise InputError.at(f"{place}draft", "give a draft or a revision, not both")
    if change.revision:
        revision = revisions.of_line(line.line, change.revision, f"{place}revision")
        return {"option": option, "timetable_name": str(revision)}
    if change.draft:
        if (draft := drafts.kept().filter(pk=change.draft, line=line.line).first()) is None:
            cause = f"line {line.line} has no draft with the id {change.draft}"
            raise InputError.at(f"{place}draft", cause)
        text = trips.to_json(trips.read(draft))
        return {"option": option, "timetable_name": draft.name, "trips": text}
    return {"option": option}


def columns_of(row: StoredOption) -> dict[str, str]:
    return {"option": row.option, "timetable_name": row.timetable_name, "trips": row.trips}


def change_in(row: StoredOption) -> Change:
    return msgspec.json.decode(row.option, type=Change)


def publication(row: StoredOption) -> PublishTimetable | None:
    if revision := change_in(row).revision:
        return PublishTimetable(revisions.pinned_timetable(revision), "today")
    return PublishTimetable(trips.from_json(row.trips), "today") if row.trips else None


def to_json(value: Change | Iterable[TimedCommand]) -> str:
    return msgspec.json.encode(value if isinstance(value, Change) else list(value)).decode()


def steps_in(text: str) -> tuple[TimedCommand, ...]:
    return msgspec.json.decode(text, type=tuple[TimedCommand, ...])
