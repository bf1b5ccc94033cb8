"""Makes, changes and deletes drafts.

Each change raises the draft's version, and notes it against the trips that it touched. So an edit
made on an older version can be merged exactly when it touches none that has changed since.
"""

from collections.abc import Collection, Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from backend.accounts.models import User
from backend.core.problems import Stale
from backend.lines.models import Line
from backend.plans import trips
from backend.plans.models import NAME_KEY, Change, Timetable
from twin import timetable as plan
from twin.errors import InputError


def kept() -> QuerySet[Timetable]:
    return Timetable.objects.filter(discarded=False)


def find(draft_id: int) -> Timetable:
    return get_object_or_404(kept().select_related("line"), pk=draft_id)


def locked(draft_id: int) -> Timetable:
    """The draft as it is now, which nobody else can change until the transaction ends."""
    return get_object_or_404(kept().select_for_update(), pk=draft_id)


@transaction.atomic
def create(line: Line, name: str, timetable: plan.Timetable, user: User | None) -> Timetable:
    draft = Timetable.objects.create(line=line, name=name, updated_by=user)
    trips.write(draft, timetable.trips)
    return draft


@transaction.atomic
def edit(
    draft_id: int,
    version: int,
    user: User,
    put: Sequence[plan.Trip] = (),
    delete: Collection[str] = (),
    name: str | None = None,
) -> tuple[Timetable, bool]:
    """Change a draft that was read at `version`. Also returns whether it had changed since."""
    draft, keys = locked(draft_id), {trip.id for trip in put}
    if both := keys.intersection(delete):
        raise InputError.at(f"trip {min(both)!r}", "is both put and deleted")
    if version > draft.version:
        raise InputError.at("version", f"the draft has only reached version {draft.version}")
    merged = version < draft.version
    before = {trip.id: trip for trip in trips.read(draft, keys.union(delete)).trips}
    put = [trip for trip in put if trip != before.get(trip.id)]
    gone = before.keys() - keys
    touched = gone | {trip.id for trip in put}
    if name not in (None, draft.name):
        draft.name = name or draft.name
        touched.add(NAME_KEY)
    if merged:
        refuse_if_changed(draft, version, touched)
    if touched:
        _apply(draft, put, gone)
        note_change(draft, touched, user)
        trips.vet_count(draft.trips.count())
    return draft, merged


def replace_trips(draft: Timetable, timetable: plan.Timetable, user: User) -> None:
    """Make a locked draft equal to a timetable."""
    before = {trip.id: trip for trip in trips.read(draft).trips}
    put = [trip for trip in timetable.trips if trip != before.get(trip.id)]
    gone = before.keys() - {trip.id for trip in timetable.trips}
    _apply(draft, put, gone)
    note_change(draft, gone | {trip.id for trip in put}, user)


def refuse_if_changed(draft: Timetable, version: int, keys: Collection[str] | None = None) -> None:
    """Raise Stale if any of these trips, or by default anything, has changed since `version`."""
    since = draft.changes.filter(version__gt=version).order_by("version", "key")
    if keys is not None:
        since = since.filter(key__in=keys)
    if changes := list(since.values_list("key", "user__username")):
        changed = [key for key, _ in changes if key != NAME_KEY]
        by = ", ".join(dict.fromkeys(str(user) for _, user in changes))
        what = f"trip {', '.join(changed[:5])}" if changed else "the name"
        more = f" and {len(changed) - 5} more" if len(changed) > 5 else ""
        detail = f"{by} changed {what}{more} after version {version}. Nothing was saved."
        raise Stale(detail, draft.version, by, changed)


def note_change(draft: Timetable, keys: Collection[str], user: User) -> None:
    """Save a locked draft under its next version."""
    draft.version += 1
    draft.updated_by = user
    draft.save()
    Change.objects.bulk_create(
        [Change(timetable=draft, key=key, version=draft.version, user=user) for key in keys],
        update_conflicts=True,
        unique_fields=["timetable", "key"],
        update_fields=["version", "user"],
    )


@transaction.atomic
def discard(draft_id: int, user: User) -> None:
    draft = locked(draft_id)
    if draft.revisions.exists():
        draft.discarded = True
        draft.rehearsals.all().delete()
        replace_trips(draft, plan.Timetable(()), user)
    else:
        draft.delete()


def _apply(draft: Timetable, put: Sequence[plan.Trip], gone: Collection[str]) -> None:
    if gone:
        draft.trips.filter(key__in=gone).delete()
    trips.write(draft, put)
