"""Forks of the demo twin, stepped by hand."""

import zlib

import msgspec

from tests.support.live import take_over

HOLD = {"kind": "platform.hold", "platform": "JH-U"}
RELEASE = {"kind": "platform.release", "platform": "JH-U"}


def forked(api, twin="demo", **body):
    """The runner of a new fork."""
    return take_over(api("POST", f"/twins/{twin}/forks", body or b"", 202)["id"])


def give(api, runner, kind, status=202, **arguments):
    api("POST", f"/twins/{runner.run.twin_id}/commands", {"kind": kind, **arguments}, status)


def moment_of(frame):
    return {name: frame[name] for name in ("run", "day", "t")}


def state_of(engine):
    """All of its checkpoint, in a form in which a difference can be read."""
    return msgspec.msgpack.decode(zlib.decompress(engine.checkpoint()[len(b"BEAMTWIN") + 1 :]))


def thinner_draft(api, runner):
    """The id of a draft with only the trips that start in the next five minutes."""
    now_s, trips = runner.engine.t, runner.engine.timetable.trips
    soon = [trip for trip in trips if now_s < trip.start_s < now_s + 300 and not trip.coupling]
    return int(api.draft(*soon, name="Thin <b>").rpartition("/")[2])
