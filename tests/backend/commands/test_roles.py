"""Every command against every role, over both channels. The table is not derived from the code."""

import re
from pathlib import Path

import msgspec
import pytest
from asgiref.sync import async_to_sync

from backend.live.models import CommandRecord
from tests.support.live import post, step, submit, take_over
from twin.commands import Role
from twin.engine import Twin

LETTERS = {
    "viewer": "-",
    "planner": "P",
    "dispatcher": "D",
    "vehicle_dispatcher": "V",
    "passenger_dispatcher": "G",
    "depot_dispatcher": "Y",
    "station_operator": "S",
    "maintainer": "M",
    "instructor": "I",
    "admin": "A",
}
# kind, steps, roles, arguments
TABLE = """
route.set               1  ADSY      route
route.call_on           2  ADSY      route
route.cancel            1  ADSY      route
route.release           2  ADSY      route
signal.close            1  ADSY      signal
signal.reopen           1  ADSY      signal
signal.block            1  ADSY      signal
signal.unblock          2  ADSY      signal
routing.manual          1  ADSY
routing.automatic       1  ADSY
switch.move             1  ADSY      switch position
switch.lock             1  ADSY      switch
switch.unlock           2  ADSY      switch
switch.block            1  ADSY      switch
switch.unblock          2  ADSY      switch
switch.authorise        2  ADSY      switch
switch.control          2  AM        switch mode=local
switch.move_locally     2  AM        switch position
section.block           1  ADSY      section
section.unblock         2  ADSY      section
section.reset           2  ADSY      section
speed_limit.set         2  ADS       section kmh
speed_limit.cancel      2  ADS       section
platform.emergency_stop 1  ADSG      platform
platform.reset_stop     2  ADS       platform
control.transfer        2  ADSY      area to=station
platform.hold           1  ADS       platform
platform.release        1  ADS       platform
platform.depart         1  ADS       platform
line.release_holds      1  AD
platform.skip           1  AD        platform
platform.unskip         1  AD        platform
platform.dwell          1  AD        platform
platform.running_level  1  AD        platform percent
train.running_level     1  AD        train percent
train.skip              1  AD        train station
train.unskip            1  AD        train
train.destination       1  ADY       train
train.trip              1  ADY       train trip=1
train.automatic         1  ADY       train
regulation.set          1  AD        by=headway
regulation.limit        1  AD        trains
service.short_turns     1  AD        section
service.single_track    2  AD        section
service.restore         1  AD        section
train.emergency_brake   1  ADY       train
train.release_brake     2  ADY       train
train.mode              2  ADYI      train mode=CM
train.drive             1  ADYI      train
train.couple            1  ADY       train leader
train.uncouple          1  ADY       train
train.rescue            2  AD        train casualty
trip.add                1  ADP       trip
trip.cancel             1  ADP       trip=1
plan.publish            1  ADP       revision
demand.set              1  ADPGI
radio.outage            1  ADI       network=A
radio.failure           1  ADI       element
radio.train_failure     1  ADI       train
radio.interference      1  ADI       cell
radio.crowd             1  ADI       station
radio.lose_isolation    1  ADI
radio.message_fault     1  ADI       fault=late
radio.restore           1  ADI
fault.switch            1  ADI       switch
fault.axle_counter      1  ADI       section
fault.stc               1  ADI       area part=link
fault.train             1  ADI       train part=ato
power.switch            2  AD        on
power.morning           1  AD        automatic
train.wake              1  ADYV      train
train.sleep             1  ADYV      train
train.work_state        1  ADYV      train
train.maintenance       1  ADYVM     train
train.cleaning          1  ADY       train minutes
train.wash              1  ADY       train
train.shunt             1  ADY       train place
inspection.set          1  AD
shed.door               1  ADY       shed open
shed.bypass             2  ADY       shed
shed.stop_wash          1  ADY       shed
platform.doors          1  ADS       platform open
train.doors             1  AD        train open
platform.isolate_door   1  ADSM      platform door
train.isolate_door      1  ADYVM     train side=left door
platform.bypass         2  ADS       platform what=gap
train.clear             1  AD        train
platform.clear          1  ADS       platform
platform.confirm_clear  1  ADS       platform
clearing.set            1  AD        automatic
staff.switch            1  ADSYM     sector
staff.bypass            2  ADSY      sector
zone.lift               2  AD        zone
line.emergency_brake    1  AD
train.reset             2  ADYV      train part=breaker
train.device            1  ADYV      train device=lights
train.bypass_perception 2  AD        train
train.fire_order        1  AD        train
train.evacuate          2  AD        train
weather.zone            1  AD        sector
weather.special         1  AD
passengers.announce     1  ADSG      text
camera.train            1  ADSYVG    train
camera.section          1  ADSYVG    section
camera.close            1  ADSYVG
intercom.call           1  ADI       train
intercom.answer         1  ADG       call
intercom.end            1  ADG       call
fault.platform          1  ADI       platform part=gap
fault.shed              1  ADI       shed
fault.power             1  ADI       supply
fault.stopping          1  ADI       train error_m
incident.train          1  ADI       train what=fire
incident.fire           1  ADI       sector
incident.flood          1  ADI       sector
incident.obstacle       1  ADI       section
weather.set             1  ADI
fault.clear             1  ADIMV
fault.asset             1  ADI       asset
fault.wear              1  ADI       asset hours
fault.rates             1  ADI       scale
asset.repair            1  ADIMV     asset
asset.software          1  AM        asset version
alarm.acknowledge       1  ADSYVGMI
alarm.shelve            1  ADSYVGMI  alarm
alarm.unshelve          1  ADSYVGMI  alarm
clock.pause             1  ADI
clock.resume            1  ADI
clock.speed             1  ADI       speed
clock.jump              1  ADI       t
"""
ROWS = [line.split() for line in TABLE.strip().splitlines()]
STATUSES = {"1": [202], "2": [428, 202]}


