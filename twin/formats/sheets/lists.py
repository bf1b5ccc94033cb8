"""Sheets with one row per call."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from msgspec import Struct

from twin.errors import Problem, ProblemCode
from twin.formats.formulas import from_text, is_dashes
from twin.formats.sheets.couplings import holds_coupling
from twin.formats.sheets.names import StationNames
from twin.formats.sheets.sheet import Draft, Entry, Note, Sheet, column_letter
from twin.formats.sheets.times import is_clock, is_dated, is_number
from twin.formats.sheets.words import COUPLINGS, Word, meaning
from twin.formats.table import parse_number
from twin.timetable import clock_text

HEADER_WITHIN_ROWS = 100
HEADER_WITHIN_COLUMNS = 1000
_ABSENT = -1  # the index of the empty cell that is put at the end of each row

# Each column that is read, with the headings that can mean it, the clearest first.
_COLUMNS = {
    "trip": (Word.TRIP, Word.TRAIN),
    "service": (Word.SERVICE,),
    "station": (Word.STATION, Word.STATION_NAME),
    "arrival": (Word.ARRIVAL, Word.ARRIVAL_S),
    "departure": (Word.DEPARTURE, Word.DEPARTURE_S, Word.TIME),
    "sequence": (Word.SEQUENCE,),
    "coupling": COUPLINGS,
}


class _Call(Struct, gc=False):
    trip: str
    service: str
    sequence: str
    coupling: str
    entry: Entry
    header: "_Header"


class _Header:
    def __init__(self, cells: list[str], number: int, span: range) -> None:
        self.cells, self.number, self.span = cells, number, span
        self.words = words = {i: meaning(cells[i]) for i in span}
        self.found = {
            name: next((at for w in choices if (at := [i for i in span if words[i] is w])), [])
            for name, choices in _COLUMNS.items()
        }
        self.at = {name: at[0] if at else _ABSENT for name, at in self.found.items()}
        self.heading = {name: cells[at[0]] if at else name for name, at in self.found.items()}
        self.loose = self.at["arrival"] == _ABSENT
        self.seconds = [i for i in span if words[i] in (Word.ARRIVAL_S, Word.DEPARTURE_S)]

    @property
    def is_whole(self) -> bool:
        found = self.found
        return bool(found["trip"] and found["station"] and (found["arrival"] or found["departure"]))

    def faults(self, sheet: Sheet, below: list[list[str]]) -> Iterator[Problem]:
        needed = ["trip", "station", "departure"]
        unread = [i for i in self.span if not self.words[i]]
        if any(is_clock(row[i]) for row in below for i in unread if i < len(row)):
            needed.append("arrival")  # its heading may be misspelt
        for name, at in self.found.items():
            if not at and name in needed:
                yield sheet.problem(ProblemCode.MISSING_COLUMN, (self.number, ""), name=name)
            elif len(at) > 1 and name != "sequence":
                spot = self.number, self.cells[at[1]]
                yield sheet.problem(ProblemCode.DUPLICATE_COLUMN, spot, name=name)


def _headers(cells: list[str], number: int) -> list[_Header]:
    """The whole headers in a row: one, or several side by side."""
    words = [meaning(cell) for cell in cells[:HEADER_WITHIN_COLUMNS]]
    if Word.STATION not in words and Word.STATION_NAME not in words:
        return []
    first = next(word for word in words if word)
    starts = [i for i, word in enumerate(words) if word is first]
    for bounds in ([0, *starts[1:], len(cells)], [0, len(cells)]):
        headers = [_Header(cells, number, range(*pair)) for pair in pairwise(bounds)]
        if all(header.is_whole for header in headers):
            return headers
    return []


def header_faults(sheet: Sheet) -> list[Problem]:
    """What is missing from the row that comes nearest to a header, if any comes near."""
    rows = [row[:HEADER_WITHIN_COLUMNS] for row in sheet.rows[:HEADER_WITHIN_ROWS]]
    headers = [_Header(row, number, range(len(row))) for number, row in enumerate(rows, 1)]
    best = max(headers, key=lambda h: sum(map(bool, h.found.values())), default=None)
    if best is None or sum(map(bool, best.found.values())) < 2:
        return []
    return list(best.faults(sheet, rows[best.number :]))


def read_list(sheet: Sheet, names: StationNames, problems: list[Problem]) -> list[Draft] | None:
    """None if the sheet has no header for one row per call."""
    top = enumerate(sheet.rows[:HEADER_WITHIN_ROWS], 1)
    first = next((number for number, row in top if _headers(row, number)), None)
    if first is None:
        return None
    headers: list[_Header] = []
    sides: list[list[_Call]] = []
    for number, row in enumerate(sheet.rows[first - 1 :], first):
        if not any(row):
            continue
        width = len(headers[0].cells) if headers else 0
        cells = row + [""] * max(width + 1 - len(row), 1)
        at_station = headers and names.matches(cells[headers[0].at["station"]])
        if not at_station and (found := _headers(row, number)):
            below = sheet.rows[number : number + HEADER_WITHIN_ROWS]
            if faults := [fault for header in found for fault in header.faults(sheet, below)]:
                problems += faults
                return []
            headers = found
            sides += ([] for _ in range(len(sides), len(headers)))
            continue
        if len(row) > width and any(map(is_clock, row[width:])):
            spot = number, column_letter(width)
            problems.append(sheet.problem(ProblemCode.EXTRA_CELLS, spot))
        for header, side in zip(headers, sides, strict=False):
            side.append(_call(header, cells, number))
    return [draft for side in sides for draft in _drafts(sheet, side, names, problems)]


def _call(header: _Header, cells: list[str], number: int) -> _Call:
    at, heading = header.at, header.heading
    for i in header.seconds:
        if is_number(cells[i]):
            cells[i] = clock_text(parse_number(cells[i]) or 0)
    entry = Entry(
        cells[at["station"]],
        cells[at["arrival"]],
        cells[at["departure"]],
        (number, heading["station"]),
        (number, heading["arrival"]),
        (number, heading["departure"]),
        header.loose,
    )
    note = cells[at["coupling"]]
    if note and not holds_coupling(note, header.words[at["coupling"]]):
        note = ""
    trip, service, sequence = cells[at["trip"]], cells[at["service"]], cells[at["sequence"]]
    return _Call(trip, service, sequence, note, entry, header)


def _is_note(call: _Call, counts: Counter[str], names: StationNames) -> bool:
    """A title or a footer, such as `Total` or `制表: 张三`: no station, no time and no trip."""
    entry = call.entry
    if names.matches(entry.station):
        return False
    if meaning(call.trip) is Word.ASIDE:
        return True
    times = entry.arrival, entry.departure
    if any(is_number(t) or (is_clock(t) and (entry.station or not is_dated(t))) for t in times):
        return False
    merged = entry.station == call.trip
    return merged or not entry.station or (counts[call.trip] < 2 and bool(call.trip))


def _drafts(
    sheet: Sheet, calls: list[_Call], names: StationNames, problems: list[Problem]
) -> list[Draft]:
    counts = Counter(call.trip for call in calls)
    real = {call.trip for call in calls if names.matches(call.entry.station)} - {""}
    calls = [c for c in calls if c.trip in real or not _is_note(c, counts, names)]
    # Where each number is written once, as in merged cells saved as text, it holds until the next.
    written_once = all(counts[trip] == 1 for trip in real)
    by_trip: dict[str, list[_Call]] = {}
    trip = ""
    for call in calls:
        trip = call.trip or (trip if written_once else "")
        if trip:
            by_trip.setdefault(trip, []).append(call)
        elif call.entry.arrival or call.entry.departure or names.matches(call.entry.station):
            spot = call.entry.station_at[0], call.header.heading["trip"]
            problems.append(sheet.problem(ProblemCode.NO_TRIP_ID, spot))
    return [
        _draft(sheet, from_text(trip), run, problems)
        for trip, own in by_trip.items()
        for run in _separate_runs(own)
    ]


def _separate_runs(calls: list[_Call]) -> Iterator[list[_Call]]:
    """A number that ends with an arrival, and starts again further down, stands for two trips."""
    first = 0
    for index, (before, call) in enumerate(pairwise(calls), 1):
        ends, starts = before.entry, call.entry
        apart = starts.station_at[0] - ends.station_at[0] > 1 and not call.sequence
        only_arrives = is_clock(ends.arrival) and not is_clock(ends.departure)
        only_leaves = is_clock(starts.departure) and not is_clock(starts.arrival)
        if apart and only_arrives and only_leaves and first + 1 < index < len(calls) - 1:
            yield calls[first:index]
            first = index
    yield calls[first:]


def _draft(sheet: Sheet, trip: str, calls: list[_Call], problems: list[Problem]) -> Draft:
    service = ""
    for call in calls:
        named = "" if is_dashes(call.service) else call.service
        service = service or named
        if named and named != service:
            spot = call.entry.station_at[0], call.header.heading["service"]
            code = ProblemCode.SERVICE_CONFLICT
            problems.append(sheet.problem(code, spot, trip=trip, service=service))
    at = calls[0].entry.station_at[0], calls[0].header.heading["trip"]
    if all(call.sequence.isdecimal() and len(call.sequence) < 10 for call in calls):
        calls.sort(key=lambda call: int(call.sequence))
    notes = [
        Note(c.coupling, (c.entry.station_at[0], c.header.heading["coupling"]), c.entry.station)
        for c in calls
        if c.coupling
    ]
    entries = [call.entry for call in calls]
    return Draft(trip, from_text(service), sheet, at, sheet, entries, notes=notes)
