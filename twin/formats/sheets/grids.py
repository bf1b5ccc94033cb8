"""Sheets with trips one way and stations the other."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from twin.errors import Problem, ProblemCode
from twin.formats.formulas import from_text, is_dashes
from twin.formats.sheets.couplings import holds_coupling
from twin.formats.sheets.grid_columns import Columns, Panel
from twin.formats.sheets.grid_view import Cells, View
from twin.formats.sheets.names import StationNames
from twin.formats.sheets.sheet import Draft, Entry, Note, Sheet
from twin.formats.sheets.times import is_clock, is_dated, mark_of
from twin.formats.sheets.words import LABELS, Word, meaning

HEADER_ROWS = 3  # on either side of the stations, for labels and for the other headings
_TRIP_NUMBER = re.compile(r"[A-Z]{0,3}[-_]?[0-9]+[A-Z]?")


def read_grid(
    sheet: Sheet, names: StationNames, problems: list[Problem], *, guess: bool = False
) -> list[Draft] | None:
    """None if no row or column lists stations. With `guess`, they need not be the line's."""
    cells, texts = Cells(names), set(chain.from_iterable(sheet.rows))
    if not any(is_clock(text) if guess else cells.heading(text).stations for text in texts):
        return None
    rows, at_rows, at_columns = sheet.compact()
    views = (
        View(sheet, rows, (at_rows, at_columns), cells, turned=False),
        View(sheet, list(zip(*rows, strict=True)), (at_rows, at_columns), cells, turned=True),
    )
    for view in sorted(views, key=lambda view: view.fit, reverse=True):
        timed = [any(map(view.is_time, row)) for row in view.rows]
        if headers := _headers(view, view.guess_headers() if guess else view.headers, timed):
            return list(_drafts(view, headers, timed, problems))
    return None


def _headers(view: View, candidates: list[int], timed: list[bool]) -> list[int]:
    """Of rows with no trip between them, such as a title and a header, the fullest."""
    headers: list[int] = []
    for row in candidates:
        if not headers or any(timed[headers[-1] + 1 : row]):
            headers.append(row)
        elif len(set(view.stations(row))) > len(set(view.stations(headers[-1]))):
            headers[-1] = row
    return headers


def _drafts(
    view: View, headers: list[int], timed: list[bool], problems: list[Problem]
) -> Iterator[Draft]:
    listing = set(view.headers)
    # Trips before the first header are its own too: the stations may be in the middle.
    bodies = [(headers[0], range(headers[0]), -1)]
    bodies += [(h, range(h + 1, end), 1) for h, end in pairwise([*headers, len(view.rows)])]
    for header, rows, side in bodies:
        body = [row for row in rows if row not in listing]
        if not any(timed[row] for row in body):
            if side > 0 and header == headers[-1] and _is_other_list(view, headers):
                spot = view.spot(header, next(i for i, c in enumerate(view.rows[header]) if c))
                problems.append(view.sheet.problem(ProblemCode.AMBIGUOUS_LAYOUT, spot))
            continue
        steps = [step * way for way in (side, -side) for step in range(1, HEADER_ROWS + 1)]
        around = [header + step for step in steps if 0 <= header + step < len(view.rows)]
        near = [row for row in around if not timed[row] and row not in listing]
        trips = [row for row in body if _has_times(view, row, timed)]
        if not trips:
            continue
        columns = Columns(view, header, near, trips)
        found: dict[tuple[int, str], Draft] = {}
        for panel in columns.panels():
            for row, draft in _panel_drafts(view, header, panel, body, problems):
                before = found.setdefault((row, draft.id), draft)
                if before is not draft and _continues(before, draft):
                    before.entries += draft.entries
                    before.notes += draft.notes
                else:
                    yield draft
        problems += columns.problems


def _has_times(view: View, row: int, timed: list[bool]) -> bool:
    """Whether a row has a say in what the columns hold. Totals and dates of printing have none."""
    if not timed[row]:
        return False
    cells = [cell for cell in view.rows[row] if cell]
    times = [cell for cell in cells if view.is_time(cell)]
    return meaning(cells[0]) is not Word.ASIDE and not (len(times) == 1 and is_dated(times[0]))


