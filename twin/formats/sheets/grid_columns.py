"""What each column of a grid holds, seen with the stations across the top."""

from collections.abc import Iterator, Sequence
from functools import cache

from msgspec import Struct, field

from twin.errors import Problem, ProblemCode
from twin.formats.sheets.grid_view import CORNERS, Heading, Kind, View
from twin.formats.sheets.times import is_dated, mark_of
from twin.formats.sheets.words import COUPLINGS, LABELS, Word, meaning

_ID_RANKS = {Word.TRIP: 4, Word.CORNER: 3, Word.STATION: 3, Word.STATION_NAME: 3, Word.TRAIN: 2}


class Stop(Struct):
    """A station's columns, with the label of each."""

    heading: Heading
    first: int
    last: int
    columns: list[tuple[int, Word | None]] = field(default_factory=list)

    def sides(self) -> tuple[int | None, int | None, bool]:
        """The columns of the arrival and the departure, and whether that is only by their order."""
        labelled = {label: column for column, label in self.columns}
        if len(self.columns) == 1:
            arrives = Word.ARRIVAL in labelled
            column = self.columns[0][0]
            return (column, None, True) if arrives else (None, column, True)
        (first, one), (second, other) = self.columns
        if one is Word.DEPARTURE or other is Word.ARRIVAL:
            return second, first, False
        return first, second, not (one or other)


class Panel(Struct, eq=False):
    """One table. Several can share a header, as the two directions do side by side."""

    stops: list[Stop]
    trip: int | None = None
    service: int | None = None
    coupling: tuple[int, Word] | None = None  # its column and its heading
    label: int | None = None  # where a trip has a row of arrivals and a row of departures


