"""Each day's actual running: when each trip reached and left each of its calls."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.db.models import Q

from backend.history.models import ActualCall
from backend.live.models import Run
from twin.events import Event, Kind
from twin.timetable import DAY_S

_COLUMNS = {Kind.ARRIVAL: "arrival_s", Kind.DEPARTURE: "departure_s"}


class RunCall(NamedTuple):
    trip: str
    call: int
    station: str
    arrival_s: float | None
    departure_s: float | None


def record_calls(run: Run, events: Iterable[Event], started: Collection[str]) -> None:
    """`started` are today's trips that have left. Yesterday's may still run, under the same ids."""
    rows: dict[str, dict[tuple[str, int], ActualCall]] = {name: {} for name in _COLUMNS.values()}
    for event in events:
        params, column = event.params, _COLUMNS.get(event.kind)
        if column is None or params["trip"] is None or event.day != run.day:
            continue
        trip, call = str(params["trip"]), int(params["call"] or 0)
        if call == 0 or trip in started:
            station, time = str(params["station"]), {column: params.get("stopped_s") or event.t}
            rows[column][trip, call] = ActualCall(
                run=run, day=run.day, trip=trip, call=call, station=station, t=event.t, **time
            )
    for column, found in rows.items():
        ActualCall.objects.bulk_create(
            found.values(),
            update_conflicts=True,
            unique_fields=["run", "day", "trip", "call"],
            update_fields=[column, "station", "t"],
        )


def calls_until(run: Run, day: int, t: float, since: float = -DAY_S) -> list[RunCall]:
    """A day's calls as they stood at second `t`, or those reached or left from `since` on."""
    begun = Q(arrival_s__lte=t) | Q(departure_s__lte=t)
    rows = ActualCall.objects.filter(begun, run=run, day=day, t__gte=since).order_by("t", "pk")
    return as_at(map(RunCall._make, rows.values_list(*RunCall._fields)), t, since)


def as_at(calls: Iterable[RunCall], t: float, since: float) -> list[RunCall]:
    known = []
    for call in calls:
        if call.departure_s is not None and call.departure_s > t:
            call = call._replace(departure_s=None)
        last_s = call.arrival_s if call.departure_s is None else call.departure_s
        if last_s is not None and since <= last_s <= t:
            known.append(call)
    return known
