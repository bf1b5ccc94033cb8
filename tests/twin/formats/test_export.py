import csv
import io
import random
import re
import zipfile
from xml.etree import ElementTree

import pytest

from tests.support.lines import three_stations
from twin.formats.export import export_timetable
from twin.formats.fixtures import DEMO_LINE
from twin.formats.linefile import read_line
from twin.formats.timetable import parse_timetable
from twin.timetable import Call, Timetable, Trip

AWKWARD = [
    *("0101", "101", "1.0", "1e3", "=1+1", "'=1+1", "+86", "-", "--", "@A1", "'t", "''", '="7"'),
    *("a,b", 'say "x"', "a;b|c", "two\nlines", "a\tb", "车次", "trip", "Total", "6:00", "A"),
    *("pass", "n/a", "None", "TRUE", "０１", "<b>&amp;", "_x0041_", "<r>x</r>", "{=A1}", "🚝"),
]


def random_timetable(seed):
    rng, trips = random.Random(seed), []
    for name in AWKWARD:
        stations = rng.choice(["ABC", "CBA", "AC", "BA", "ABCBA"])
        time_s, calls = rng.choice([0, 86_000, 86_400, rng.randrange(160_000)]), []
        for i, station in enumerate(stations):
            times_s = [time_s, time_s + rng.choice([0, 30, 61])]
            time_s = times_s[1] + rng.randrange(1, 400)
            for side in rng.sample([0, 1], rng.randint(0, 2 if 0 < i < len(stations) - 1 else 1)):
                times_s[side] = None
            calls.append(Call(station, *times_s))
        trips.append(Trip(name, tuple(calls), rng.choice(["", *AWKWARD])))
    return Timetable(tuple(sorted(trips, key=lambda trip: trip.start_s)))


@pytest.mark.parametrize(("form", "seeds"), [("csv", 30), ("json", 30), ("xlsx", 4), ("gtfs", 5)])
def test_every_export_imports_again_unchanged(form, seeds):
    line = three_stations()
    for seed in range(seeds):
        timetable = random_timetable(seed)
        words = {"title": AWKWARD[seed], "language": ("en", "zh-hans")[seed % 2]}

        export = export_timetable(timetable, line, form, **words)

        assert parse_timetable(export.data, line).trips == timetable.trips, seed


def test_no_name_becomes_a_formula():
    timetable, line = random_timetable(0), three_stations()

    rows = csv.reader(io.StringIO(export_timetable(timetable, line, "csv").data.decode()))
    book = zipfile.ZipFile(io.BytesIO(export_timetable(timetable, line, "xlsx", title="=2").data))

    assert [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))] == []
    assert b"<f" not in book.read("xl/worksheets/sheet1.xml")
    assert b"<t>=1+1</t>" in book.read("xl/sharedStrings.xml")


def pages(timetable, line, **words):
    html = export_timetable(timetable, line, "graph", **words).data.decode()
    assert "<script" not in html
    return [ElementTree.fromstring(page) for page in re.findall(r"<svg.*?</svg>", html, re.DOTALL)]


def test_the_graph_names_every_trip_and_keeps_names_as_text():
    found = pages(random_timetable(1), three_stations(), title="<script>", language="zh")

    texts = {text.text for page in found for text in page.iter("text")}
    assert texts >= {*AWKWARD, "白蜡林", "雪松园"}


def test_a_branch_is_drawn_below_the_main_line_from_its_junction():
    trip = Trip("B1", (Call("BL", None, 21_600), Call("ZH", 21_900, None)))  # passes SX

    (page,) = pages(Timetable((trip,)), read_line(DEMO_LINE))

    names = [text.text for text in page.iter("text") if text.get("style")]
    assert names[-6:] == [
        *("Twin Streams", "Starlight New Town", "Skyport"),
        *("Twin Streams", "Bamboo Sea", "Flying Falls"),
    ]
    trunk, branch = (
        [float(n) for n in re.findall(r"[\d.]+", path.get("d"))]
        for path in page.iterfind("path[@class='down']")
    )
    assert trunk[-2] == branch[0]  # the same time at the junction
    assert trunk[1] < trunk[-1] < branch[1] < branch[-1]