class Columns:
    def __init__(self, view: View, header: int, near: Sequence[int], body: Sequence[int]) -> None:
        """`near` are the other rows of the header, the likeliest to hold the labels first."""
        self.view, self.header, self.near, self.body = view, header, near, body
        self.top = view.rows[header]
        self.values = cache(self._values)
        self.problems: list[Problem] = []
        named = [i for i, cell in enumerate(self.top) if view.cells.heading(cell).name]
        labelled = (r for r in near if any(meaning(view.rows[r][i]) in LABELS for i in named))
        row = next(labelled, None)
        self.labels = [""] * len(self.top) if row is None else view.rows[row]

    def panels(self) -> Iterator[Panel]:
        panels: list[Panel] = []
        end, claimed = 0, set[int | None]()
        for stop in self._stops():
            gap = range(end, stop.first)
            trip = self._trip_column(gap, panels[-1] if panels else None)
            if not panels or trip is not None:
                panels.append(Panel([], trip))
            panels[-1].stops.append(stop)
            end = stop.last + 1
        starts = [panel.stops[0].first for panel in panels[1:]] + [len(self.top)]
        end = 0
        for panel, next_start in zip(panels, starts, strict=False):
            before = range(end, panel.stops[0].first)
            end = panel.stops[-1].last + 1
            after = range(end, next_start)
            if panel.trip is None and panel is panels[-1]:
                panel.trip = next((i for i in after if self._word(i) is Word.TRIP), None)
            own = [*reversed(before), *self._until_blank(after, panel is panels[-1])]
            free = [i for i in own if i not in claimed]
            panel.service = next((i for i in free if self._word(i) is Word.SERVICE), None)
            panel.label = next((i for i in reversed(before) if self._holds_labels(i)), None)
            noted = ((i, word) for word in COUPLINGS for i in free if self._word(i) is word)
            panel.coupling = next(noted, None)
            claimed.update((panel.service, panel.coupling and panel.coupling[0]))
            yield panel

    def _until_blank(self, columns: range, to_the_end: bool) -> Iterator[int]:
        for i in columns:
            if not (to_the_end or self.values(i)):
                return
            yield i

    def _values(self, column: int) -> list[str]:
        return [cell for row in self.body if (cell := self.view.rows[row][column])]

    def _word(self, column: int) -> Word | None:
        words = [meaning(self.view.rows[row][column]) for row in (self.header, *self.near)]
        known = [word for word in words if word and word not in LABELS]
        return Word.TRIP if Word.TRIP in known else next(iter(known), None)

    def _holds_times(self, column: int) -> bool:
        values = self.values(column)
        times = [value for value in values if self.view.is_time(value)]
        if len(times) == 1 and is_dated(times[0]) and not self.top[column]:
            return False  # the date of printing
        return bool(times)

    def _holds_labels(self, column: int) -> bool:
        values = self.values(column)
        return len(set(values)) > 1 and all(meaning(value) in LABELS for value in values)

    def _trip_column(self, gap: range, previous: Panel | None) -> int | None:
        """Trip numbers begin a table. Further on, only under a heading or after an empty column."""
        ranks = {}
        for i in gap:
            word, values = self._word(i), self.values(i)
            if not values or self._holds_labels(i) or (word and word not in _ID_RANKS):
                continue
            if not word:
                spaced = any(not self.values(j) for j in range(gap.start, i))
                one_note = len(set(values)) == 1 and self.top[i] in values
                if one_note or all(map(mark_of, values)) or (previous and not spaced):
                    continue
                if any(self.view.cells.kind(value) is Kind.CLOCK for value in values):
                    continue
            again = previous and previous.trip is not None and values == self.values(previous.trip)
            rank = _ID_RANKS[word] if word else int(not self.top[i])
            ranks[i] = not again, rank, len(set(values)), i
        return max(ranks, key=ranks.__getitem__, default=None)

    def _stops(self) -> list[Stop]:
        stops: list[Stop] = []
        numbers_may_be_trips = True
        for i, text in enumerate(self.top):
            heading, sublabel = self.view.cells.heading(text), meaning(self.labels[i])
            label = heading.label or (sublabel if sublabel in LABELS else None)
            last = stops[-1] if stops and self._adjoins(stops[-1], i, label) else None
            if not heading.stations and meaning(text) in LABELS:  # `A, dep`: under the station
                heading, label = Heading("", ()), meaning(text)
            if not heading.stations:
                word = self._word(i)
                numbers_may_be_trips = numbers_may_be_trips and word not in CORNERS
                unknown = text and not meaning(text)  # perhaps a misspelt station
                if (word is Word.TIME and last and not text) or (unknown and word is Word.ASIDE):
                    word = None
                if last and not heading.name and self.labels[i] and word is Word.ASIDE:
                    last.last = i  # such as the station's platform
                if word or not (label or self._holds_times(i)):
                    continue
                clocks = any(self.view.cells.kind(v) is Kind.CLOCK for v in self.values(i))
                if not (clocks or label or (last and not heading.name)) and (
                    not heading.name or (numbers_may_be_trips and not stops)
                ):
                    numbers_may_be_trips = False
                    continue
            same = last and (heading.stations or heading.name) in (
                "",
                last.heading.stations,
                last.heading.name,
            )
            if last and same:
                last.last = i
            elif heading.name:
                stops.append(Stop(heading, i, i))
            else:
                self._stray(i)
                continue
            if sublabel is not Word.ASIDE:
                self._add(stops[-1], i, label)
        return [stop for stop in stops if stop.columns]

    def _adjoins(self, stop: Stop, column: int, label: Word | None) -> bool:
        """A labelled column may stand after a few empty ones."""
        between = range(stop.last + 1, column)
        if not label or len(between) > 3:
            return not between
        return not any(self.top[i] or self.labels[i] or self.values(i) for i in between)

    def _add(self, stop: Stop, column: int, label: Word | None) -> None:
        if len(stop.columns) < 2 and not any(label and label is had for _, had in stop.columns):
            stop.columns.append((column, label))
        else:
            self._stray(column)

    def _stray(self, column: int) -> None:
        view = self.view
        for row in self.body:
            if view.is_time(value := view.rows[row][column]):
                spot = view.spot(row, column)
                self.problems.append(view.sheet.problem(ProblemCode.STRAY_TIME, spot, value=value))
                return
