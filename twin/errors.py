"""The one error that bad input raises, and the table of what can be wrong with it."""

from collections.abc import Iterable
from enum import StrEnum
from string import Formatter
from typing import Self

from msgspec import Struct, field
from msgspec.structs import replace

Param = str | int


class ProblemCode(StrEnum):
    """Each row is the code, its cause and its suggestion. The names in braces are its params.

    The page words a problem in the reader's language from the code and the params alone.
    """

    cause: str
    suggestion: str

    def __new__(cls, code: str, cause: str = "", suggestion: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_, member.cause, member.suggestion = code, cause, suggestion
        return member

    @property
    def params(self) -> frozenset[str]:
        fields = Formatter().parse(self.cause + self.suggestion)
        return frozenset(name for _, name, _, _ in fields if name)

    # The file as a whole
    EMPTY_FILE = "empty_file", "is empty", "choose the file that holds the data"
    TOO_LARGE = "too_large", "is larger than {limit_mb} MB", "keep only one line and one day in it"
    UNPACKED_TOO_LARGE = (
        "unpacked_too_large",
        "unpacks to more than {limit_mb} MB",
        "keep only one line and one day in it",
    )
    TOO_MANY_FILES = "too_many_files", "holds more than {limit} files", "zip only the timetable"
    TOO_MANY_ROWS = "too_many_rows", "has more than {limit} rows", "keep only one line and one day"
    TOO_MANY_CELLS = (
        "too_many_cells",
        "spans more than {limit} cells",
        "delete stray cells far below or to the right of the table",
    )
    TOO_MANY_PROBLEMS = "too_many_problems", "has {count} more problems", "correct these first"
    DAMAGED_FILE = "damaged_file", "is damaged ({detail})", "save or download it again"
    PASSWORD_PROTECTED = "password_protected", "has a password", "save a copy without one"
    UNKNOWN_FORM = "unknown_form", "is {form}, which cannot be read", "save it as XLSX or UTF-8 CSV"
    UNKNOWN_ENCODING = (
        "unknown_encoding",
        "is not UTF-8, UTF-16 or GB18030 text (see line {line})",
        "save it as UTF-8",
    )
    NOT_TEXT = (
        "not_text",
        "is not plain text: line {line} has the control character {character}",
        "save it as UTF-8",
    )
    BAD_JSON = "bad_json", "is not valid JSON ({detail})", "correct it there"
    JSON_SHAPE = (
        "json_shape",
        "is not a trip, a call or a list of them",
        "export a timetable as JSON to see the form",
    )
    UNUSED_OPTION = "unused_option", "has no {option} to choose", "leave the {option} out"
    UNKNOWN_SHEET = "unknown_sheet", "has no sheet {name!r}", "choose one of {sheets}"
    AMBIGUOUS_SHEETS = (
        "ambiguous_sheets",
        "has sheets for different days: {sheets}",
        "choose the sheet to read",
    )
    NO_TRIPS = "no_trips", "has no trips", "put them under the header"

    # Tables
    OPEN_QUOTE = "open_quote", "a quotation mark is opened and never closed", "close or remove it"
    EXTRA_CELLS = (
        "extra_cells",
        "has more cells than the header",
        "give each column a heading, and put quotes round text with a separator in it",
    )
    NO_HEADER = (
        "no_header",
        "has no header row",
        "head the columns trip, station, arrival and departure, or with the line's stations",
    )
    MISSING_COLUMN = "missing_column", "the header has no column {name}", "add it, or correct it"
    DUPLICATE_COLUMN = "duplicate_column", "more than one column means {name}", "keep only one"
    STRAY_TIME = (
        "stray_time",
        "{value} belongs to no station or trip",
        "give its row and its column a heading, or delete it",
    )
    AMBIGUOUS_LAYOUT = (
        "ambiguous_layout",
        "these stations follow times that could belong to them or to the stations before",
        "put each list of stations before its times",
    )

    # Trips
    NO_TRIP_ID = "no_trip_id", "is empty", "every trip needs its number"
    DUPLICATE_TRIP = (
        "duplicate_trip",
        "trip {trip} is also at {other}",
        "give each trip its own number, or choose one sheet",
    )
    ONE_CALL = "one_call", "trip {trip} has fewer than two calls", "add its calls, or delete it"
    SERVICE_CONFLICT = (
        "service_conflict",
        "trip {trip} already belongs to service {service}",
        "give a trip one service",
    )
    NO_STATION = "no_station", "no station is given", "write its id or name"
    MISSPELT_STATION = (
        "misspelt_station",
        "the line has no station {value!r}",
        "did you mean {nearest}?",
    )
    UNKNOWN_STATION = "unknown_station", "the line has no station {value!r}", "it has {stations}"
    AMBIGUOUS_STATION = "ambiguous_station", "{value!r} could be station {stations}", "use the id"
    REPEATED_STATION = (
        "repeated_station",
        "trip {trip} calls at {station} twice in a row",
        "give the arrival and the departure in one call",
    )

    # Times
    BAD_TIME = "bad_time", "{value!r} is not a time", "write HH:MM or HH:MM:SS"
    AMBIGUOUS_TIME = "ambiguous_time", "{value!r} could be more than one time", "write HH:MM:SS"
    AMBIGUOUS_MARK = (
        "ambiguous_mark",
        "{value!r} could mean that the train passes, or that it stops",
        "write pass, or leave the cell empty for a stop",
    )
    TIME_TOO_LATE = "time_too_late", "{value!r} is too late", "a service day ends before 48:00:00"
    TIME_BACKWARDS = (
        "time_backwards",
        "{value} is before {previous}, the previous time of trip {trip}",
        "correct one of them, or put the calls in running order",
    )
    NO_FIRST_TIME = (
        "no_first_time",
        "the first call of trip {trip} has no time",
        "add its departure",
    )
    NO_LAST_TIME = "no_last_time", "the last call of trip {trip} has no time", "add its arrival"

    # Coupling
    BAD_COUPLING = (
        "bad_coupling",
        "{value!r} is not a coupling",
        "write couple and the leader's trip, or uncouple, either with moving or depot; "
        "or mechanical",
    )
    COUPLED_TWICE = (
        "coupled_twice",
        "trip {trip} has more than one coupling",
        "give it one couple and one uncouple, or only mechanical",
    )
    NEVER_COUPLED = (
        "never_coupled",
        "trip {trip} uncouples but never couples",
        "write couple and uncouple on the follower's rows, and nothing on the leader's",
    )
    COUPLING_OFF_TRIP = (
        "coupling_off_trip",
        "it does not call, in this order, where it joins and parts: {stations}",
        "choose two of its calls",
    )
    NO_LEADER = ("no_leader", "its coupling names no leader", "give the trip that runs in front")
    UNKNOWN_LEADER = (
        "unknown_leader",
        "its leader {leader} is not in the timetable",
        "choose another leader, or remove the coupling",
    )
    OWN_LEADER = ("own_leader", "it is coupled to itself", "give the trip that runs in front")
    LEADER_COUPLED = (
        "leader_coupled",
        "its leader {leader} is a follower or a mechanical formation",
        "couple two single units, and write it only on the follower",
    )
    LEADER_SAME_SERVICE = (
        "leader_same_service",
        "its leader {leader} has the same service, so they are one train",
        "give one of them another service",
    )
    TWO_FOLLOWERS = (
        "two_followers",
        "its leader {leader} still has the follower {other}",
        "join after that one has parted",
    )
    CALLS_NOT_SHARED = (
        "calls_not_shared",
        "its leader {leader} does not make the same calls from {join} to {part}",
        "give both the same calls, or join and part elsewhere",
    )
    PARTS_AT_ONCE = (
        "parts_at_once",
        "it joins and parts in the same place, at {station}",
        "part further on",
    )
    DEPOT_IN_MID_TRIP = (
        "depot_in_mid_trip",
        "trip {other} does not come from or go to the depot at {station}",
        "in the depot, couple before both trips' first call and uncouple after their last",
    )
    MOVING_AT_THE_END = (
        "moving_at_the_end",
        "trip {other} ends at {station}, so it is not on the move after it",
        "use the platform, or an earlier station",
    )

    # GTFS feeds
    FEED_LACKS_FILE = "feed_lacks_file", "has no {name}", "zip all the files of one GTFS feed"
    SEVERAL_FEEDS = "several_feeds", "holds several feeds: {names}", "zip only one of them"
    ROUTE_NEEDED = "route_needed", "has several routes", "choose one of {routes}"
    UNKNOWN_ROUTE = "unknown_route", "has no single route {value!r}", "choose one of {routes}"
    DATE_NEEDED = "date_needed", "has different days for route {route}", "choose a date: {dates}"
    NO_SERVICE = "no_service", "has no trips of route {route} on {date}", "it runs {dates}"
    BAD_VALUE = "bad_value", "{value!r} cannot be used here", "write a value such as {example}"
    UNKNOWN_ID = "unknown_id", "{value!r} is not in {name}", "add it there, or correct it"
    CONFLICTING_ROWS = "conflicting_rows", "contradicts row {other}", "keep only one of them"

    # Measured radio samples
    NO_SAMPLE_HEADER = (
        "no_sample_header",
        "has no header row",
        "head the columns time, km, cell, rsrp_dbm, sinr_db and delay_ms",
    )
    UNKNOWN_UNIT = (
        "unknown_unit",
        "is in a unit that cannot be read",
        "convert it, and head it {example}",
    )
    NO_SAMPLES = "no_samples", "has no samples", "send at least one"
    TOO_MANY_SAMPLES = "too_many_samples", "has more than {limit} samples", "send them in parts"
    NOT_A_SAMPLE = (
        "not_a_sample",
        "is not a sample or a field of one",
        "a sample has time, km, cell, rsrp_dbm, sinr_db and delay_ms",
    )
    NO_VALUE = "no_value", "is empty", "every sample needs its time, kilometre and cell"
    NOTHING_MEASURED = (
        "nothing_measured",
        "has no RSRP, SINR or delay",
        "give one of them, or delete the row",
    )
    BAD_MOMENT = (
        "bad_moment",
        "{value!r} is not a date and time",
        "write the year first, as in 2026-03-01 08:00:00 or 2026-03-01T08:00:00+08:00",
    )
    OFF_THE_LINE = (
        "off_the_line",
        "{value!r} is not on the line",
        "its track runs from km {low} to km {high}",
    )
    MISSPELT_CELL = "misspelt_cell", "the line has no cell {value!r}", "did you mean {nearest}?"
    UNKNOWN_CELL = (
        "unknown_cell",
        "the line has no cell {value!r}",
        "use its ids, such as {examples}",
    )
    IMPLAUSIBLE = (
        "implausible",
        "{value!r} is not plausible",
        "{name} is from {low} to {high}; check the sign and the unit",
    )

    # Demand and connections
    NO_RECORDS = "no_records", "has no rows under a header", "head the columns {columns}"
    GOES_NOWHERE = (
        "goes_nowhere",
        "the journey starts and ends at {station}",
        "correct one of them, or delete the row",
    )
    EMPTY_PERIOD = "empty_period", "{value} is not after {start}", "correct one of them"
    NO_CONNECTIONS = (
        "no_connections",
        "has no trip that calls near a station of the line on that day",
        "choose the stops that belong to its stations, such as {stops}",
    )

    # Recorded incidents
    NOT_AN_INCIDENT = (
        "not_an_incident",
        "is not an incident file",
        "choose one that ends in .incident",
    )
    INCIDENT_VERSION = (
        "incident_version",
        "has format {found}, and this version reads format {known}",
        "open it with a newer Beamtwin",
    )
    INCIDENT_TOO_LONG = "incident_too_long", "is longer than {hours} hours", "export it in parts"
    INCIDENT_TOO_LARGE = (
        "incident_too_large",
        "has more than {limit_mb} MB, {unpacked_mb} MB unpacked, or {records} records",
        "export a shorter stretch",
    )
    NOT_RECORDED = "not_recorded", "has nothing that was recorded", "choose other times"

    # A timetable that the line cannot run
    TRIP_UNNUMBERED = (
        "trip_unnumbered",
        "it needs a number of its own",
        "number each trip differently",
    )
    TRIP_OFF_THE_LINE = (
        "trip_off_the_line",
        "the line has no station {station}",
        "use a station's id",
    )
    TRIP_TOO_SHORT = ("trip_too_short", "it needs at least two calls", "add a call")
    TRIP_UNTIMED = ("trip_untimed", "its first call has no time", "give its departure")
    TRIP_BACKWARDS = (
        "trip_backwards",
        "its times go backwards",
        "write a time after midnight as 24:05",
    )
    TRIP_OUT_OF_DAY = (
        "trip_out_of_day",
        "its times must lie from 00:00:00 to before 48:00:00",
        "move it into the service day",
    )
    TRIP_STANDS_STILL = (
        "trip_stands_still",
        "it calls at {station} twice in a row",
        "remove one call",
    )
    TRIP_NO_ROUTE = (
        "trip_no_route",
        "no train can run on from {origin} to {destination}: t"
        "here is no route without reversing, or the platform is too short",
        "split the trip where it turns",
    )
    TRIP_UNREACHABLE = (
        "trip_unreachable",
        "its train cannot get there from the end of trip {before}",
        "give it another service",
    )
    NO_WAY_OUT = (
        "no_way_out",
        "a {vehicle} has no way from a stabling berth to its start",
        "check the line's traffic directions",
    )
    NO_WAY_HOME = (
        "no_way_home",
        "a {vehicle} has no way from its end to a stabling berth",
        "check the line's traffic directions",
    )
    SERVICE_OVERLAPS = (
        "service_overlaps",
        "it leaves at {leaves}, before trip {before} of service {service} arrives at {arrives}",
        "move one, or give it another service",
    )
    TOO_FEW_TRAINS = (
        "too_few_trains",
        "the timetable needs {needed} trains at {time}, and the line has {available}",
        "widen the headway or add trains",
    )
    NOTHING_TO_RUN = ("nothing_to_run", "it has no trips", "add a trip")


class Problem(Struct, frozen=True, omit_defaults=True):
    """One fault in an input: where it is, such as `segment S12` or `row 4`, and its cause.

    In a table, `place` spells out `sheet` (or the file inside a zip), `row` (from 1) and `column`
    (its heading, or its letter in a grid).
    """

    place: str
    cause: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    suggestion: str | None = None
    code: ProblemCode | None = None
    params: dict[str, Param] = field(default_factory=dict)
    cause_zh: str | None = None  # where the cause is put together freely, and has no code

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" + (f"; {self.suggestion}" if self.suggestion else "")

    def __hash__(self) -> int:
        return hash((self.place, self.cause))

    @classmethod
    def of(
        cls,
        code: ProblemCode,
        sheet: str | None = None,
        row: int | None = None,
        column: str | None = None,
        **params: Param,
    ) -> Self:
        """A problem worded from the table. With no sheet, row or column, its place is `file`."""
        cause, suggestion = code.cause.format(**params), code.suggestion.format(**params)
        place = place_text(sheet, row, column)
        return cls(place, cause, sheet, row, column, suggestion or None, code, params)

    @classmethod
    def about(cls, place: str, code: ProblemCode, **params: Param) -> Self:
        """The same, for a place that is not in a table, such as `trip 0101`."""
        return replace(cls.of(code, None, None, None, **params), place=place)


def place_text(sheet: str | None, row: int | None, column: str | None) -> str:
    parts = {"sheet": sheet, "row": row, "column": column}
    return ", ".join(f"{word} {part}" for word, part in parts.items() if part) or "file"


class InputError(Exception):
    """An input cannot be used. Carries every problem found, not only the first."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @classmethod
    def at(cls, place: str, cause: str) -> Self:
        return cls([Problem(place, cause)])

    @classmethod
    def of(
        cls,
        code: ProblemCode,
        sheet: str | None = None,
        row: int | None = None,
        column: str | None = None,
        **params: Param,
    ) -> Self:
        return cls([Problem.of(code, sheet, row, column, **params)])
