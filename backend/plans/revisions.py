"""Stores, reads, compares and restores the immutable revisions of drafts."""

from functools import lru_cache

from django.db import transaction
from django.db.models import QuerySet
from msgspec import Struct

from backend.accounts.models import User
from backend.core.bodies import MAX_NAME_LENGTH
from backend.lines.models import Line, LineRevision
from backend.lines.store import pinned_line
from backend.plans import drafts, trips
from backend.plans.models import Timetable, TimetableRevision
from twin import timetable as plan
from twin.errors import InputError


class ChangedTrip(Struct):
    before: plan.Trip
    after: plan.Trip


class Comparison(Struct):
    added: list[plan.Trip]
    removed: list[plan.Trip]
    changed: list[ChangedTrip]
    unchanged: int


def headings() -> QuerySet[TimetableRevision]:
    """Revisions without their trips."""
    return TimetableRevision.objects.select_related("created_by").defer("text")


def of_line(line: Line, revision_id: int, place: str = "revision") -> TimetableRevision:
    found = headings().filter(pk=revision_id, timetable__line=line).first()
    if found is None:
        raise InputError.at(place, f"line {line} has no revision with the id {revision_id}")
    return found


@lru_cache(maxsize=8)
def pinned_timetable(revision_id: int) -> plan.Timetable:
    return trips.from_json(TimetableRevision.objects.get(pk=revision_id).text)


@transaction.atomic
def import_timetable(line: LineRevision, name: str, timetable: plan.Timetable) -> TimetableRevision:
    """Store a rostered timetable as a new draft and its revision, unless it is one already."""
    same = headings().filter(timetable__line=line.line, text=trips.to_json(timetable))
    if known := same.first():
        return known
    trips.vet(timetable.trips, pinned_line(line.pk))
    return _store(drafts.create(line.line, name, timetable, None), timetable, "", None)


def publish(draft: Timetable, version: int, note: str, user: User) -> TimetableRevision:
    """Make a revision of the draft, if it is still at `version` and can be rostered."""
    drafts.refuse_if_changed(draft, version)
    timetable = trips.read(draft)
    _roster(draft.line, timetable)
    with transaction.atomic():
        draft = drafts.locked(draft.pk)
        drafts.refuse_if_changed(draft, version)
        if version > draft.version:
            raise InputError.at("version", f"the draft has only reached version {draft.version}")
        return _store(draft, timetable, note, user)


def roll_back(
    revision: TimetableRevision, user: User
) -> tuple[TimetableRevision, Timetable | None]:
    """Returns the new revision, and the new draft that keeps any unpublished work."""
    line, timetable = revision.timetable.line, pinned_timetable(revision.pk)
    _roster(line, timetable)
    with transaction.atomic():
        draft = Timetable.objects.select_for_update().get(pk=revision.timetable_id)
        work, newest = trips.read(draft), draft.revisions.values_list("pk", flat=True)[0]
        kept = None
        if work.trips and set(work.trips) != set(pinned_timetable(newest).trips):
            suffix = f" (v{draft.version})"
            name = draft.name[: MAX_NAME_LENGTH - len(suffix)] + suffix
            kept = drafts.create(line, name, work, draft.updated_by)
        draft.discarded = False
        drafts.replace_trips(draft, timetable, user)
        return _store(draft, timetable, f"← #{revision.number}", user), kept


def compare(first: plan.Timetable, second: plan.Timetable) -> Comparison:
    before = {trip.id: trip for trip in first.trips}
    after = {trip.id: trip for trip in second.trips}
    pairs = [ChangedTrip(before[key], trip) for key, trip in after.items() if key in before]
    changed = [pair for pair in pairs if pair.before != pair.after]
    return Comparison(
        added=[trip for key, trip in after.items() if key not in before],
        removed=[trip for key, trip in before.items() if key not in after],
        changed=changed,
        unchanged=len(pairs) - len(changed),
    )


def _roster(line: Line, timetable: plan.Timetable) -> None:
    from backend.plans.checks import checks_for  # loads the engine, which most commands never need

    checks_for(line).roster(timetable)


def _store(
    draft: Timetable, timetable: plan.Timetable, note: str, user: User | None
) -> TimetableRevision:
    return draft.revisions.create(
        number=(draft.revisions.values_list("number", flat=True).first() or 0) + 1,
        text=trips.to_json(timetable),
        name=draft.name,
        note=note,
        trip_count=len(timetable.trips),
        created_by=user,
    )
