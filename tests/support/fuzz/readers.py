"""Each reader of users' files: its valid samples, how to damage them, and the steps after it."""

import datetime
import signal
from collections.abc import Callable, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import msgspec
import zstandard
from django.db import transaction
from django.test import Client
from hypothesis import strategies as st

from backend.accounts import credentials
from backend.lines.store import import_line
from backend.replay import incidents
from backend.replay.tables import Tables
from tests.support.drill_files import SMALL
from tests.support.feeds import Metro
from tests.support.fuzz.examples import for_examples
from tests.support.fuzz.mutations import (
    everywhere,
    in_bytes,
    in_cells,
    in_json,
    in_tokens,
    in_toml,
    in_zip,
    to_bounds,
)
from tests.support.lines import three_stations
from tests.support.scenarios import small_venue
from tests.support.twins import FOLLOWER, OUT, trip
from twin.engine import Twin
from twin.errors import InputError
from twin.formats.drill import parse_drill
from twin.formats.export import export_timetable
from twin.formats.fixtures import default_vehicles
from twin.formats.gtfs import line_from_gtfs
from twin.formats.linefile import dump_line
from twin.formats.record import render_record
from twin.formats.scenario import SUITE, parse_scenario
from twin.formats.timetable import parse_timetable
from twin.line.check_values import RANGES
from twin.plan.conflicts import Checker
from twin.scenario.suite import run_test
from twin.timetable import Coupling, Timetable
from twin.training.responses import play

HANG_S = 20  # of processor time, for a sample that takes a fraction of a second
MOST_LOOKS = 400  # a file may ask for hours of simulation, which jobs limit
INCIDENT = Path(__file__).parents[2] / "backend" / "replay" / "stored" / "format-1.incident"
REPLAYED = (
    *("frames", "plan", "running", "network", "network/history", "alarms", "commands", "events"),
    *("line", "sectors", "file"),
)
COUPLED = msgspec.structs.replace(
    trip("5", "A 06:00, B 06:02:10, C 06:04:20"), coupling=Coupling("virtual", "1", "A", "C")
)
DAY = Timetable((OUT, FOLLOWER, trip("2", "C 06:10, B 06:12:30, A 06:15", "S1")))
GRIDS = (
    "上行\n车次,白蜡林,,桦山,,雪松园,\n,到,发,到,发,到,发\n01,,6:00,6:02,6:03,6:05,\n",
    "Station,,01,03\nA,dep,6:00,6:10\nB,arr,6:02,pass\nB,dep,6:03,\nC,arr,6:05,6:15\n",
)


class Reader(NamedTuple):
    samples: Callable[[], Sequence[bytes]]
    ways: Sequence[Callable]  # besides damage to the bytes
    use: Callable[[bytes], None]


class Hang(BaseException):
    pass


class Enough(Exception):
    """A run has gone on for as long as is worth watching."""


def _run(line, timetable):
    twin = Twin.start(line, timetable, daily=False)
    twin.run_to(max(twin.tick, twin.tick_at(timetable.trips[0].start_s + 150)))
    msgspec.json.encode(twin.view())
    Twin.restore(line, twin.checkpoint())


def use_line(data):
    tables = Tables(data.decode(errors="replace"))
    with transaction.atomic():
        import_line(tables.line)
        transaction.set_rollback(True)
    msgspec.json.encode([tables.division, tables.interlocking, tables.running_times])
    assert tables.survey.report
    Checker(tables.line).check(DAY)
    _run(tables.line, DAY)


@cache
def _checker():
    return Checker(three_stations())


def use_timetable(data):
    timetable = parse_timetable(data, three_stations())
    msgspec.json.encode(_checker().check(timetable))
    for form in ("csv", "json", "graph"):
        export_timetable(timetable, three_stations(), form)
    _run(three_stations(), timetable)


def use_feed(data):
    imported = line_from_gtfs(data, None, None, default_vehicles()[0])
    _run(imported.line, imported.timetable)


def _impatient():
    looks = iter(range(MOST_LOOKS))

    def look():
        if next(looks, None) is None:
            raise Enough

    return look


def use_scenario(data):
    with suppress(Enough):
        result = run_test(small_venue(), parse_scenario(data), on_look=_impatient())
        render_record([result], three_stations(), datetime.datetime(2026, 1, 1))


