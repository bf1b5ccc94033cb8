"""The arrivals and departures of other transport at a line's stations, from a table or a feed."""

import datetime
import math
from collections.abc import Iterator, Mapping

from msgspec import Struct
from msgspec.structs import replace

from twin.errors import InputError, ProblemCode
from twin.formats.archive import ZIP_MARKS
from twin.formats.formulas import from_text, is_dashes
from twin.formats.records import Record, Records, after_midnight
from twin.formats.sheets.workbook import is_workbook
from twin.formats.table import Column, fold
from twin.formats.text import check_size
from twin.line.model import Line
from twin.proposals.goals import LONGEST_NAME, LONGEST_WALK_S, MOST_CONNECTIONS, Connection

NEAR_M = 500.0
_ALIASES = {
    "station": "stationid stationname stop 车站 站名 站点 接驳车站 换乘站",
    "arrival": "arrivaltime arr arrives 到 到达 到站 到达时间 到站时间 到达时刻",
    "departure": "departuretime dep departs 发 出发 发车 起飞 出发时间 发车时间 起飞时间 出发时刻",
    "name": "trip flight train service route 名称 班次 车次 航班 航班号 线路",
    "passengers": "people persons pax 人数 换乘人数 客流",
    "walk": "walkmin walkminutes walking walkingtime 步行 步行时间 步行分钟 换乘时间",
}
COLUMNS = [
    Column(name, tuple(words.split()), name == "station") for name, words in _ALIASES.items()
]


class FeedStop(Struct):
    """A stop of a feed, or its parent station. `station` is the line's that it belongs to."""

    id: str
    name: str
    station: str | None


class Connections(Struct):
    connections: list[Connection]  # in order of time
    stops: list[FeedStop]  # of a feed, the matched ones first


def parse_connections(
    data: bytes,
    line: Line,
    *,
    sheet: str | None = None,
    route: str | None = None,
    date: datetime.date | None = None,
    stops: Mapping[str, str] = {},
    near_m: float = NEAR_M,
) -> Connections:
    """`stops` gives a station for a feed's stop, each by id or name. It then replaces nearness."""
    check_size(data)
    if data.startswith(ZIP_MARKS) and not is_workbook(data):
        from twin.formats.gtfs.connections import feed_connections

        found, matched = feed_connections(data, line, route, date, stops, near_m)
        listed = [FeedStop(*stop) for stop in matched]
    else:
        for option, given in ("route", route), ("date", date), ("stops", stops):
            if given:
                raise InputError.of(ProblemCode.UNUSED_OPTION, option=option)
        found, listed = _table(Records(data, line, COLUMNS, ("arrival", "departure"), sheet)), []
    if len(found) > MOST_CONNECTIONS:
        raise InputError.of(ProblemCode.TOO_MANY_ROWS, limit=MOST_CONNECTIONS)
    return Connections(sorted(found, key=lambda each: each.time_s), listed)


def _table(records: Records) -> list[Connection]:
    found = [each for record in records.rows for each in _of_row(records, record)]
    records.check()
    times_s = after_midnight([each.time_s for each in found])
    return [replace(each, time_s=time_s) for each, time_s in zip(found, times_s, strict=True)]


def _of_row(records: Records, record: Record) -> Iterator[Connection]:
    def given(column: str) -> bool:
        return bool(record.get(column)) and not is_dashes(record.get(column))

    station, name = records.station(record, "station"), from_text(record.get("name"))
    people = records.number(record, "passengers", 100_000, "80") if given("passengers") else None
    walk_s = None
    if given("walk"):
        minutes = fold(record.get("walk")).removesuffix("min").removesuffix("分钟").strip()
        bare = record._replace(cells={"walk": minutes})
        walk_min = records.number(bare, "walk", LONGEST_WALK_S / 60, "5")
        walk_s = None if math.isnan(walk_min) else round(60 * walk_min)
    if not (given("arrival") or given("departure")):
        column = "arrival" if "arrival" in record.cells else "departure"
        records.report(ProblemCode.BAD_TIME, record, column, value=record.get(column))
    for kind in "arrival", "departure":
        for time_s in records.times_s(record, kind) if given(kind) and people != 0 else ():
            yield Connection(station, kind, time_s, name[:LONGEST_NAME], people, walk_s)