def _is_other_list(view: View, headers: list[int]) -> bool:
    if len(headers) < 2:
        return False
    before, last = (view.stations(row) for row in headers[-2:])
    return len(last) >= len(before) and last != before


def _continues(before: Draft, after: Draft) -> bool:
    """A trip goes on under a heading that is repeated, as at the top of a printed page."""
    return {e.station for e in before.entries}.isdisjoint(e.station for e in after.entries)


def _trip_rows(view: View, panel: Panel, body: Sequence[int]) -> Iterator[tuple[str, int, int]]:
    """Each trip's number, with the row of its arrivals and the row of its departures."""
    rows, pending = view.rows, list(reversed(body))

    def number(row: int) -> str:
        return "" if panel.trip is None else rows[row][panel.trip]

    def label(row: int) -> Word | None:
        return None if panel.label is None else meaning(rows[row][panel.label])

    while pending:
        first = second = pending.pop()
        if pending and {label(first), label(pending[-1])} == set(LABELS):
            numbers = {number(first), number(pending[-1])} - {""}
            second = pending.pop() if len(numbers) < 2 else first
        trip = number(first) or number(second)
        yield (trip, second, first) if label(first) is Word.DEPARTURE else (trip, first, second)


def _panel_drafts(
    view: View, header: int, panel: Panel, body: Sequence[int], problems: list[Problem]
) -> Iterator[tuple[int, Draft]]:
    rows, sheet, spot = view.rows, view.sheet, view.spot
    stops = [(s.heading.name, spot(header, s.first), *s.sides()) for s in panel.stops]
    for trip, arrivals, departures in _trip_rows(view, panel, body):
        if meaning(trip) is Word.ASIDE:
            continue
        entries = []
        for name, name_at, left, right, loose in stops:
            a, d = right if left is None else left, left if right is None else right
            assert a is not None and d is not None
            two_rows = arrivals != departures
            arrival = rows[arrivals][a] if two_rows or left is not None else ""
            departure = rows[departures][d] if two_rows or right is not None else ""
            if arrival or departure:
                at = spot(arrivals, a), spot(departures, d)
                entries.append(
                    Entry(name, arrival, departure, name_at, *at, loose and not two_rows)
                )
        if not _is_trip(view, trip, entries):
            continue
        if panel.trip is None:
            at_header = spot(header, panel.stops[0].first)
            problems.append(sheet.problem(ProblemCode.MISSING_COLUMN, at_header, name="trip"))
            return
        first = min(arrivals, departures)
        if not trip:
            problems.append(sheet.problem(ProblemCode.NO_TRIP_ID, spot(first, panel.trip)))
            continue
        service = "" if panel.service is None else rows[first][panel.service]
        service = "" if is_dashes(service) else from_text(service)
        trip_at = spot(first, panel.trip)
        draft = Draft(from_text(trip), service, sheet, trip_at, panel, entries, in_grid=True)
        draft.notes += _notes(view, panel, sorted({arrivals, departures}))
        yield first, draft


def _notes(view: View, panel: Panel, rows: list[int]) -> Iterator[Note]:
    if panel.coupling:
        column, heading = panel.coupling
        for row in rows:
            if holds_coupling(cell := view.rows[row][column], heading):
                yield Note(cell, view.spot(row, column))


def _is_trip(view: View, trip: str, entries: list[Entry]) -> bool:
    """Not a title, a note or a row of distances. A trip whose times are all mistyped is one."""
    cells = [cell for entry in entries for cell in (entry.arrival, entry.departure) if cell]
    if times := [cell for cell in cells if view.is_time(cell)]:
        return len(times) > 1 or not is_dated(times[0])
    if _TRIP_NUMBER.fullmatch(trip) and any(cell != trip and not mark_of(cell) for cell in cells):
        return True  # such as `then every 10 min`, which must not be passed over
    garbled = {cell for cell in cells if cell != trip and re.match(r"[\d#=]", cell)}
    return bool(trip) and (len(garbled) > 1 or any(re.match(r"\d+[:：]|[#=]", c) for c in garbled))
