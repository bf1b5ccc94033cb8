import pytest

from tests.support.lines import three_stations
from tests.support.twins import OUT, alarms, events, give, must, run_until, start
from twin.engine import Twin
from twin.formats.trial_rates import DEFAULT_RATES, read_rates
from twin.maintenance.assets import TRAITS
from twin.maintenance.blame import assets_of_alarm
from twin.maintenance.chance import MTBF_H
from twin.maintenance.names import TYPE_NAMES, name_of
from twin.maintenance.register import AssetRegister

LINE = three_stations()
REGISTER = AssetRegister.of(LINE)
FAILING = [
    assets[0] for kind in TRAITS if TRAITS[kind].subsystem and (assets := REGISTER.of_type(kind))
]
# Nothing shows these until a train moves against its brake, or closes its doors.
FOUND_IN_USE = "traction", "holding_brake", "platform_doors", "platform_door"


@pytest.fixture(scope="module")
def under_way():
    twin = start(OUT)
    run_until(twin, "06:01")
    return twin.checkpoint(), next(t.id for t in twin.view().trains if t.trip)


def test_the_register_has_each_part_of_the_line_once_and_in_a_place():
    for kind, elements in {
        "switch": LINE.switches,
        "signal": LINE.signals,
        "balise": LINE.balises,
        "cell": LINE.cells,
    }.items():
        assert [a.owner for a in REGISTER.of_type(kind)] == [e.id for e in elements]
    seen, lengths_m = {None}, {segment.id: segment.length_m for segment in LINE.segments}
    for asset in REGISTER:
        assert asset.parent in seen
        assert asset.place.train or 0 <= asset.place.offset_m <= lengths_m[asset.place.segment]
        seen.add(asset.id)
    for chinese in (False, True):
        assert len({name_of(asset, chinese) for asset in REGISTER}) == len(REGISTER.by_id)
    assert TYPE_NAMES.keys() == TRAITS.keys()


def test_a_train_is_listed_by_car_down_to_its_doors():
    door = REGISTER.by_id["train:T01/door-right-3"]

    assert (door.place.car, name_of(door)) == (2, "T01 · Door right 3")
    assert [a.id for a in REGISTER.above(door)] == ["train:T01/doors", "train:T01"]
    assert REGISTER.equipment_of(door).id == "train:T01/doors"


@pytest.mark.parametrize("first", FAILING, ids=lambda asset: asset.type)
def test_each_type_fails_with_an_alarm_that_leads_back_to_it_and_is_repaired(first, under_way):
    checkpoint, train = under_way
    twin = Twin.restore(LINE, checkpoint)
    asset = REGISTER.by_id[f"train:{train}/{first.part}"] if first.place.train else first

    must(twin, "fault.asset", asset=asset.id)
    twin.run_for(2)

    assert twin.maintenance.report().failed == [asset.id]
    related = {*REGISTER.within(asset), *REGISTER.above(asset)}
    blamed = {
        found
        for alarm in twin.view().alarms
        for found in assets_of_alarm(REGISTER, alarm.code, alarm.subject, alarm.params)
    }
    assert blamed <= related
    assert blamed or asset.type in FOUND_IN_USE

    must(twin, "asset.repair", asset=asset.id)

    assert twin.failures.state.active == twin.faults.state.active == []
    assert events(twin, "fault_ended", asset=asset.id)
    assert ("asset_failed", asset.id) not in alarms(twin)


def test_a_fault_that_names_no_unit_befalls_the_first_and_an_incident_none():
    twin = start(OUT)
    must(twin, "fault.train", train="T01", part="inverter")
    must(twin, "fault.train", train="T01", part="levitation")
    must(twin, "radio.outage", network="A")
    must(twin, "incident.fire", sector="A")

    assert [event.params["asset"] for event in events(twin, "fault_started")] == [
        "train:T01/inverter-1",
        "train:T01/levitation",
        "network:A",
        None,
    ]
    must(twin, "asset.repair", asset="train:T01")
    assert twin.maintenance.report().failed == ["network:A"]


def test_a_command_says_why_it_does_not_fit_its_asset():
    twin, balise = start(OUT), REGISTER.of_type("balise")[0].id

    assert give(twin, "asset.repair", asset="switch:none") == "unknown_asset"
    assert give(twin, "fault.asset", asset="train:T01") == "cannot_fail"
    assert give(twin, "fault.wear", asset=balise, hours=1) == "not_measured"
    assert give(twin, "asset.software", asset=balise, version="1") == "no_software"
    assert give(twin, "fault.rates", scale=1, mtbf_h={"train": 100}) == "unknown_asset"


def test_the_channels_of_a_computer_must_run_the_same_software():
    twin = start(OUT)
    for channel in ("A1", "A2", "B1"):
        must(twin, "asset.software", asset=f"stc:STC-1/{channel}", version="3.5.0")
        assert ("asset_software", "stc:STC-1") in alarms(twin)
    must(twin, "asset.software", asset="stc:STC-1/B2", version="3.5.0")

    assert ("asset_software", "stc:STC-1") not in alarms(twin)
    assert twin.maintenance.report().software["stc:STC-1/B2"] == "3.5.0"


def test_the_rates_agree_with_those_of_the_trial_where_both_count_the_same():
    trial = {hazard.id: hazard.mtbf for hazard in read_rates(DEFAULT_RATES).hazards}
    same = {name: name for name in ("switch", "axle_counter", "shed_door", "coupler")}
    same |= {"cell": "radio_equipment", "traction_supply": "traction_power"}

    assert {kind: MTBF_H[kind] for kind in same} == {kind: trial[one] for kind, one in same.items()}