def expected(role):
    return {
        kind: STATUSES[steps] if LETTERS[role] in roles else [403]
        for kind, steps, roles, *_ in ROWS
    }


@pytest.fixture
def bodies(runner):
    values = {"position": "reverse", "kmh": 40, "percent": 90, "trains": 2, "alarm": 1, "speed": 2}
    values |= {"t": 0, "revision": runner.run.today_revision_id}
    values |= dict.fromkeys(("on", "automatic", "open"), True)
    values |= dict.fromkeys(("minutes", "door", "zone", "call", "error_m", "hours", "scale"), 1)
    values["trip"] = msgspec.to_builtins(runner.engine.timetable.trips[0])
    return [
        {"kind": kind}
        | {
            name: given or values.get(name, "X")
            for name, _, given in (argument.partition("=") for argument in arguments)
        }
        for kind, _, _, *arguments in ROWS
    ]


def assert_logged(role, channel):
    """One entry for each command, and only the permitted ones wait for the worker."""
    log = CommandRecord.objects.filter(role=role, user__username=role, channel=channel)
    assert list(log.order_by("pk").values_list("body__kind", "result")) == [
        (kind, "forbidden" if statuses == [403] else "pending")
        for kind, statuses in expected(role).items()
    ]


def test_the_table_has_every_role_and_every_command(program):
    assert set(LETTERS) == set(Role)
    assert {
        each["kind"]: (each["safety"], {LETTERS[role] for role in each["roles"]})
        for each in program("viewer").get("/api/v1/commands").json()
    } == {kind: (steps == "2", set(roles)) for kind, steps, roles, *_ in ROWS}


def test_the_manual_lists_every_command_and_marks_those_of_two_steps():
    manual = (Path(__file__).parents[3] / "docs" / "reference" / "commands.md").read_text()
    table = manual.partition("## Kinds")[2].partition("##")[0]
    listed = re.findall(r"(\*\*)?`(\w+\.\w+)`", table)
    assert {kind: "2" if bold else "1" for bold, kind in listed} == {row[0]: row[1] for row in ROWS}


def test_every_command_against_every_role_over_rest(bodies, program):
    for role in LETTERS:
        client, seen = program(role), {}
        for body in bodies:
            answers = [post(client, body)]
            if token := answers[0].json().get("confirmation"):
                answers.append(post(client, body, Confirmation=token))
            seen[body["kind"]] = [answer.status_code for answer in answers]

        assert seen == expected(role), role
        assert_logged(role, "rest")
        me = client.get("/api/v1/me").json()
        assert set(me.pop("commands")) == {kind for kind in seen if seen[kind] != [403]}
        assert me == {
            "name": role,
            "role": role,
            "can_plan": role in ("planner", "admin"),
            "can_measure": role in ("planner", "admin", "maintainer", "dispatcher"),
            "can_share": role != "viewer",
        }


def test_every_command_against_every_role_over_the_socket(bodies, signed_in, open_socket):
    @async_to_sync
    async def give_all(client):
        seen = {}
        async with open_socket(client) as socket:
            for body in bodies:
                answers = [await socket.ask(body)]
                if token := answers[0].get("confirmation"):
                    answers.append(await socket.ask(body, confirmation=token))
                seen[body["kind"]] = [answer["status"] for answer in answers]
        return seen

    for role in LETTERS:
        assert give_all(signed_in(role)) == expected(role), role
        assert_logged(role, "websocket")


def test_the_engine_learns_the_role_also_in_recovery(runner, demo_line, monkeypatch):
    roles, apply = [], Twin.apply

    def noting(twin, command, role=None):
        roles.append(role)
        return apply(twin, command, role)

    monkeypatch.setattr(Twin, "apply", noting)
    submit("platform.hold", "station_operator", platform=demo_line.platforms[0].id)
    step(runner)
    take_over()

    assert roles == [Role.STATION_OPERATOR, Role.STATION_OPERATOR]


def test_a_station_works_its_area_only_while_it_has_control(runner, demo_line):
    signal = demo_line.signals[0].id
    early = submit("signal.block", "station_operator", signal=signal)
    step(runner)
    early.refresh_from_db()
    assert (early.result, early.blocker) == ("refused", "not_in_control")

    submit("control.transfer", area=early.subject, to="station")
    submit("signal.block", "station_operator", signal=signal)
    submit("signal.unblock", "dispatcher", signal=signal)

    assert step(runner)["controls"]["blocked_signals"] == [signal]
    assert take_over().engine.view() == runner.engine.view()
