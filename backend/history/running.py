"""Each day's actual running: when each trip reached and left each of its calls."""

from collections.abc import Collection, Iterable

from backend.history.models import ActualCall
from backend.live.models import Run
from twin.events import Event, Kind

_COLUMNS = {Kind.ARRIVAL: "arrival_s", Kind.DEPARTURE: "departure_s"}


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
