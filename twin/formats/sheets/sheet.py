"""A sheet of text cells, and trips as a sheet writes them."""

from msgspec import Struct

from twin.errors import Param, Problem, ProblemCode

MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000  # of the rectangles from A1 to each sheet's last cell, together

Spot = tuple[int, str]  # a row from 1, and a column's heading or letter


class Sheet(Struct, eq=False):
    """Cells are trimmed. A row may be shorter than the others; `padded` evens them out."""

    rows: list[list[str]]
    name: str | None = None

    def problem(self, code: ProblemCode, spot: Spot, **params: Param) -> Problem:
        return Problem.of(code, self.name, spot[0] or None, spot[1] or None, **params)

    def padded(self) -> list[list[str]]:
        width = max(map(len, self.rows), default=0)
        return [row + [""] * (width - len(row)) for row in self.rows]


class Entry(Struct, gc=False):
    """A call as written. It is `loose` if the sheet does not label both of its times."""

    station: str
    arrival: str
    departure: str
    station_at: Spot
    arrival_at: Spot
    departure_at: Spot
    loose: bool = False


class Draft(Struct, eq=False):
    """A trip as written. Trips under one header share a `block`."""

    id: str
    service: str
    sheet: Sheet
    at: Spot
    block: object
    entries: list[Entry]
    in_grid: bool = False  # where a station with no time is no call


def column_letter(index: int) -> str:
    letter = chr(ord("A") + index % 26)
    return letter if index < 26 else column_letter(index // 26 - 1) + letter
