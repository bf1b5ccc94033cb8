"""Made-up GTFS feeds. Places are metres east + i north of a point at 48° N, 11° E."""

import csv
import io
import math
import zipfile
from itertools import pairwise

from twin.timetable import clock_text

DEGREE_M = 111_194.9
CALENDAR = (
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "WK,1,1,1,1,1,0,0,20260101,20261231\n"
)


def zipped(tables, folder="", encoding="utf-8"):
    """Each table is text, bytes, a list of rows as dicts, or None for no such file."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, table in tables.items():
            if isinstance(table, list):
                table = as_text(table)
            if table is not None:
                content = table if isinstance(table, bytes) else table.encode(encoding)
                archive.writestr(f"{folder}{name}.txt", content)
    return data.getvalue()


def as_text(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list({column: None for row in rows for column in row}))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {
        name.removesuffix(".txt"): list(csv.DictReader(io.StringIO(archive.read(name).decode())))
        for name in archive.namelist()
    }


def lat_lon(place):
    lat = 48 + place.imag / DEGREE_M
    return round(lat, 7), round(11 + place.real / DEGREE_M / math.cos(math.radians(lat)), 7)


class Metro:
    """One route, whose stops are named by single letters."""

    def __init__(self, **places):
        self.places = places
        self.tables = {
            "routes": "route_id,route_short_name,route_long_name\nR,U1,Test Line\n",
            "calendar": CALENDAR,
            "stops": [self.stop(id, f"Stop {id}", place) for id, place in places.items()],
            "trips": [],
            "stop_times": [],
        }

    @staticmethod
    def stop(id, name, place):
        lat, lon = lat_lon(complex(place))
        return {"stop_id": id, "stop_name": name, "stop_lat": lat, "stop_lon": lon}

    def trip(self, stops, start_s, block="", shape=""):
        """Adds a trip at an ordinary metro's pace, and returns when it ends."""
        id, time_s = f"t{len(self.tables['trips']) + 1}", start_s
        self.tables["trips"].append(
            {"route_id": "R", "service_id": "WK", "trip_id": id}
            | {"block_id": block, "shape_id": shape}
        )
        hops_m = [abs(self.places[a] - self.places[b]) for a, b in pairwise(stops)]
        for number, (stop, hop_m) in enumerate(zip(stops, [0, *hops_m], strict=True)):
            arrival_s = time_s + bool(number) * round(45 + hop_m / 16)
            time_s = arrival_s + 25 * (0 < number < len(stops) - 1)
            self.tables["stop_times"].append(
                {"trip_id": id, "stop_id": stop, "stop_sequence": number}
                | {"arrival_time": clock_text(arrival_s), "departure_time": clock_text(time_s)}
            )
        return time_s

    def both_ways(self, stops, starts_s, **options):
        for start_s in starts_s:
            self.trip(stops, start_s, **options)
            self.trip(stops[::-1], start_s, **options)
        return self

    def shuttle(self, stops, start_s, block, turn_s, trips=4):
        for number in range(trips):
            start_s = self.trip(stops[:: (-1) ** number], start_s, block) + turn_s
        return self

    def shape(self, id, places):
        self.tables.setdefault("shapes", []).extend(
            {"shape_id": id, "shape_pt_sequence": n, "shape_pt_lat": lat, "shape_pt_lon": lon}
            for n, (lat, lon) in enumerate(map(lat_lon, places))
        )
        return self

    def zip(self):
        return zipped(self.tables)
