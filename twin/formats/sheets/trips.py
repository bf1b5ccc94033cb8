"""Trips as written to trips as meant: stations, times, the way that each runs, and midnight."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from twin.errors import Param, Problem, ProblemCode
from twin.formats.sheets.couplings import CouplingReader
from twin.formats.sheets.names import StationNames
from twin.formats.sheets.sheet import Draft, Entry, Spot
from twin.formats.sheets.times import LATEST_S, Mark, TimeReader
from twin.timetable import DAY_S, Call, Trip, clock_text

# A time that falls back by more than this, as from 23:59 to 00:01, has passed midnight.
MIDNIGHT_JUMP_S = 18 * 3600
NIGHT_ENDS_S = 4 * 3600
NIGHT_BREAK_S = 2 * 3600  # at least, between the night's last departure and the morning's first


class _Stop(Struct, gc=False):
    entry: Entry
    station: str  # empty if it is not known
    arrival_s: int | None
    departure_s: int | None
    faulty: bool

    @property
    def time_s(self) -> int | None:
        return self.departure_s if self.arrival_s is None else self.arrival_s


class TripReader:
    def __init__(self, drafts: list[Draft], names: StationNames, problems: list[Problem]) -> None:
        self.drafts, self.names, self.problems = drafts, names, problems
        texts = {text for d in drafts for e in d.entries for text in (e.arrival, e.departure)}
        reader = TimeReader(texts)
        self.readings = {text: reader.read(text) for text in texts}

    def trips(self) -> list[Trip]:
        stops = [list(self._stops(draft)) for draft in self.drafts]
        votes = [_votes_backwards(own) for own in stops]
        in_block: Counter[object] = Counter()
        for draft, vote in zip(self.drafts, votes, strict=True):
            in_block[draft.block] += max(vote, 0) * draft.in_grid
        trips = []
        for draft, own, vote in zip(self.drafts, stops, votes, strict=True):
            # One step back may be a slip, unless other trips beside it run backwards too.
            if vote > 1 or (vote == 1 and in_block[draft.block] > 2):
                _turn_round(own)
            trips.append(self._trip(draft, own))
        return self._distinct(self._coupled(self._after_midnight(trips)))

    def _coupled(self, trips: list[Trip]) -> list[Trip]:
        if not any(draft.notes for draft in self.drafts):
            return trips
        reader = CouplingReader(trips, self.names, self.problems)
        trips = [reader.coupled(*pair) for pair in zip(self.drafts, trips, strict=True)]
        if not self.problems:  # a misspelt station would make its pair seem at fault too
            reader.check(self.drafts, trips)
        return trips

    def _refuse(self, draft: Draft, code: ProblemCode, spot: Spot, **params: Param) -> None:
        self.problems.append(draft.sheet.problem(code, spot, **params))

    def _stops(self, draft: Draft) -> Iterator[_Stop]:
        """The calls in the sheet's order, without the stations that the train passes."""
        readings, matches = self.readings, self.names.matches
        for entry in draft.entries:
            (arrives, a_mark, a_fault), (leaves, d_mark, d_fault) = (
                readings[entry.arrival],
                readings[entry.departure],
            )
            if len(found := matches(entry.station)) != 1:
                code, params = self.names.fault(entry.station)
                self._refuse(draft, code, entry.station_at, **params)
            if len(arrives) + len(leaves) > 2 and arrives != leaves:
                a_fault, arrives = ProblemCode.AMBIGUOUS_TIME, ()
            if a_fault:
                self._refuse(draft, a_fault, entry.arrival_at, value=entry.arrival[:80])
            if d_fault:
                self._refuse(draft, d_fault, entry.departure_at, value=entry.departure[:80])
            if a_mark is Mark.PASSES or d_mark is Mark.PASSES:
                continue
            faulty = bool(a_fault or d_fault)
            times_s = max(arrives, leaves, key=len)
            if draft.in_grid and not (times_s or faulty or Mark.STOPS in (a_mark, d_mark)):
                continue
            if len(times_s) == 2:
                arrives, leaves = times_s[:1], times_s[1:]
            arrival_s, departure_s = arrives[0] if arrives else None, leaves[0] if leaves else None
            yield _Stop(entry, found[0] if len(found) == 1 else "", arrival_s, departure_s, faulty)

    def _trip(self, draft: Draft, stops: list[_Stop]) -> Trip:
        if not draft.id:
            self._refuse(draft, ProblemCode.NO_TRIP_ID, draft.at)
        if len(stops) < 2:
            self._refuse(draft, ProblemCode.ONE_CALL, draft.at, trip=draft.id)
            return Trip(draft.id, ())
        first, last = stops[0], stops[-1]
        if first.time_s is None and not first.faulty:
            self._refuse(draft, ProblemCode.NO_FIRST_TIME, first.entry.departure_at, trip=draft.id)
        if last.time_s is None and not last.faulty:
            self._refuse(draft, ProblemCode.NO_LAST_TIME, last.entry.arrival_at, trip=draft.id)
        if first.entry.loose and first.departure_s is None:
            first.arrival_s, first.departure_s = None, first.arrival_s
        if last.entry.loose and last.arrival_s is None:
            last.arrival_s, last.departure_s = last.departure_s, None
        for before, stop in pairwise(stops):
            entry = stop.entry
            if stop.station and stop.station == before.station:
                code, spot = ProblemCode.REPEATED_STATION, entry.station_at
                self._refuse(draft, code, spot, trip=draft.id, station=stop.station)
            dotted = self.readings[entry.arrival].mark is Mark.DOTS
            if dotted and stop is not last and stop.departure_s is not None:
                code = ProblemCode.AMBIGUOUS_MARK
                self._refuse(draft, code, entry.arrival_at, value=entry.arrival)
        return Trip(draft.id, tuple(self._calls(draft, stops)), draft.service)

    def _calls(self, draft: Draft, stops: list[_Stop]) -> Iterator[Call]:
        latest_s = 0

        def onward(time_s: int | None, text: str, spot: Spot) -> int | None:
            nonlocal latest_s
            if time_s is None:
                return None
            if latest_s - time_s > MIDNIGHT_JUMP_S:
                time_s += DAY_S
            if time_s < latest_s:
                value, previous = clock_text(time_s), clock_text(latest_s)
                code = ProblemCode.TIME_BACKWARDS
                self._refuse(draft, code, spot, value=value, previous=previous, trip=draft.id)
            elif time_s >= LATEST_S:
                self._refuse(draft, ProblemCode.TIME_TOO_LATE, spot, value=text)
            latest_s = time_s
            return time_s

        for stop in stops:
            entry = stop.entry
            arrival_s = onward(stop.arrival_s, entry.arrival, entry.arrival_at)
            departure_s = onward(stop.departure_s, entry.departure, entry.departure_at)
            yield Call(stop.station, arrival_s, departure_s)

    def _after_midnight(self, trips: list[Trip]) -> list[Trip]:
        """Trips listed as 23:40, 23:55, 00:10 end the night, if all in the small hours are so."""
        if any(time_s >= DAY_S for r in self.readings.values() for time_s in r.times_s):
            return trips  # the file has its own way to say so
        blocks: dict[object, list[tuple[int, int]]] = defaultdict(list)
        for index, (draft, trip) in enumerate(zip(self.drafts, trips, strict=True)):
            if trip.calls:
                blocks[draft.block].append((index, trip.start_s))
        late = set()
        for starts in blocks.values():
            previous_s, in_night = 0, False
            for index, start_s in starts:
                if start_s < NIGHT_ENDS_S:
                    if not (in_night or previous_s - start_s > MIDNIGHT_JUMP_S):
                        return trips
                    late.add(index)
                elif in_night and start_s - previous_s < NIGHT_BREAK_S:
                    return trips
                previous_s, in_night = start_s, start_s < NIGHT_ENDS_S
        return [_next_day(trip) if i in late else trip for i, trip in enumerate(trips)]

    def _distinct(self, trips: list[Trip]) -> list[Trip]:
        """A trip may be given twice, as on a sheet for each station, but only alike."""
        seen: dict[str, tuple[Draft, Trip]] = {}
        for draft, trip in zip(self.drafts, trips, strict=True):
            other, same = seen.setdefault(trip.id, (draft, trip))
            if same != trip:
                place = other.sheet.problem(ProblemCode.NO_TRIPS, other.at).place
                self._refuse(draft, ProblemCode.DUPLICATE_TRIP, draft.at, trip=trip.id, other=place)
        return [trip for _, trip in seen.values()]


