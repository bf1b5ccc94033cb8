"""Reading reports, finding their beams, and believing their times."""

import json
import random

import pytest
from google.transit import gtfs_realtime_pb2 as rt

from tests.support.lines import three_stations
from tests.support.shadows import MIDNIGHT, checker_of, follower, globe_of, keep_up
from tests.support.twins import OUT, run_until, start, train_of
from twin.errors import InputError
from twin.formats.gtfs.positions import read_positions
from twin.formats.telemetry import read_reports
from twin.shadow.timing import FeedClock, TimeGate

NOON = MIDNIGHT + 12 * 3600
AT_B = {"kind": "position", "vehicle": "V", "track": "B-U", "offset_m": 40}


def check(body, gate=None, wall_s=0.0):
    message = read_reports(json.dumps(body).encode())
    return checker_of(three_stations()).check(message, gate or TimeGate(), wall_s)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (AT_B | {"track": "nowhere"}, "no track 'nowhere'"),
        (AT_B | {"offset_m": 9000}, "offset_m must lie between 0 and"),
        (AT_B | {"speed_mps": -1}, "speed_mps"),
        (AT_B | {"vehicle": "a\x00"}, "vehicle"),
        (AT_B | {"time": NOON * 1000}, "not in Unix seconds"),
        (AT_B | {"time": NOON + 3600}, "3600 s after the newest"),
        (AT_B | {"time": NOON - 3600}, "3600 s before the newest"),
        (AT_B | {"time": "2026-01-07T12:00:00"}, "timezone"),
        ({"kind": "position", "vehicle": "V"}, "needs `track` and `offset_m`, or `lat` and `lon`"),
        ({"kind": "position", "vehicle": "V", "lat": 0, "lon": 0}, "more than 60 m from any"),
        ({"kind": "switch", "id": "W99", "state": "normal"}, "no switch 'W99'"),
        ({"kind": "platform", "id": "B-U", "state": "ajar"}, "state"),
        ({"kind": "rumour"}, "kind"),
        (7, "object"),
    ],
)
def test_a_bad_report_is_named_and_the_good_ones_are_kept(bad, cause):
    zoned = AT_B | {"vehicle": "W", "time": "2026-01-07T20:00:00+08:00"}

    batch, [problem] = check({"time": NOON, "reports": [AT_B, bad, zoned]})

    assert (problem.place, cause in problem.cause) == ("reports[1]", True), problem
    assert [(one.vehicle, one.local_s) for one in batch.sightings] == [("V", NOON), ("W", NOON)]
    assert batch.local_s == NOON


@pytest.mark.parametrize(
    "body", [b"", b"[]", b"\xff", b'{"report": []}', b'{"reports": [%s1]}' % (b"1," * 2000)]
)
def test_a_body_that_is_no_batch_is_refused_whole(body):
    for read in read_reports, read_positions:
        with pytest.raises(InputError, match=r"^body: "):
            read(body)


def test_a_feed_message_names_its_bad_entities_and_passes_over_other_kinds():
    feed = rt.FeedMessage(header=rt.FeedHeader(gtfs_realtime_version="2.0", timestamp=int(NOON)))
    feed.entity.add(id="alert").alert.effect = rt.Alert.DETOUR
    feed.entity.add(id="lost").vehicle.stop_id = "A"
    for name, latitude in ("nan", float("nan")), ("%3D50%25", 30.0):
        where = rt.Position(latitude=latitude, longitude=160.0)
        feed.entity.add(id=name).vehicle.position.CopyFrom(where)

    message = read_positions(feed.SerializeToString())

    assert [problem.place for problem in message.problems] == ["entity[1]", "entity[2]"]
    assert [(place, one.vehicle) for place, one in message.reports] == [("entity[3]", "=50%")]


def test_one_wrong_clock_never_moves_the_twins_but_a_whole_feed_that_steps_does():
    gate = TimeGate()

    def send(time, wall_s):
        return check({"reports": [AT_B | {"time": time}]}, gate, wall_s)[0]

    for second in range(5):
        assert send(NOON + second, second).local_s == NOON + second
        assert send(NOON + 7200 + second, second) is None
    assert send(NOON + 600, 600).step is False  # after a silence
    assert [send(NOON - 3600, 601) for _ in range(4)] == [None] * 4  # one message, repeated
    assert send(NOON - 3599, 602) is None
    assert send(NOON - 3598, 603).step is True
    assert send(NOON - 3597, 604).step is False


def test_a_feed_that_is_played_fast_is_believed_once_it_has_shown_its_pace():
    gate = TimeGate()

    believed = [check({"time": NOON + 120 * n}, gate, 2.0 * n)[0] is not None for n in range(7)]

    assert believed == [True, False, False, True, True, True, True]


def test_equipment_may_give_the_time_of_its_last_change():
    gate, doors = TimeGate(), {"kind": "platform", "id": "B-U", "state": "closed"}
    check({"time": NOON}, gate)

    for second in range(4):
        batch, problems = check({"reports": [doors | {"time": NOON - 9000 + second}]}, gate)
        assert (problems, batch.local_s, batch.step, len(batch.readings)) == ([], NOON, False, 1)


@pytest.mark.parametrize("rate", [1, 10, 60])
def test_the_clock_runs_on_at_the_feeds_pace_whatever_comes_late(rate):
    clock = FeedClock()
    for sent_s, late_s in enumerate([0, 0.3, 0, 0.1, 0, 0.2, 0, 0.4, 0]):
        clock.hear(NOON + 2 * sent_s * rate, 2 * sent_s + late_s)
    clock.hear(NOON, 16.5)

    assert clock.rate == rate
    assert clock.local_s(17.0) == pytest.approx(NOON + 17 * rate)


@pytest.mark.parametrize("beam", ["U", "D"])
def test_rough_coordinates_without_a_bearing_settle_on_the_right_one_of_two_beams(beam):
    real, shadow, chance = start(OUT), follower(OUT), random.Random(3)
    globe, right = globe_of(real.line), []
    run_until(real, "06:02:20")

    def rough(report):
        point = globe.point(report["track"].replace("C-U", f"C-{beam}"), report["offset_m"])
        lat, lon = globe.position(point + complex(chance.gauss(0, 2), chance.gauss(0, 2)))
        return report | {"lat": lat, "lon": lon, "track": None, "direction": None}

    for _ in range(30):
        keep_up(real, shadow, 2, change=rough)
        shown = train_of(shadow, "1")
        right.append(shown.track.startswith(f"B~C-{beam}") and shown.direction == 1)

    assert all(right[15:])
