"""A small line, and one of everything that users can add to it, with markup in every text."""

import datetime
import json
from functools import cache

import requests
from msgspec.structs import replace

from tests.support.drill_files import SMALL
from tests.support.lines import three_stations
from tests.support.stack import Stack
from twin.formats.fixtures import default_vehicles
from twin.formats.linefile import dump_line
from twin.formats.timetable import dump_timetable
from twin.line.build import build_line
from twin.timetable import Call, Timetable, Trip

MARK = '<a href="#marked">m</a>'  # a link is markup to HTML and to Plotly alike
SCENARIO = f"""title = '{MARK}'
site = "platform"
[[step]]
caption = '{MARK}'
do = {{ kind = "platform.hold", platform = "$platform" }}
"""


@cache
def marked_line():
    def marked(named):
        names = {"name", "name_zh"} & set(named.__struct_fields__)
        return replace(named, **{name: getattr(named, name) + MARK for name in names})

    stations = [marked(station) for station in three_stations().stations]
    vehicles = [marked(vehicle) for vehicle in default_vehicles()]
    return replace(marked(build_line(stations, vehicles=vehicles, headway_s=300)), id="marked")


def marked_timetable():
    """A train shuttles through the morning peak."""

    def trip(number):
        first, middle, last = "ABC"[:: (-1) ** number]
        t = 7 * 3600 + 600 * number
        calls = Call(first, None, t), Call(middle, t + 150, t + 190), Call(last, t + 340)
        return Trip(f"{number}{MARK}", calls, MARK)

    return Timetable(tuple(map(trip, range(12))))


def marked_stack(folder):
    (line := folder / "line.toml").write_text(dump_line(marked_line()), "utf-8")
    (day := folder / "day.csv").write_text(dump_timetable(marked_timetable()), "utf-8")
    return Stack(folder, "--line", line, "--timetable", day)


class Furnisher:
    """Adds things as an admin. `ids` has the newest of each collection, under its name in paths."""

    def __init__(self, stack):
        self.url = f"{stack.url}/api/v1"
        self.session = requests.Session()
        self.session.trust_env = False  # no proxy
        self.session.headers["Authorization"] = f"Bearer {stack.token('robot', 'admin')}"
        self.twin, self.ids = "/twins/demo", {"twins": "demo"}

    def get(self, path):
        return self.session.get(self.url + path).json()

    def add(self, path, body=None, *, file=None, under=None):
        files = file and {"file": (f"{MARK.replace('/', '')}.txt", file)}
        answer = self.session.post(self.url + path, body and json.dumps(body), files=files)
        assert answer.ok, (path, answer.text)
        made = answer.json()
        self.ids[under or path.rpartition("/")[2]] = made.get("key", made.get("id"))
        return made

    def add_texts(self):
        """All that takes a user's words, and needs no batch job."""
        twin, named, said = self.twin, {"name": MARK}, {"text": MARK}
        line = self.get(f"{twin}/line")
        self.ids |= {"lines": line["id"], "vehicles": line["trains"][0]["id"]}
        of_line, books = f"/lines/{line['id']}", f"{twin}/maintenance"
        copy = named | {"revision": self.get(f"{twin}/plan")["revision"]}
        draft = self.add(f"{of_line}/drafts", copy, under="timetables")
        note = {"version": draft["version"], "note": MARK}
        self.add(f"/timetables/{draft['id']}/revisions", note)
        origin, destination = (station["id"] for station in line["stations"][:2])
        flows = f"origin,destination,from,until,passengers\n{origin},{destination},7:00,9:00,500"
        self.add(f"{of_line}/demand-files", file=flows, under="demands")
        sample = f"{datetime.date.today()} 00:00:00,0.5,{line['cells'][0]['id']},-80"
        self.add(f"{of_line}/measurements", file=f"time,km,cell,rsrp_dbm\n{sample}")
        self.add(f"{twin}/shares", named)
        self.add(f"{twin}/acceptance/tests", file=SCENARIO)
        self.add("/drills", {"text": SMALL.replace('"<b>The gap</b>"', f"'{MARK}'")})
        self.ids["assets"] = self.get(f"{books}/assets")[0]["id"]
        self.add(f"{books}/orders", said | {"title": MARK, "asset": self.ids["assets"]})
        self.add(f"{books}/log", said)
        self.add(f"{books}/plans", named | {"asset_type": "ato", "every_days": 1})
        self.add(f"{books}/spares", named | {"code": MARK})
        self.ids["recordings"] = self.get(f"{twin}/recordings")[0]["id"]
        self.add(f"/recordings/{self.ids['recordings']}/incidents", named)