def _votes_backwards(stops: list[_Stop]) -> int:
    """By how many steps the times fall rather than rise. Labelled ends outweigh a step."""
    if len(stops) < 2:
        return 0
    first, last = stops[0], stops[-1]
    labelled = not (first.entry.loose or last.entry.loose)
    if labelled and first.arrival_s is None and last.departure_s is None:
        return 0
    times_s = [time_s for stop in stops if (time_s := stop.time_s) is not None]
    votes = sum(
        1 if (a - b) % DAY_S < DAY_S - MIDNIGHT_JUMP_S else -1
        for a, b in pairwise(times_s)
        if a != b
    )
    ends_say_so = labelled and first.departure_s is None and last.arrival_s is None
    return votes + (votes > 0 and ends_say_so)


def _turn_round(stops: list[_Stop]) -> None:
    """Read from the bottom, the second of two unlabelled cells is the arrival."""
    stops.reverse()
    for stop in stops:
        entry = stop.entry
        if entry.loose and entry.arrival_at != entry.departure_at and entry.arrival:
            arrival_s, departure_s = stop.arrival_s, stop.departure_s
            if arrival_s is None or departure_s is None:
                continue
            if (arrival_s - departure_s) % DAY_S < DAY_S - MIDNIGHT_JUMP_S:
                stop.arrival_s, stop.departure_s = departure_s, arrival_s
                stop.entry = replace(
                    entry, arrival_at=entry.departure_at, departure_at=entry.arrival_at
                )


def _next_day(trip: Trip) -> Trip:
    def later(time_s: int | None) -> int | None:
        return None if time_s is None else time_s + DAY_S

    calls = (Call(c.station, later(c.arrival_s), later(c.departure_s)) for c in trip.calls)
    return replace(trip, calls=tuple(calls))
