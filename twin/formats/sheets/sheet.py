"""A sheet of text cells, and trips as a sheet writes them."""

from itertools import compress, count

from msgspec import Struct, field

from twin.errors import Param, Problem, ProblemCode

MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000  # of the rectangles from A1 to each sheet's last cell, together

Spot = tuple[int, str]  # a row from 1, and a column's heading or letter


class Sheet(Struct, eq=False):
    """Cells are trimmed. A row may be shorter than the others."""

    rows: list[list[str]]
    name: str | None = None

    def problem(self, code: ProblemCode, spot: Spot, **params: Param) -> Problem:
        return Problem.of(code, self.name, spot[0] or None, spot[1] or None, **params)

    def compact(self) -> tuple[list[list[str]], list[int], list[int]]:
        """The cells as a rectangle, and the sheet's index of each of its rows and columns.

        A run of empty rows or columns shrinks to one, so a stray cell far away costs nothing.
        """
        used = [index for index, row in enumerate(self.rows) if any(row)]
        filled: set[int] = set()
        for index in used:
            filled.update(compress(count(), self.rows[index]))
        rows, columns = (
            sorted({*indices, *(i - 1 for i in indices if i)}) for indices in (used, filled)
        )
        cells = (self.rows[index] for index in rows)
        return [[row[i] if i < len(row) else "" for i in columns] for row in cells], rows, columns


class Entry(Struct, gc=False):
    """A call as written. It is `loose` if the sheet does not label both of its times."""

    station: str
    arrival: str
    departure: str
    station_at: Spot
    arrival_at: Spot
    departure_at: Spot
    loose: bool = False


class Note(Struct, gc=False):
    """Words about a trip's coupling, with the station of their row if they have one."""

    text: str
    at: Spot
    station: str = ""


class Draft(Struct, eq=False):
    """A trip as written. Trips under one header share a `block`."""

    id: str
    service: str
    sheet: Sheet
    at: Spot
    block: object
    entries: list[Entry]
    in_grid: bool = False  # where a station with no time is no call
    notes: list[Note] = field(default_factory=list)


def column_letter(index: int) -> str:
    letter = chr(ord("A") + index % 26)
    return letter if index < 26 else column_letter(index // 26 - 1) + letter