def use_drill(data):
    drill = parse_drill(data)
    for response in drill.responses[:1]:
        with suppress(Enough):
            msgspec.json.encode(play(small_venue(), drill, response, _impatient()))


@transaction.atomic
def use_incident(data):
    user = credentials.ensure_user("fuzz", "admin")
    recording = incidents.store(data, user).recording
    token = credentials.new_token(user, "admin")
    client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})
    for part in REPLAYED:
        query = {"t": recording.spans[-1][1], "count": 60}
        assert client.get(f"/api/v1/recordings/{recording.pk}/{part}", query).status_code < 500
    transaction.set_rollback(True)


def in_records(*ways):
    """Damages one record of an incident file that is soundly packed."""

    def damage(random, data):
        records = zstandard.ZstdDecompressor().stream_reader(data).read().splitlines()
        at = random.choice((1, random.randrange(len(records))))  # the dossier, or any
        records[at] = random.choice(ways)(random, records[at])
        return zstandard.compress(b"\n".join(records) + b"\n")

    return damage


def _exported(form):
    days = DAY, Timetable((OUT, COUPLED))
    return [export_timetable(day, three_stations(), form).data for day in days]


def _feeds():
    metro = Metro(A=0, B=900, C=2000 + 300j).shape("s", [0, 900, 1500, 2000 + 300j])
    metro.trip("ABC", 21_600, "b", "s")
    metro.trip("CBA", 22_500, "b")
    metro.tables["frequencies"] = "trip_id,start_time,end_time,headway_secs\nt1,6:00:00,6:20:00,900"
    metro.tables["calendar_dates"] = "service_id,date,exception_type\nWK,20260105,2"
    return [metro.zip()]


def _scenarios():
    return [(SUITE / f"DB61-6.{item}.toml").read_bytes() for item in (22, 24, 29, 38)]


_TABLES = in_zip(in_cells, in_cells, in_tokens, in_bytes)
_TOML = in_toml, in_toml, in_tokens
READERS = {
    "line": Reader(
        lambda: [dump_line(three_stations()).encode()],
        (*_TOML, everywhere, *[to_bounds(RANGES)] * 3),
        use_line,
    ),
    "csv": Reader(partial(_exported, "csv"), (in_cells, in_tokens, everywhere), use_timetable),
    "grid": Reader(lambda: [grid.encode() for grid in GRIDS], (in_cells, in_tokens), use_timetable),
    "xlsx": Reader(partial(_exported, "xlsx"), (in_zip(in_tokens, in_bytes),), use_timetable),
    "json": Reader(partial(_exported, "json"), (in_json, in_tokens, everywhere), use_timetable),
    "gtfs": Reader(partial(_exported, "gtfs"), (_TABLES,), use_timetable),
    "gtfs line": Reader(_feeds, (_TABLES,), use_feed),
    "scenario": Reader(_scenarios, _TOML, use_scenario),
    "drill": Reader(lambda: [SMALL.encode()], _TOML, use_drill),
    "incident": Reader(
        lambda: [INCIDENT.read_bytes()], (in_records(in_json, in_json, in_tokens),), use_incident
    ),
}


@contextmanager
def _unless_it_hangs():
    def give_up(*_):
        raise Hang

    before = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, HANG_S)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def is_accepted(name, data):
    """Whether the reader and the steps after it take the file. Raises unless they say why not."""
    try:
        with _unless_it_hangs():
            READERS[name].use(data)
    except InputError as error:
        assert error.problems and all(each.place and each.cause for each in error.problems)
        msgspec.json.encode(error.problems)  # as the API would
        return False
    return True


@cache
def samples_of(name):
    """Using them also compiles the kernel, which would otherwise count as a hang."""
    samples = READERS[name].samples()
    for sample in samples:
        READERS[name].use(sample)
    return samples


def fuzz(name, examples, first_seed, attempt):
    """Calls `attempt` with each of so many damaged files. The same seed gives the same ones."""

    def damage(example):
        sample, random = example
        way = random.choice(READERS[name].ways) if random.random() < 0.85 else in_bytes
        attempt(way(random, sample))

    sources = st.tuples(st.sampled_from(samples_of(name)), st.randoms(use_true_random=True))
    for_examples(sources, examples, first_seed, damage)
